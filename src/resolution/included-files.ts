// Finds the files that a tsconfig covers but that the compiler does not list, because it cannot read their kind.
import fs from "node:fs";
import path from "node:path";
import { pathMatcher } from "../source/glob.ts";
import { toPosix } from "../source/paths.ts";
import { readTsconfigOrNone } from "./tsconfig.ts";

export interface CoveredFiles {
  /** Those that `files` or `include` names. */
  included: string[];
  /** Also those that only lie in a folder that `include` searches, as a.vue does for "src/*.ts". */
  nearby: string[];
}

const texts = (value: unknown): string[] =>
  Array.isArray(value) ? value.filter((each) => typeof each === "string") : [];

/** As the compiler does, this stays out of hidden folders and `node_modules`. */
function* filesAt(place: string, isWanted: (name: string) => boolean): Generator<string> {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(place, { withFileTypes: true });
  } catch {
    if (isWanted(place) && fs.existsSync(place)) yield toPosix(place);
    return;
  }
  for (const entry of entries) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    if (entry.isDirectory() || isWanted(entry.name)) yield* filesAt(path.join(place, entry.name), isWanted);
  }
}

export function coveredFiles(tsconfig: string, isWanted: (name: string) => boolean): CoveredFiles {
  const dir = path.dirname(tsconfig);
  const { files, include = files ? [] : ["."], exclude } = readTsconfigOrNone(tsconfig).config;
  const patterns = [...texts(files), ...texts(include)];
  const starts = new Set(patterns.map((pattern) => path.resolve(dir, pattern.replace(/[^/]*[*?].*/, ""))));
  const found = [...new Set([...starts].flatMap((start) => [...filesAt(start, isWanted)]))].sort();
  if (found.length === 0) return { included: [], nearby: [] };
  const matcherOf = (some: string[]): ((file: string) => boolean) => {
    const tests = some.map((pattern) => pathMatcher(pattern, dir));
    return (file) => tests.some((fits) => fits(file));
  };
  const [isListed, isExcluded] = [matcherOf(texts(files)), matcherOf(texts(exclude))];
  const nearby = found.filter((file) => isListed(file) || !isExcluded(file));
  return { included: nearby.filter(matcherOf(patterns)), nearby };
}
