// Opens the package to check: a folder being worked on, an installed copy, or a tarball.
import fs from "node:fs";
import path from "node:path";
import { diskFileSystem, withFiles, type FileSystem } from "../../resolution/file-system.ts";
import { declaredPackages, validManifest, type Manifest, type Package } from "../../resolution/manifest.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import { parseJson } from "../../source/json.ts";
import { isInNodeModules, relativePath, toPosix, isInside } from "../../source/paths.ts";
import { decodeLossy, decodeText, isFile, readTextFile } from "../../source/text-file.ts";

export interface CheckedPackage extends Package {
  /** Only a "project" is the user's own. The others are already published, and are never built or changed. */
  origin: "project" | "installed" | "tarball";
  files: FileSystem;
  /** package.json as it was written. `manifest` has `publishConfig` applied. */
  manifestText: string;
}

/** pnpm and Yarn put these in place of the top-level fields when they pack. */
const REPLACED_ON_PUBLISH = ["exports", "imports", "main", "types", "typings", "typesVersions", "type"];

function asPublished(manifest: Manifest, name: string): Manifest {
  const replaced = Object.entries(manifest.publishConfig ?? {}).filter(([field]) =>
    REPLACED_ON_PUBLISH.includes(field),
  );
  return replaced.length > 0
    ? validManifest({ ...manifest, ...Object.fromEntries(replaced) }, name)
    : manifest;
}

function openFolder(dir: string, name: string): CheckedPackage {
  const file = path.join(dir, "package.json");
  const shown = path.join(name, "package.json");
  if (!isFile(file)) throw new TypefoldError(`There is no ${shown}. Name a package's folder or its tarball.`);
  const manifestText = readTextFile(file, shown).text;
  const written = validManifest(parseJson(manifestText, shown), shown);
  if (isInNodeModules(dir))
    return { dir, manifest: written, manifestText, origin: "installed", files: diskFileSystem() };
  const manifest = asPublished(written, shown);
  const files = withFiles(diskFileSystem(), new Map([[file, () => JSON.stringify(manifest)]]));
  return { dir, manifest, manifestText, origin: "project", files };
}

async function openTarball(file: string, name: string): Promise<CheckedPackage> {
  const { readTarball } = await import("./tarball.ts");
  const entries = await readTarball(file, name);
  const shown = `package.json in ${name}`;
  const bytes = entries.get("package.json");
  if (!bytes) throw new TypefoldError(`There is no ${shown}. Make the tarball with \`npm pack\`.`);
  const manifestText = decodeText(bytes, shown).text;
  const manifest = validManifest(parseJson(manifestText, shown), shown);
  // It is seen as a folder, in the place that has more of its dependencies installed.
  const resolver = new TypeResolver();
  const installedIn = (folder: string): number =>
    declaredPackages(manifest).filter((each) => resolver.findPackage(each, folder)).length;
  const beside = installedIn(path.dirname(file)) > installedIn(process.cwd());
  const dir = beside ? file : path.join(process.cwd(), path.basename(file));
  const mounted = [...entries].map(
    ([entry, data]) => [path.join(dir, entry), () => decodeLossy(data)] as const,
  );
  const context: FileSystem = {
    ...resolver.files,
    kindOf: (each) => (isInside(dir, each) ? undefined : resolver.files.kindOf(each)),
  };
  return { dir, manifest, manifestText, origin: "tarball", files: withFiles(context, new Map(mounted)) };
}

export async function openPackage(target: string): Promise<CheckedPackage> {
  let real: string;
  try {
    real = fs.realpathSync.native(target);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ELOOP") throw new TypefoldError(`${target} is a loop of symbolic links.`);
    throw new TypefoldError(
      code === "ENOENT" ? `There is no folder or tarball ${target}.` : messageOf(error),
    );
  }
  if (!isFile(real)) return openFolder(real, target);
  return path.basename(real) === "package.json"
    ? openFolder(path.dirname(real), path.dirname(target))
    : openTarball(real, target);
}

/** The folder that `publishConfig.directory` has pnpm and Lerna publish in place of `subject`, if it is another. */
export function publishedFolder({ origin, dir, manifest }: CheckedPackage): CheckedPackage | undefined {
  const directory = manifest.publishConfig?.["directory"];
  if (origin !== "project" || typeof directory !== "string") return undefined;
  const folder = path.resolve(dir, directory);
  if (isFile(path.join(folder, "package.json"))) {
    const real = fs.realpathSync.native(folder);
    return real === dir ? undefined : openFolder(real, directory);
  }
  // A build often copies package.json into that folder as it is.
  if (toPosix(dir).endsWith(`/${relativePath(dir, folder).replace(/^(?:\.\.\/)+/, "")}`)) return undefined;
  throw new TypefoldError(
    `publishConfig.directory names ${directory}, which has no package.json. Build the package first, or name its tarball.`,
  );
}
