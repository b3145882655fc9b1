// Which of a package's files `npm pack` would take. None of the package's scripts is run.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import { foldersUpFrom, isInside } from "../../source/paths.ts";
import { isFile } from "../../source/text-file.ts";
import type { Manifest, Package } from "../../resolution/manifest.ts";
import { npmWorkspaceRootOf, packageManagerOf } from "../../resolution/workspace.ts";

/** The part of Arborist's tree that npm-packlist reads. */
type PackList = (
  tree: { path: string; package: object; isProjectRoot: true },
  options: { prefix?: string; workspaces?: string[] },
) => Promise<string[]>;

/** The ignore files of `root`, and of the folders between it and `dir`, count too. */
async function walk(root: string, dir: string, manifest: Manifest & { bin?: unknown }): Promise<string[]> {
  const packList = createRequire(import.meta.url)("npm-packlist") as PackList;
  // npm spells out the short form before it packs.
  const bin = typeof manifest.bin === "string" ? [manifest.bin] : manifest.bin;
  try {
    return await packList(
      {
        path: dir,
        package: { ...manifest, bin, bundleDependencies: [] },
        isProjectRoot: true,
      },
      root === dir ? {} : { prefix: root, workspaces: [dir] },
    );
  } catch (error) {
    throw new TypefoldError(`Cannot list the files that the package would publish: ${messageOf(error)}`);
  }
}

/** npm-packlist walks the disk, so it is shown empty stand-ins in a temporary folder, among the real ignore files. */
async function walkUnwritten(
  root: string,
  { dir, manifest }: Package,
  unwritten: readonly string[],
): Promise<string[]> {
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), "typefold-pack-"));
  const staged = (file: string): string => path.join(stage, path.relative(root, file));
  try {
    const files = [path.join(dir, "package.json"), ...unwritten.filter((file) => isInside(dir, file))];
    const folders = new Set(files.flatMap((file) => [...foldersUpFrom(path.dirname(file))]));
    for (const folder of [...folders].filter((each) => isInside(root, each))) {
      fs.mkdirSync(staged(folder), { recursive: true });
      const ignoreFiles = [".npmignore", ".gitignore"].map((name) => path.join(folder, name));
      for (const file of ignoreFiles.filter(isFile)) fs.copyFileSync(file, staged(file));
    }
    for (const file of files) fs.writeFileSync(staged(file), "");
    return await walk(stage, staged(dir), manifest);
  } finally {
    fs.rmSync(stage, { recursive: true, force: true });
  }
}

/** The absolute paths that would be published, also among `unwritten` files that a build has yet to write. */
export async function packedFiles(owner: Package, unwritten: readonly string[] = []): Promise<Set<string>> {
  // Only npm lets a workspace's root decide what a member leaves out.
  const root =
    ((packageManagerOf(owner.dir) ?? "npm") === "npm" && npmWorkspaceRootOf(owner.dir)) || owner.dir;
  const names = await walk(root, owner.dir, owner.manifest);
  const later = unwritten.length > 0 ? await walkUnwritten(root, owner, unwritten) : [];
  return new Set([...names, ...later].map((name) => path.join(owner.dir, name)));
}
