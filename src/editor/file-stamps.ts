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
  readonly #stamps: string[];

  constructor(files: Iterable<string>) {
    this.files = [...new Set(files)];
    this.#stamps = this.files.map(stampOf);
  }

  get isStale(): boolean {
    return this.files.some((file, at) => stampOf(file) !== this.#stamps[at]);
  }
}
