// Opens the package to check: a folder being worked on, an installed copy, or a tarball.
import fs from "node:fs";
import path from "node:path";
import { diskFileSystem, withFiles, type FileSystem } from "../../resolution/file-system.ts";
import { declaredPackages, validManifest, type Package } from "../../resolution/manifest.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import { parseJson } from "../../source/json.ts";
import { isInNodeModules, relativePath, toPosix, isInside } from "../../source/paths.ts";
import { decodeLossy, decodeText, isFile, readTextFile } from "../../source/text-file.ts";
import type { Drafts } from "../../rules/fix.ts";
import { applyPublishConfig } from "./publish-config.ts";

export interface CheckedPackage extends Package {
  /** Only a "project" is the user's own. The others are already published, and are never built or changed. */
  origin: "project" | "installed" | "tarball";
  files: FileSystem;
  /** package.json as it was written. `manifest` has `publishConfig` applied. */
  manifestText: string;
  /** The text of the files that a fix has changed but not yet written. `files` shows it too. */
  drafts: Drafts;
  /** The `publishConfig.directory` that the package manager would use. */
  directory?: string | undefined;
  /** Sentences on what was assumed about publishing. */
  notes: string[];
}

function openFolder(dir: string, name: string, drafts: Drafts = new Map()): CheckedPackage {
  const file = path.join(dir, "package.json");
  const shown = path.join(name, "package.json");
  if (!isFile(file)) throw new TypefoldError(`There is no ${shown}. Name a package's folder or its tarball.`);
  const manifestText = drafts.get(file) ?? readTextFile(file, shown).text;
  const written = validManifest(parseJson(manifestText, shown), shown);
  const shared = { dir, manifestText, drafts };
  if (isInNodeModules(dir))
    return { ...shared, manifest: written, origin: "installed", files: diskFileSystem(), notes: [] };
  const published = applyPublishConfig(dir, written, shown);
  const texts = [...drafts, [file, JSON.stringify(published.manifest)] as const];
  const files = withFiles(diskFileSystem(), new Map(texts.map(([each, text]) => [each, () => text])));
  return { ...shared, ...published, origin: "project", files };
}

/** The same project, as if the drafts were saved. */
export const withDrafts = (subject: CheckedPackage, drafts: Drafts): CheckedPackage =>
  drafts.size === 0 ? subject : openFolder(subject.dir, ".", drafts);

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
  const outside: FileSystem = {
    ...resolver.files,
    kindOf: (each) => (isInside(dir, each) ? undefined : resolver.files.kindOf(each)),
  };
  const files = withFiles(outside, new Map(mounted));
  return { dir, manifest, manifestText, origin: "tarball", files, drafts: new Map(), notes: [] };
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

/** The folder that `publishConfig.directory` names, if that is another one and exists. Otherwise `subject`. */
export function publishedForm(subject: CheckedPackage): CheckedPackage {
  const { dir, directory, manifest, notes } = subject;
  if (directory === undefined) return subject;
  const folder = path.resolve(dir, directory);
  if (isFile(path.join(folder, "package.json"))) {
    const real = fs.realpathSync.native(folder);
    return real === dir ? subject : openFolder(real, directory);
  }
  // A build often copies package.json into that folder as it is.
  if (toPosix(dir).endsWith(`/${relativePath(dir, folder).replace(/^(?:\.\.\/)+/, "")}`)) return subject;
  const script = Object.keys(manifest.scripts ?? {}).find((name) =>
    /publish|^(?:pre|post)pack$|release/i.test(name),
  );
  if (script !== undefined) {
    const note = `publishConfig.directory names ${directory}, which has no package.json until the package is published. The package's own folder was checked in its place.`;
    return { ...subject, notes: [...notes, note] };
  }
  throw new TypefoldError(
    `publishConfig.directory names ${directory}, which has no package.json. Build the package first, or name its tarball.`,
  );
}
