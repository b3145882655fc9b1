// A program is opened on a tsconfig that exists only in memory. It stands beside the real one and
// extends it, so the compiler itself follows `extends`, `paths` and `${configDir}`, and validates the options.
import path from "node:path";
import { relativePath } from "../source/paths.ts";
import type { ProgramRequest } from "./compiler.ts";

const SUFFIX = /\.typefold-\d+\.json\b/g;

export const derivedPath = (tsconfig: string, serial: number): string =>
  `${tsconfig}.typefold-${serial}.json`;

/** Names the real tsconfig wherever a path or a message names a derived one. */
export const withoutDerivedPaths = (text: string): string => text.replace(SUFFIX, "");

export const isDerivedPath = (file: string): boolean => withoutDerivedPaths(file) !== file;

/** Its paths are relative, so that it also works in a copy of the project. */
export function derivedText({ tsconfig, options, rootFiles }: Omit<ProgramRequest, "overlay">): string {
  const folder = path.dirname(tsconfig.path);
  const relative = (file: string): string => relativePath(folder, file);
  return JSON.stringify({
    extends: `./${path.basename(tsconfig.path)}`,
    compilerOptions: options,
    files: rootFiles.map(relative),
    include: [],
    // These are the one thing that `extends` does not hand down.
    references: tsconfig.references.map((reference) => ({ path: relative(reference) })),
  });
}
