// Notices that files have changed, appeared or gone, by asking the disk.
import fs from "node:fs";

function stampOf(file: string): string {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return `${stats?.mtimeMs} ${stats?.size} ${stats?.ino}`;
  } catch {
    return "unreadable";
  }
}

export class FileStamps {
  readonly files: readonly string[];
  readonly #stamps: Map<string, string>;

  /** The stamps of `earlier` stand, so that a change made since then counts as one. */
  constructor(files: Iterable<string>, earlier?: FileStamps) {
    this.files = [...new Set(files)];
    this.#stamps = new Map(
      this.files.map((file) => [file, (earlier && earlier.#stamps.get(file)) ?? stampOf(file)]),
    );
  }

  get isStale(): boolean {
    return this.files.some((file) => stampOf(file) !== this.#stamps.get(file));
  }
}
