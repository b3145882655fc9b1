// Watches folders on disk, for a client that cannot do it.
import fs from "node:fs";
import path from "node:path";
import { toPosix } from "../../source/paths.ts";

/** Editors save in several steps, between which the file may be missing. */
const SETTLE_MS = 50;

export class FolderWatcher {
  readonly #onChange: (paths: string[]) => void;
  readonly #onFailure: (error: unknown) => void;
  readonly #watchers = new Map<string, fs.FSWatcher | undefined>();
  readonly #changed = new Set<string>();

  constructor(onChange: (paths: string[]) => void, onFailure: (error: unknown) => void) {
    this.#onChange = onChange;
    this.#onFailure = onFailure;
  }

  /** Adds to the folders that are watched. Their subfolders are not included. */
  watch(folders: Iterable<string>): void {
    for (const folder of folders) {
      if (this.#watchers.has(folder)) continue;
      try {
        const watcher = fs.watch(folder, (_event, name) => this.#note(path.join(folder, name ?? "")));
        this.#watchers.set(folder, watcher.on("error", () => this.#forget(folder)).unref());
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === "ENOENT") continue;
        this.#watchers.set(folder, undefined);
        this.#onFailure(code);
      }
    }
  }

  #forget(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }

  #note(file: string): void {
    // A folder that is deleted and made again needs a new watcher.
    if (!fs.existsSync(file)) this.#forget(file);
    if (this.#changed.size === 0) setTimeout(() => this.#flush(), SETTLE_MS).unref();
    this.#changed.add(toPosix(file));
  }

  #flush(): void {
    const paths = [...this.#changed];
    this.#changed.clear();
    this.#onChange(paths);
  }
}
