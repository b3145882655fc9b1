// Tells whether files have changed since they were first looked at, for a host that reports no changes.
import fs from "node:fs";

/** The change time and the inode also show a file that was replaced by one with an older date. */
function stampOf(file: string): string {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size} ${stats.ino}` : "missing";
  } catch {
    return "missing";
  }
}

export class FileStamps {
  readonly #stamps = new Map<string, string>();

  /** Whether one of `files` differs from how it was first seen. New ones are noted. The default is all so far. */
  haveChanged(files: Iterable<string> = this.#stamps.keys()): boolean {
    let changed = false;
    for (const file of files) {
      const stamp = stampOf(file);
      if (!this.#stamps.has(file)) this.#stamps.set(file, stamp);
      changed ||= this.#stamps.get(file) !== stamp;
    }
    return changed;
  }
}
