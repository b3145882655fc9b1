// Collects the files and folders that a result was made from, so that the bundler can watch them.
import fs from "node:fs";
import type { FileReads } from "./protocol.ts";

function modifiedAt(path: string): number {
  try {
    return fs.statSync(path).mtimeMs;
  } catch {
    return 0;
  }
}

/** What a result was made from. A file in it need not exist: its absence can be what mattered. */
export class Dependencies {
  readonly files = new Set<string>();
  /** Folders whose listing was read. */
  readonly folders = new Set<string>();

  add({ files = [], folders = [] }: Partial<Record<keyof FileReads, Iterable<string>>>): this {
    for (const file of files) this.files.add(file);
    for (const folder of folders) this.folders.add(folder);
    return this;
  }

  /** The paths that were modified between `time` and now. */
  changedSince(time: number): string[] {
    return [...this.files, ...this.folders].filter((each) => {
      const modified = modifiedAt(each);
      return modified > time && modified < Date.now() + 1;
    });
  }
}
