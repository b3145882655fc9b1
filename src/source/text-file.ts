// The one place where bytes become text, and text becomes bytes again.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { messageOf, TypefoldError } from "./errors.ts";
import { MAX_FILE_BYTES, megabytes } from "./limits.ts";

export type Encoding = "utf-8" | "utf-8-bom" | "utf-16le" | "utf-16be";

/** Text without its byte-order mark, and what is needed to write the same bytes back. */
export interface TextFile {
  text: string;
  encoding: Encoding;
}

function encodingOf(bytes: Buffer): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? "utf-8-bom" : "utf-8";
}

/** Bytes that are not valid become U+FFFD, as in the compiler. Never write the result back. */
export function decodeLossy(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === "utf-8") return bytes.toString();
  if (encoding === "utf-8-bom") return bytes.toString("utf8", 3);
  const units = Buffer.from(bytes.subarray(2, bytes.length & ~1));
  return (encoding === "utf-16be" ? units.swap16() : units).toString("utf16le");
}

function whyNotText(bytes: Buffer, encoding: Encoding): string | undefined {
  if (encoding.startsWith("utf-16")) {
    if (bytes[2] === 0 && bytes[3] === 0) return " is UTF-32";
    return bytes.length % 2 === 1 ? " is UTF-16, but ends in half a character" : undefined;
  }
  if ((bytes[0] === 0) !== (bytes[1] === 0) && (bytes[2] === 0) !== (bytes[3] === 0)) {
    return " looks like UTF-16 without a byte-order mark";
  }
  if (bytes[0] === 0 && bytes[1] === 0) return " is UTF-32 or is not text";
  if (isUtf8(bytes)) return undefined;
  const lines = bytes.toString("latin1").split("\n");
  return `:${lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1"))) + 1} holds bytes that are not UTF-8`;
}

/** Refuses bytes that would not survive a round trip. */
export function decodeText(bytes: Buffer, name: string): TextFile {
  const encoding = encodingOf(bytes);
  const problem = whyNotText(bytes, encoding);
  if (problem) throw new TypefoldError(`${name}${problem}. Save the file as UTF-8.`);
  return { text: decodeLossy(bytes), encoding };
}

export function encodeText({ text, encoding }: TextFile): Buffer {
  if (encoding === "utf-8") return Buffer.from(text);
  const bytes = Buffer.from(`\uFEFF${text}`, encoding === "utf-8-bom" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

function readBytes(file: string, name: string): Buffer {
  let reason: string;
  try {
    const stats = fs.statSync(file);
    if (stats.isDirectory()) reason = "it is a folder";
    else if (stats.size > MAX_FILE_BYTES) reason = `it is over the limit of ${megabytes(MAX_FILE_BYTES)}`;
    else return fs.readFileSync(file);
  } catch (error) {
    reason = (error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file" : messageOf(error);
  }
  throw new TypefoldError(`Cannot read ${name}: ${reason}.`);
}

/** For a file that may be written back, or whose every character matters. Messages call it `name`. */
export const readTextFile = (file: string, name: string = file): TextFile =>
  decodeText(readBytes(file, name), name);

/** For a file that is only looked at. */
export const readText = (file: string, name: string = file): string => decodeLossy(readBytes(file, name));

export function isFile(file: string): boolean {
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // A link loop, or a file where a folder should be.
    return false;
  }
}
