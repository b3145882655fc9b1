// Reads a package's tarball into memory. Nothing is written, so no entry can land anywhere.
import fs from "node:fs";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import { megabytes } from "../../source/limits.ts";

/** Packed or unpacked. */
export const MAX_TARBALL_BYTES = 512 * 1024 * 1024;

async function unzipped(file: string, name: string): Promise<Buffer> {
  const tooLarge = new TypefoldError(
    `${name} holds more than the limit of ${megabytes(MAX_TARBALL_BYTES)}. Unpack it and check the folder.`,
  );
  if (fs.statSync(file).size > MAX_TARBALL_BYTES) throw tooLarge;
  const bytes = fs.readFileSync(file);
  if (bytes.toString("latin1", 257, 262) === "ustar") return bytes;
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) {
    throw new TypefoldError(
      `${name} is not a tarball. Name a package's folder, or a .tgz file from \`npm pack\`.`,
    );
  }
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: MAX_TARBALL_BYTES, chunkSize: 8 << 20 });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? tooLarge : error;
  }
}

/** The files by their paths in the package. Links are dropped, as npm drops them. Messages call it `name`. */
export async function readTarball(file: string, name: string): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  try {
    const [archive, { unpackTar }] = await Promise.all([unzipped(file, name), import("modern-tar")]);
    for (const { header, data = new Uint8Array() } of await unpackTar(archive, {
      strict: true,
    })) {
      const segments = header.name.split(/[\\/]/).filter((segment) => segment !== "" && segment !== ".");
      if (segments.includes("..") || /^(?:[\\/]|[a-z]:)/i.test(header.name)) {
        throw new TypefoldError(`${name} holds a path that leaves the package: ${header.name}`);
      }
      // npm drops the first folder, whatever its name.
      if (header.type !== "file" || segments.length < 2) continue;
      files.set(segments.slice(1).join("/"), Buffer.from(data.buffer, data.byteOffset, data.length));
    }
  } catch (error) {
    throw error instanceof TypefoldError
      ? error
      : new TypefoldError(`Cannot read the tarball ${name}: ${messageOf(error)}.`);
  }
  return files;
}
