// Runs a job again whenever a file that could change its outcome does.
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { isInNodeModules, isInside } from "../source/paths.ts";

/** An editor's save is several events. */
const SETTLE_MS = 80;
/** Other JSON files count only as they come or go, since the output may be going to one. */
const MAY_BECOME_INPUT = /\.[cm]?[jt]sx?$|^(?:package|tsconfig.*|typefold\.config)\.json$/;

const isSearched = (name: string): boolean => name !== "node_modules" && !name.startsWith(".");

function* foldersUnder(folder: string): Generator<string> {
  yield folder;
  let entries: fs.Dirent[] = [];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    // Removed a moment ago, or not ours to read.
  }
  for (const entry of entries) {
    if (entry.isDirectory() && isSearched(entry.name)) yield* foldersUnder(path.join(folder, entry.name));
  }
}

/** Folders are watched one by one, since a recursive watch would take in all of node_modules. */
class Folders {
  readonly inputs = new Set<string>();
  readonly #watchers = new Map<string, fs.FSWatcher>();
  readonly #onChange: () => void;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  add(folder: string): void {
    if (this.#watchers.has(folder)) return;
    try {
      const watcher = fs.watch(folder, (event, name) => this.#notice(folder, event, name));
      watcher.on("error", () => this.#remove(folder));
      this.#watchers.set(folder, watcher);
    } catch (error) {
      if (/^(?:ENOENT|ENOTDIR|EACCES|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? "")) return;
      throw new TypefoldError(`Cannot watch ${folder}: ${messageOf(error)}`);
    }
  }

  close(): void {
    for (const folder of this.#watchers.keys()) this.#remove(folder);
  }

  #notice(folder: string, event: string, name: string | null): void {
    if (name === null) return this.#onChange();
    const entry = path.join(folder, name);
    if (this.inputs.has(entry) || MAY_BECOME_INPUT.test(name)) return this.#onChange();
    if (event !== "rename") return;
    if (name.endsWith(".json")) return this.#onChange();
    // A folder of the same name may take a removed one's place, and needs a watcher of its own.
    const replaced = [...this.#watchers.keys()].filter((each) => isInside(entry, each));
    for (const each of replaced) this.#remove(each);
    if (replaced.length > 0 || (!name.startsWith(".") && fs.existsSync(`${entry}/`))) this.#onChange();
  }

  #remove(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }
}

/** Never resolves. `job` names the files that it reads, through the function that it is given. */
export async function watch(
  root: string,
  job: (depend: (files: Iterable<string>) => void) => Promise<void>,
): Promise<never> {
  let onChange = (): void => {};
  const folders = new Folders(() => onChange());
  const depend = (files: Iterable<string>): void => {
    for (const file of files) {
      if (isInNodeModules(path.relative(root, file))) continue;
      folders.inputs.add(path.resolve(file));
      folders.add(path.resolve(file, ".."));
    }
  };
  try {
    for (;;) {
      // Made before the job, so that a change during it is not lost.
      const changed = new Promise<void>((resolve) => (onChange = resolve));
      for (const folder of foldersUnder(root)) folders.add(folder);
      await job(depend);
      await changed;
      await setTimeout(SETTLE_MS);
    }
  } finally {
    folders.close();
  }
}
