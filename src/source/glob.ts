import { createRequire } from "node:module";
import type Picomatch from "picomatch";

/** Tells the names that fit a glob, dot files included. Most runs have no glob, so the library is loaded late. */
export const globMatcher = (
  globs: string | string[],
  options: Picomatch.PicomatchOptions = {},
): ((name: string) => boolean) =>
  (createRequire(import.meta.url)("picomatch") as typeof Picomatch)(globs, { dot: true, ...options });
