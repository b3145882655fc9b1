// Node's `exports` and `imports` maps, and the patterns that `typesVersions` shares with them.
import type { MapTarget } from "./manifest.ts";

export type SubpathMap = Readonly<Record<string, MapTarget>>;

/** Spells out the short forms of `exports`, which describe only ".". */
export function subpathsOf(exports: MapTarget): SubpathMap {
  // Most maps have ".", which saves listing hundreds of keys for each import.
  const isMap =
    typeof exports === "object" &&
    exports !== null &&
    (Object.hasOwn(exports, ".") || Object.keys(exports)[0]?.startsWith("."));
  return isMap ? (exports as SubpathMap) : { ".": exports };
}

/** What `*` stands for when `pattern` matches `text`. Every `*` in a pattern stands for the same. */
export function matchStar(pattern: string, text: string): string | undefined {
  const pieces = pattern.split("*");
  const length = (text.length - pieces.join("").length) / (pieces.length - 1);
  if (pieces.length === 1 || length < 0) return undefined;
  const star = text.slice(pieces[0]!.length, pieces[0]!.length + length);
  return pieces.join(star) === text ? star : undefined;
}

export const fillStar = (pattern: string, star: string | undefined): string =>
  star === undefined ? pattern : pattern.split("*").join(star);

/** The key that governs `request`: the exact one, or else the pattern with the longest start. */
export function matchKey(map: object, request: string): { key: string; star?: string } | undefined {
  if (Object.hasOwn(map, request) && !request.includes("*")) return { key: request };
  let best: { key: string; star: string } | undefined;
  for (const key of Object.keys(map)) {
    const at = key.indexOf("*");
    const star = at >= 0 && at === key.lastIndexOf("*") ? matchStar(key, request) : undefined;
    if (!star) continue;
    if (!best || (at - best.key.indexOf("*") || key.length - best.key.length) > 0) best = { key, star };
  }
  return best;
}

/** A key such as "./types/" that governs `request` before `rival` does. Node dropped this form, but the compiler has it. */
function folderKey(map: object, request: string, rival: string | undefined): string | undefined {
  if (rival === request) return undefined;
  const longest = Object.keys(map)
    .filter((key) => key.endsWith("/") && request.startsWith(key))
    .sort((a, b) => b.length - a.length)[0];
  return longest !== undefined && longest.length > (rival?.indexOf("*") ?? -1) + 1 ? longest : undefined;
}

/** Node refuses a target that could leave the package. */
export const isValidTarget = (target: string): boolean =>
  target.startsWith("./") && !/(?:^|[\\/])(?:\.\.?|node_modules)(?:$|[\\/])/.test(target.slice(2));

function* leavesOf(target: MapTarget, isActive: (condition: string) => boolean): Generator<string | null> {
  if (target === null || typeof target === "string") return yield target;
  for (const [condition, inner] of Object.entries(target)) {
    if (Array.isArray(target) || condition === "default" || isActive(condition))
      yield* leavesOf(inner, isActive);
  }
}

/**
 * The targets of `request`, in order. Node takes the first; the compiler goes on until one has types.
 * Empty when the map blocks the request.
 */
export function targetsFor(
  map: SubpathMap,
  request: string,
  isActive: (condition: string) => boolean,
): string[] {
  const match = matchKey(map, request);
  const folder = folderKey(map, request, match?.key);
  const key = folder ?? match?.key;
  const targets: string[] = [];
  for (const leaf of key === undefined ? [] : leavesOf(map[key]!, isActive)) {
    if (leaf === null) break;
    if (folder === undefined) targets.push(fillStar(leaf, match!.star));
    else if (leaf.endsWith("/")) targets.push(leaf + request.slice(folder.length));
  }
  return targets;
}
