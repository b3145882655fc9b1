// Loads the client library that comes with TypeScript 7.
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import type { Installation } from "../installation.ts";

/** webpack's disk cache scans the files that a configuration imports, and warns of each computed `import()` there. */
const importUrl = new Function("url", "return import(url)") as (url: string) => Promise<unknown>;

export async function importFrom<Module>(
  { folder, version }: Installation,
  subpath: string,
): Promise<Module> {
  try {
    const file = createRequire(path.join(folder, "package.json")).resolve(`typescript/${subpath}`);
    return (await importUrl(pathToFileURL(file).href)) as Module;
  } catch (error) {
    throw new TypefoldError(`TypeScript ${version} in ${folder} cannot be loaded: ${messageOf(error)}`);
  }
}
