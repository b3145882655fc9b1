// A temporary copy of chosen files, each at its absolute path below one folder. Links are copied as
// links, so that module resolution finds in the copy just what it finds in the original.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { diskFileSystem } from "../../resolution/file-system.ts";
import { realPath, toPosix } from "../../source/paths.ts";

export class Replica {
  readonly root = toPosix(realPath(fs.mkdtempSync(path.join(os.tmpdir(), "typefold-emit-"))));
  readonly #disk = diskFileSystem();
  readonly #folders = new Map<string, string>();

  /** Where the copy of `file` goes. A Windows drive becomes a folder. */
  pathOf(file: string): string {
    return toPosix(path.join(this.root, file.replace(/^([a-z]):/i, "$1")));
  }

  originalOf(copy: string): string {
    const file = copy.slice(this.root.length);
    return path.sep === "/" ? file : file.replace(/^\/([a-z])\//i, "$1:/");
  }

  /** Adds `file`, if it exists or `text` is given. Never a hard link: the compiler may write over it. */
  add(file: string, text?: string): void {
    if (text === undefined && this.#disk.kindOf(file) !== "file") return;
    const copy = this.pathOf(path.join(this.#addFolder(path.dirname(file)), path.basename(file)));
    fs.writeFileSync(copy, text ?? this.#disk.read(file));
  }

  remove(): void {
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Returns the folder's real path. */
  #addFolder(folder: string): string {
    let real = this.#folders.get(folder);
    if (real !== undefined) return real;
    const parent = path.dirname(folder);
    const place = parent === folder ? folder : path.join(this.#addFolder(parent), path.basename(folder));
    real = this.#disk.realPath(place);
    fs.mkdirSync(this.pathOf(real), { recursive: true });
    if (!fs.existsSync(this.pathOf(place))) fs.symlinkSync(this.pathOf(real), this.pathOf(place), "junction");
    this.#folders.set(folder, real);
    return real;
  }
}
