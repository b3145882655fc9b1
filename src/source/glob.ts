// Matches names against globs, and files against the path patterns of `include` and `exclude`.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type Picomatch from "picomatch";
import { isInside, realPath, relativePath } from "./paths.ts";

/** Tells the names that fit a glob, dot files included. Most runs have no glob, so the library is loaded late. */
export const globMatcher = (
  globs: string | string[],
  options: Picomatch.PicomatchOptions = {},
): ((name: string) => boolean) =>
  (createRequire(import.meta.url)("picomatch") as typeof Picomatch)(globs, { dot: true, ...options });

/** The longest start of `pattern` that exists on disk, and the rest, which may be a glob. */
function splitAtExisting(pattern: string, root: string): { base: string; rest: string } {
  // A backslash separates folders, unless it escapes a bracket in a path that does not exist as written.
  const asPath = pattern.replaceAll("\\", "/");
  const isPath = fs.existsSync(path.resolve(root, asPath));
  const parts = (isPath ? asPath : pattern.replace(/\\(?![()[\]{}])/g, "/"))
    .replace(/(?<=.)\/+$/, "")
    .split("/");
  for (let count = parts.length; count > 0; count--) {
    const base = path.resolve(root, parts.slice(0, count).join("/") || "/");
    if (fs.existsSync(base)) return { base, rest: parts.slice(count).join("/") };
  }
  return { base: path.resolve(root), rest: parts.join("/") };
}

/**
 * Tells the absolute paths that a pattern from `root` covers. As far as the pattern names existing files or
 * folders it means those, whatever characters they hold. A folder stands for all that lies in it.
 */
export function pathMatcher(pattern: string, root: string): (file: string) => boolean {
  const { base, rest } = splitAtExisting(pattern, root);
  // Some tools follow links before they name a file, and some do not.
  const bases = [...new Set([base, realPath(base)])];
  if (rest === "") return (file) => bases.some((each) => isInside(each, file));
  const fits = globMatcher([rest, `${rest}/**`]);
  return (file) =>
    bases.some((each) => fits(relativePath(each, file)) || isInside(path.join(each, rest), file));
}
