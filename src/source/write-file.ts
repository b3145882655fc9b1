// Writes a user's file so that an interrupt loses nothing, and its owner, mode and links stay.
import fs from "node:fs";
import path from "node:path";
import { messageOf, TypefoldError } from "./errors.ts";
import { encodeText, type TextFile } from "./text-file.ts";

const ANY_WRITE_BIT = 0o222;
const RETRY_DELAYS_MS = [10, 40, 150, 400, 1000];

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

function isReadOnly(file: string): boolean {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats) return false;
  try {
    fs.accessSync(file, fs.constants.W_OK);
    // Root may write anything, but a file without write bits was locked on purpose.
    return (stats.mode & ANY_WRITE_BIT) === 0;
  } catch {
    return true;
  }
}

/** Renaming a draft over a read-only file would succeed, so this is asked first. */
export function assertWritable(file: string, name: string = file): void {
  if (isReadOnly(file))
    throw new TypefoldError(`${name} is read-only. Make it writable, and run this again.`);
}

/** On Windows, a virus scanner or an indexer holds a new file for a moment, and a rename then fails. */
export function retryWhileLocked(action: () => void): void {
  for (const delay of RETRY_DELAYS_MS) {
    try {
      return action();
    } catch (error) {
      if (!["EPERM", "EBUSY", "EACCES"].includes(codeOf(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
    }
  }
  action();
}

/** False if the draft cannot stand in for the file: it would have another owner, or part from its hard links. */
function copyIdentity(draft: string, { uid, gid, mode, nlink }: fs.Stats): boolean {
  const own = fs.statSync(draft);
  try {
    if (own.uid !== uid || own.gid !== gid) fs.chownSync(draft, uid, gid);
  } catch {
    return false;
  }
  fs.chmodSync(draft, mode);
  return nlink === 1;
}

export function writeTextFile(file: string, content: TextFile): void {
  const bytes = encodeText(content);
  let draft: string | undefined;
  try {
    assertWritable(file);
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    const target = existing ? fs.realpathSync(file) : file;
    fs.mkdirSync(path.dirname(target), { recursive: true });
    const written = (draft = `${target}.${process.pid}.tmp`);
    fs.writeFileSync(written, bytes);
    if (existing && !copyIdentity(written, existing)) fs.writeFileSync(target, bytes);
    else retryWhileLocked(() => fs.renameSync(written, target));
  } catch (error) {
    throw error instanceof TypefoldError
      ? error
      : new TypefoldError(`Cannot write ${file}: ${messageOf(error)}`);
  } finally {
    if (draft) fs.rmSync(draft, { force: true });
  }
}
