// How the name of a JavaScript file, of its source and of its declarations relate.

export const isDeclarationFile = (file: string): boolean => /\.d\.(?:[cm]?ts|[^./\\]+\.ts)$/.test(file);

/** Source or declarations. */
export const isTypeScriptFile = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(file);

const SCRIPT_EXTENSION = /(?:\.d)?\.([cm]?)ts$|\.([cm]?)js$|\.[jt]sx$/;

export const isScriptFile = (file: string): boolean => SCRIPT_EXTENSION.test(file);

export const withoutExtension = (file: string): string => file.replace(SCRIPT_EXTENSION, "");

/** "a.mts" and "a.d.mts" give "a.mjs". */
export const javaScriptFileOf = (file: string): string => file.replace(SCRIPT_EXTENSION, ".$1$2js");

/** "a.mts" and "a.mjs" give "a.d.mts". */
export const declarationFileOf = (file: string): string => file.replace(SCRIPT_EXTENSION, ".d.$1$2ts");

/** The files that may hold the types of a path that has its extension, in the compiler's order. */
export function typedFilesFor(file: string): string[] {
  if (!isScriptFile(file)) {
    const described = file.replace(/\.([^./\\]+)$/, ".d.$1.ts");
    return described === file ? [] : [described];
  }
  const endings = /\.[cm][jt]s$/.test(file) ? [".$1$2ts", ".d.$1$2ts"] : [".ts", ".tsx", ".d.ts"];
  const candidates = endings.map((ending) => file.replace(SCRIPT_EXTENSION, ending));
  return isTypeScriptFile(file) ? [...new Set([file, ...candidates])] : candidates;
}
