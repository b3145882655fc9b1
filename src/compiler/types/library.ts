// Recognises the files of `typefold/test`, wherever the package is installed.

/** Whether a file is one of those that declare the assertions. */
export const declaresAssertions = (file: string): boolean =>
  /\/src\/assertions\/(?:equal|expect-type-of)\.(?:d\.)?[cm]?ts$/.test(file);
