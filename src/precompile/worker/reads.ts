// Notes the files and folders that build-time code reads through node:fs, so that they can be watched.
import fs from "node:fs";
import nodeModule from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isInNodeModules, isInside } from "../../source/paths.ts";
import { UNIT_PREFIX, type JobOutcome, type FileReads } from "../protocol.ts";

type Operation = (...args: unknown[]) => unknown;

/** A path is "tested" if only its existence or its kind was asked for. */
type Access = "read" | "tested" | "listed" | "written";

interface Note {
  target: string;
  access: Access;
  isByPackage: boolean;
}

/** All since the worker was last idle. A job may wait for what another has begun, so it counts as its own. */
const notes = new Map<string, Note>();
let openLogs = 0;
let root = "";
const { readdirSync, statSync } = fs;

/** Whether the project's own code made the call that is being noted, with nothing but Node in between. */
function isCalledByUnit(): boolean {
  const frames = String(new Error().stack).split("\n").slice(1);
  const caller = frames.find(
    (frame) => !frame.includes(import.meta.filename) && !/\bnode:|<anonymous>\)/.test(frame),
  );
  return caller?.includes(UNIT_PREFIX) ?? false;
}

function note(target: string, access: Access): void {
  if (isInNodeModules(target + path.sep)) return;
  const isByPackage = !isCalledByUnit();
  notes.set(`${access} ${isByPackage} ${target}`, { target, access, isByPackage });
}

function pathIn(argument: unknown): string | undefined {
  if (argument instanceof URL)
    return argument.protocol === "file:" ? path.resolve(fileURLToPath(argument)) : undefined;
  return typeof argument === "string" || Buffer.isBuffer(argument)
    ? path.resolve(argument.toString())
    : undefined;
}

function noteListing(folder: string, recursive: boolean): void {
  note(folder, "listed");
  if (!recursive) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory() && entry.name !== "node_modules")
      noteListing(path.join(folder, entry.name), true);
  }
}

const NOTES: [names: string[], note: (target: string, options: unknown) => void][] = [
  [["readFile", "createReadStream", "openAsBlob", "readlink", "copyFile"], (file) => note(file, "read")],
  [["stat", "lstat", "access", "exists"], (file) => note(file, "tested")],
  [
    ["open"],
    (file, flags) => note(file, typeof flags === "string" && /^[wa]/.test(flags) ? "written" : "read"),
  ],
  [
    ["readdir", "opendir"],
    (folder, options) =>
      noteListing(folder, Boolean((options as { recursive?: boolean } | undefined)?.recursive)),
  ],
  // Watching what the code itself writes would rebuild for ever.
  [["writeFile", "appendFile", "createWriteStream", "mkdir"], (file) => note(file, "written")],
];

function observe(
  owner: object,
  name: string,
  onCall: (target: string, options: unknown) => void,
  usual?: string,
): void {
  const original = Reflect.get(owner, name) as Operation | undefined;
  if (!original) return;
  const apply = (_: unknown, self: unknown, args: unknown[]): unknown => {
    try {
      const named = pathIn(args[0] ?? usual);
      if (named) onCall(named, args[1]);
    } catch {
      // The real call reports a bad path in its own words.
    }
    return Reflect.apply(original, self, args);
  };
  Reflect.set(owner, name, new Proxy(original, { apply }));
}

type LoadHook = (url: string, context: unknown, next: (url: string, context: unknown) => unknown) => unknown;

export function startNotingReads(projectRoot: string): void {
  root = projectRoot;
  for (const owner of [fs, fs.promises])
    for (const [names, onCall] of NOTES)
      for (const name of names) for (const each of [name, `${name}Sync`]) observe(owner, each, onCall);
  observe(process, "loadEnvFile", (file) => note(file, "read"), ".env");
  // Node 20 loads modules through the functions above. Later versions do not, and have this hook instead.
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: { load: LoadHook }) => void };
  registerHooks?.({
    load(url, context, next) {
      if (url.startsWith("file:")) note(fileURLToPath(url), "read");
      return next(url, context);
    },
  });
  nodeModule.syncBuiltinESMExports();
}

function kindOf(target: string): "file" | "folder" | "missing" {
  try {
    return statSync(target).isDirectory() ? "folder" : "file";
  } catch {
    return "missing";
  }
}

function readsOf(all: readonly Note[], written: readonly string[]): FileReads {
  const [files, folders] = [new Set<string>(), new Set<string>()];
  for (const { target, access } of all) {
    if (written.includes(target)) continue;
    const kind = access === "listed" ? "folder" : kindOf(target);
    if (kind !== "folder") files.add(target);
    // What is missing may come as a folder. Code that climbs to the top of the disk must not have it all watched.
    const isTestedInProject = access === "tested" && kind !== "file" && isInside(root, path.dirname(target));
    if (access === "listed" || isTestedInProject) folders.add(target);
  }
  return { files: [...files], folders: [...folders] };
}

/** What is read while one job runs. */
export class ReadLog {
  constructor() {
    openLogs++;
  }

  close(): Pick<JobOutcome, "reads" | "packageReads"> {
    const all = [...notes.values()];
    if (--openLogs === 0) notes.clear();
    const written = all.filter(({ access }) => access === "written").map(({ target }) => target);
    return {
      reads: readsOf(all, written),
      packageReads: readsOf(
        all.filter(({ isByPackage }) => isByPackage),
        written,
      ),
    };
  }
}
