import path from "node:path";

export const toPosix = (file: string): string => (path.sep === "/" ? file : file.replaceAll("\\", "/"));

/** `file` as diagnostics name it: relative to `root`, with forward slashes. */
export const relativePath = (root: string, file: string): string => toPosix(path.relative(root, file));

export const isInNodeModules = (file: string): boolean => /(?:^|[\\/])node_modules[\\/]/.test(file);

/** `dir` and each folder above it, nearest first. */
export function* foldersUpFrom(dir: string): Generator<string> {
  for (let folder = path.resolve(dir); ; folder = path.dirname(folder)) {
    yield folder;
    if (folder === path.dirname(folder)) return;
  }
}
