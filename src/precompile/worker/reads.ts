// Notes the files and folders that build-time code reads through node:fs, so that they can be watched.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Reads } from "../protocol.ts";

type Operation = (...args: unknown[]) => unknown;

const files = new Set<string>();
const folders = new Set<string>();
const written = new Set<string>();
const { readdirSync, statSync } = fs;

function pathIn(argument: unknown): string | undefined {
  if (argument instanceof URL)
    return argument.protocol === "file:" ? path.resolve(fileURLToPath(argument)) : undefined;
  return typeof argument === "string" || Buffer.isBuffer(argument)
    ? path.resolve(argument.toString())
    : undefined;
}

function noteListing(folder: string, recursive: boolean): void {
  folders.add(folder);
  if (!recursive) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory() && entry.name !== "node_modules")
      noteListing(path.join(folder, entry.name), true);
  }
}

const NOTES: [names: string[], note: (target: string, options: unknown) => unknown][] = [
  [
    [
      "readFile",
      "createReadStream",
      "openAsBlob",
      "stat",
      "lstat",
      "access",
      "exists",
      "readlink",
      "copyFile",
    ],
    (file) => files.add(file),
  ],
  [["open"], (file, flags) => (typeof flags === "string" && /^[wa]/.test(flags) ? written : files).add(file)],
  [
    ["readdir", "opendir"],
    (folder, options) =>
      noteListing(folder, Boolean((options as { recursive?: boolean } | undefined)?.recursive)),
  ],
  // Watching what the code itself writes would rebuild for ever.
  [["writeFile", "appendFile", "createWriteStream"], (file) => written.add(file)],
];

export function startNotingReads(): void {
  for (const owner of [fs, fs.promises] as unknown as Record<string, Operation | undefined>[]) {
    for (const [names, note] of NOTES) {
      for (const name of names.flatMap((each) => [each, `${each}Sync`])) {
        const original = owner[name];
        if (!original) continue;
        owner[name] = new Proxy(original, {
          apply(target, self, args: unknown[]) {
            try {
              const named = pathIn(args[0]);
              if (named) note(named, args[1]);
            } catch {
              // The real call reports a bad path in its own words.
            }
            return Reflect.apply(target, self, args);
          },
        });
      }
    }
  }
  syncBuiltinESMExports();
}

function isFolder(file: string): boolean {
  try {
    return statSync(file).isDirectory();
  } catch {
    return false;
  }
}

/** What was read since the last call. A folder that was only asked about is not worth watching. */
export function takeReads(): Reads {
  const isInput = (file: string): boolean =>
    !written.has(file) && !file.split(path.sep).includes("node_modules");
  const reads = {
    files: [...files].filter((file) => isInput(file) && !isFolder(file)),
    folders: [...folders].filter(isInput),
  };
  for (const set of [files, folders, written]) set.clear();
  return reads;
}
