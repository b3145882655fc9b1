// Resolving and watching through a loader's context, in the ways that both webpack and Turbopack accept.
import fs from "node:fs";
import path from "node:path";
import type { LoaderContext } from "webpack";
import { dottedPath, foldersUpFrom, isInside } from "../../source/paths.ts";

export type Loader = LoaderContext<unknown>;

export async function resolveFrom(
  loader: Loader,
  dir: string,
  specifier: string,
): Promise<string | undefined> {
  try {
    const found = await loader.getResolve({ dependencyType: "esm" })(dir, specifier);
    // webpack escapes a "#" in a path.
    return found ? found.replace(/[\0\u200b]#/g, "#") : undefined; // oxlint-disable-line no-control-regex
  } catch {
    return undefined;
  }
}

/** Turbopack fails on a dependency outside its root. It does not name that root, but resolves only inside it. */
async function canWatch(loader: Loader, file: string): Promise<boolean> {
  const { _compiler, rootContext, resourcePath } = loader;
  if (_compiler || isInside(rootContext, file)) return true;
  const shared = [...foldersUpFrom(rootContext)].find((folder) => isInside(folder, file));
  const known = [path.join(rootContext, "package.json"), resourcePath].find((each) => fs.existsSync(each));
  const specifier = shared && known && dottedPath(shared, known);
  return Boolean(specifier && (await resolveFrom(loader, shared, specifier)));
}

export async function addDependencies(
  loader: Loader,
  files: readonly string[],
  folders: readonly string[],
): Promise<void> {
  for (const each of new Set([...files, ...folders])) {
    if (!(await canWatch(loader, each))) continue;
    if (!fs.existsSync(each)) loader.addMissingDependency(each);
    else if (folders.includes(each)) loader.addContextDependency(each);
    else loader.addDependency(each);
  }
}
