// Loads the client library that comes with TypeScript 7.
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import type { Installation } from "../installation.ts";

export async function importFrom<Module>(
  { folder, version }: Installation,
  subpath: string,
): Promise<Module> {
  try {
    const file = createRequire(path.join(folder, "package.json")).resolve(`typescript/${subpath}`);
    return (await import(pathToFileURL(file).href)) as Module;
  } catch (error) {
    throw new TypefoldError(`TypeScript ${version} in ${folder} cannot be loaded: ${messageOf(error)}`);
  }
}
