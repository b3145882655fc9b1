// Every way into a package that its manifest offers, under any condition and for any compiler version.
import path from "node:path";
import { relativePath } from "../source/paths.ts";
import { fillStar, isValidTarget, matchKey, matchStar, subpathsOf } from "./exports-map.ts";
import {
  isScriptFile,
  isTypeScriptFile,
  javaScriptFileOf,
  typedFilesFor,
  withoutExtension,
} from "./extensions.ts";
import { filesUnder } from "./file-system.ts";
import type { MapTarget, Package } from "./manifest.ts";
import type { TypeResolver } from "./type-resolver.ts";
import { satisfiesRange } from "./version-range.ts";

/** One path that the manifest names. */
export interface EntryTarget {
  field: "exports" | "types" | "typings" | "main" | "typesVersions";
  /** "." or "./rest". It may hold a `*`. */
  subpath: string;
  /** As written, relative to the package. It may hold a `*`. */
  target: string;
  /** The conditions that lead to it in `exports`. */
  conditions: string[];
}

export interface EntryPoint extends EntryTarget {
  /** The TypeScript file that it leads to. Any `*` in `subpath` has been filled in. */
  file: string;
}

function* exportTargets(subpath: string, target: MapTarget, conditions: string[]): Generator<EntryTarget> {
  if (typeof target === "string") {
    if (isValidTarget(target)) yield { field: "exports", subpath, target, conditions };
    return;
  }
  for (const [key, inner] of Object.entries(target ?? {})) {
    yield* exportTargets(subpath, inner, Array.isArray(target) ? conditions : [...conditions, key]);
    // No compiler looks further than these.
    if (key === "default" || (key === "types" && typeof inner === "string")) return;
  }
}

function* legacyTargets({ manifest }: Package, typescriptVersion: string): Generator<EntryTarget> {
  const field = (["typings", "types", "main"] as const).find((each) => manifest[each]);
  const main = path.posix.normalize(field ? manifest[field]! : "index");
  if (field || manifest.exports === undefined)
    yield { field: field ?? "main", subpath: ".", target: main, conditions: [] };
  for (const [range, paths] of Object.entries(manifest.typesVersions ?? {})) {
    const forMain = matchKey(paths, main);
    // A bare "*" mostly redirects the main file. It opens a folder only where nothing else says what is public.
    const opensFolder = manifest.exports === undefined && satisfiesRange(typescriptVersion, range);
    for (const [key, targets] of Object.entries(paths)) {
      for (const target of targets) {
        const shared = { field: "typesVersions" as const, conditions: [] };
        if (key === forMain?.key) yield { ...shared, subpath: ".", target: fillStar(target, forMain.star) };
        if (key === main || (key === "*" && !(opensFolder && target.includes("*")))) continue;
        yield { ...shared, subpath: key === "." ? key : `./${key}`, target };
      }
    }
  }
}

/** The paths that the manifest names, whether or not they exist. Those of `exports` come first. */
export function entryTargets(resolver: TypeResolver, owner: Package): EntryTarget[] {
  const map = subpathsOf(owner.manifest.exports ?? null);
  return [
    ...Object.entries(map).flatMap(([subpath, target]) => [...exportTargets(subpath, target, [])]),
    ...legacyTargets(owner, resolver.typescriptVersion),
  ];
}

function expandWildcard(resolver: TypeResolver, owner: Package, entry: EntryTarget): EntryPoint[] {
  const pattern = path.posix.normalize(entry.target);
  if (/[^*]\.[a-z\d]+$/i.test(pattern) && !isScriptFile(pattern)) return [];
  const folder = path.resolve(owner.dir, pattern.slice(0, pattern.indexOf("*")).replace(/[^/]*$/, ""));
  const map = subpathsOf(owner.manifest.exports ?? null);
  return [...filesUnder(resolver.files, folder)].filter(isTypeScriptFile).flatMap((file) => {
    const name = relativePath(owner.dir, file);
    const spellings =
      entry.field === "exports" ? [javaScriptFileOf(name), name] : [withoutExtension(name), name];
    const star = spellings.map((spelling) => matchStar(pattern, spelling)).find(Boolean);
    if (!star) return [];
    const subpath = fillStar(entry.subpath, star);
    if (entry.field === "exports" && matchKey(map, subpath)?.key !== entry.subpath) return [];
    return fileOf(resolver, owner, entry, fillStar(pattern, star)) === file
      ? [{ ...entry, subpath, file }]
      : [];
  });
}

function fileOf(
  resolver: TypeResolver,
  { dir }: Package,
  { field }: EntryTarget,
  target: string,
): string | undefined {
  const place = path.join(dir, target);
  if (field === "exports") return typedFilesFor(place).find((file) => resolver.files.kindOf(file) === "file");
  const { outcome, file } = resolver.resolvePath(place);
  return outcome === "typed" ? file : undefined;
}

/** The entry points that one target gives: none if it has no types, and many for a wildcard. */
export function expandTarget(resolver: TypeResolver, owner: Package, entry: EntryTarget): EntryPoint[] {
  if (entry.subpath.includes("*") && entry.target.includes("*"))
    return expandWildcard(resolver, owner, entry);
  // When the main file has no types, the compiler tries "index".
  const fallsBack = entry.field !== "exports" && entry.field !== "typesVersions";
  const file =
    fileOf(resolver, owner, entry, entry.target) ??
    (fallsBack ? fileOf(resolver, owner, entry, "index") : undefined);
  return file === undefined ? [] : [{ ...entry, file }];
}

/** A subpath appears once for each condition that has types of its own. */
export const entryPoints = (resolver: TypeResolver, owner: Package): EntryPoint[] =>
  entryTargets(resolver, owner).flatMap((entry) => expandTarget(resolver, owner, entry));
