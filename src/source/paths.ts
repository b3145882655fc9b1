// The one place that spells paths, compares them, and finds their real form.
import fs from "node:fs";
import path from "node:path";

export interface PathFunctions {
  toPosix(file: string): string;
  /** `file` as diagnostics name it: relative to `root`, with forward slashes. It is absolute on another drive. */
  relativePath(root: string, file: string): string;
  /** Whether `file` is `dir` or lies below it. Both are absolute and normalized; links are not followed. */
  isInside(dir: string, file: string): boolean;
  /** `file` as an import in `dir` would spell it, with "./" or "../" in front. Undefined on another drive. */
  dottedPath(dir: string, file: string): string | undefined;
}

/** Takes the platform, so that the rules of Windows can be tested anywhere. */
export function pathFunctions(platform: path.PlatformPath): PathFunctions {
  const isWindows = platform.sep !== "/";
  const toPosix = (file: string): string => (isWindows ? file.replaceAll("\\", "/") : file);
  const comparable = (file: string): string => (isWindows ? toPosix(file).toLowerCase() : file);
  const relativePath = (root: string, file: string): string => toPosix(platform.relative(root, file));
  return {
    toPosix,
    relativePath,
    isInside(dir, file) {
      const [outer, inner] = [comparable(dir), comparable(file)];
      const length = outer.length - Number(outer.endsWith("/"));
      return inner.startsWith(outer.slice(0, length)) && (inner[length] ?? "/") === "/";
    },
    dottedPath(dir, file) {
      const relative = relativePath(dir, file);
      if (platform.isAbsolute(relative)) return undefined;
      return /^\.\.(?:\/|$)/.test(relative) ? relative : `./${relative}`;
    },
  };
}

export const { toPosix, relativePath, isInside, dottedPath } = pathFunctions(path);

/** The absolute path with links followed and letter case as on disk. A part that does not exist stays as written. */
export function realPath(file: string): string {
  const absolute = path.resolve(file);
  try {
    return fs.realpathSync.native(absolute);
  } catch {
    const parent = path.dirname(absolute);
    return parent === absolute ? absolute : path.join(realPath(parent), path.basename(absolute));
  }
}

export const isInNodeModules = (file: string): boolean => /(?:^|[\\/])node_modules[\\/]/.test(file);

/** `dir` and each folder above it, nearest first. */
export function* foldersUpFrom(dir: string): Generator<string> {
  for (let folder = path.resolve(dir); ; folder = path.dirname(folder)) {
    yield folder;
    if (folder === path.dirname(folder)) return;
  }
}
