// What resolvers and compilers read through, so that a tarball or an emit in memory looks like a folder.
import fs from "node:fs";
import path from "node:path";
import { isInside, realPath } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { readText } from "../source/text-file.ts";
import { usesYarnPnp, withYarnPnp } from "./yarn-pnp.ts";

export type EntryKind = "file" | "folder";

/** All paths are absolute. */
export interface FileSystem {
  /** Follows links. Undefined for a broken link or a loop of links. */
  kindOf(file: string): EntryKind | undefined;
  /** The names in a folder, sorted. Empty if there is no such folder. */
  list(dir: string): string[];
  read(file: string): string;
  realPath(file: string): string;
}

function orElse<Value>(attempt: () => Value, fallback: Value): Value {
  try {
    return attempt();
  } catch {
    return fallback;
  }
}

const kindOfEntry = (entry: fs.Stats | fs.Dirent | undefined): EntryKind | undefined =>
  entry?.isFile() ? "file" : entry?.isDirectory() ? "folder" : undefined;

/** The disk. It remembers which files exist, so make a new one to see changes. */
export function diskFileSystem(): FileSystem {
  const listed = new Map<string, EntryKind>();
  const kindOnDisk = remembered((file: string) =>
    kindOfEntry(orElse(() => fs.statSync(file, { throwIfNoEntry: false }), undefined)),
  );
  const disk: FileSystem = {
    kindOf: (file) => listed.get(file) ?? kindOnDisk(file),
    list: remembered((dir) => {
      const entries = orElse(() => fs.readdirSync(dir, { withFileTypes: true }), []);
      for (const entry of entries) {
        const kind = kindOfEntry(entry);
        if (kind) listed.set(dir + path.sep + entry.name, kind);
      }
      return entries.map(({ name }) => name).sort();
    }),
    read: (file) => readText(file),
    realPath: remembered(realPath),
  };
  return usesYarnPnp() ? withYarnPnp(disk) : disk;
}

/** `base` with more files, or other text for some. */
export function withFiles(base: FileSystem, added: ReadonlyMap<string, () => string>): FileSystem {
  const folders = new Map<string, Set<string>>();
  for (let child of added.keys()) {
    for (let folder = path.dirname(child); folder !== child; folder = path.dirname(child)) {
      if (folders.get(folder)?.add(path.basename(child))) break;
      folders.set(folder, new Set([path.basename(child)]));
      child = folder;
    }
  }
  return {
    kindOf: (file) => (added.has(file) ? "file" : folders.has(file) ? "folder" : base.kindOf(file)),
    list: (dir) => [...new Set([...base.list(dir), ...(folders.get(dir) ?? [])])].sort(),
    read: (file) => added.get(file)?.() ?? base.read(file),
    realPath: (file) => (added.has(file) ? file : base.realPath(file)),
  };
}

/** `base` without the files that `keeps` turns down. */
export function onlyFiles(base: FileSystem, keeps: (file: string) => boolean): FileSystem {
  const kindOf = (file: string): EntryKind | undefined => {
    const kind = base.kindOf(file);
    return kind === "file" && !keeps(file) ? undefined : kind;
  };
  return { ...base, kindOf };
}

/** The files below `dir`, without those in `node_modules` and `.git`. A link back to a folder above is not followed. */
export function* filesUnder(
  files: FileSystem,
  dir: string,
  above: readonly string[] = [],
): Generator<string> {
  const real = files.realPath(dir);
  if (above.some((folder) => isInside(real, folder))) return;
  for (const name of files.list(dir)) {
    const entry = path.join(dir, name);
    const kind = name === "node_modules" || name === ".git" ? undefined : files.kindOf(entry);
    if (kind === "file") yield entry;
    else if (kind === "folder") yield* filesUnder(files, entry, [...above, real]);
  }
}
