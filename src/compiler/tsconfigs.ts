// Finds a project's tsconfig, and those that it refers to.
import fs from "node:fs";
import path from "node:path";
import { TypefoldError } from "../source/errors.ts";
import { foldersUpFrom, toPosix, realPath } from "../source/paths.ts";
import { isFile } from "../source/text-file.ts";
import type { Compiler, Tsconfig } from "./compiler.ts";

export interface ProjectPlace {
  /** The real path of the folder that diagnostics are relative to. */
  root: string;
  tsconfig: string;
}

/** `target` is a tsconfig, or a folder. From a folder, this looks upwards as far as the package's own. */
export function locateProject(target: string): ProjectPlace {
  if (!fs.existsSync(target)) throw new TypefoldError(`There is no folder ${target}.`);
  if (isFile(target)) {
    if (!target.endsWith(".json"))
      throw new TypefoldError(`${target} is neither a folder nor a tsconfig file.`);
    const root = realPath(path.dirname(target));
    return { root, tsconfig: toPosix(path.join(root, path.basename(target))) };
  }
  const root = realPath(target);
  for (const folder of foldersUpFrom(root)) {
    const tsconfig = path.join(folder, "tsconfig.json");
    if (isFile(tsconfig)) return { root, tsconfig: toPosix(tsconfig) };
    if (isFile(path.join(folder, "package.json"))) break;
  }
  throw new TypefoldError(`There is no tsconfig.json in ${root}. Create one with: npx tsc --init`);
}

/** `file` first, then every tsconfig that it leads to, each once. */
export async function readTsconfigs(compiler: Compiler, file: string): Promise<Tsconfig[]> {
  const tsconfigs: Tsconfig[] = [];
  const found = new Set([file]);
  for (const next of found) {
    const tsconfig = await compiler.readTsconfig(next);
    const missing = tsconfig.references.find((reference) => !isFile(reference));
    if (missing) throw new TypefoldError(`${next} has a reference to ${missing}, which does not exist.`);
    tsconfigs.push(tsconfig);
    for (const reference of tsconfig.references) found.add(reference);
  }
  return tsconfigs;
}
