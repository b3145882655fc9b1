// Applies `publishConfig` as the project's package manager does when it publishes.
import path from "node:path";
import { validManifest, type Manifest } from "../../resolution/manifest.ts";
import { packageManagerOf, type PackageManager } from "../../resolution/workspace.ts";
import { foldersUpFrom } from "../../source/paths.ts";
import { isFile } from "../../source/text-file.ts";
import { listOf, quoted } from "../wording.ts";

const BY_YARN = ["exports", "imports", "main", "types", "typings", "type"];
const BY_PNPM = [...BY_YARN, "typesVersions"];

/** The fields of `publishConfig` that each puts in place of the top-level ones. */
const REPLACED: Record<PackageManager, string[]> = {
  pnpm: BY_PNPM,
  yarn: BY_YARN,
  npm: [],
  "yarn-classic": [],
  bun: [],
};

/** These publish `publishConfig.directory` under any package manager. */
const RELEASE_TOOLS = ["lerna.json", ".changeset/config.json"];

export interface PublishedManifest {
  manifest: Manifest;
  /** The folder that is published in place of the package's own, as written. */
  directory: string | undefined;
  notes: string[];
}

/** Messages call package.json `name`. */
export function applyPublishConfig(dir: string, written: Manifest, name: string): PublishedManifest {
  const config = written.publishConfig ?? {};
  const stated = BY_PNPM.filter((field) => field in config);
  const directory = typeof config["directory"] === "string" ? config["directory"] : undefined;
  if (stated.length === 0 && directory === undefined) return { manifest: written, directory, notes: [] };
  const manager = packageManagerOf(dir);
  const applied = stated.filter((field) => REPLACED[manager ?? "pnpm"].includes(field));
  const takesDirectory =
    (manager ?? "pnpm") === "pnpm" ||
    [...foldersUpFrom(dir)].some((folder) => RELEASE_TOOLS.some((tool) => isFile(path.join(folder, tool))));
  const ignored = [
    ...stated.filter((field) => !applied.includes(field)),
    ...(directory && !takesDirectory ? ["directory"] : []),
  ];
  const notes = [
    ...(manager === undefined
      ? [
          'No lockfile or "packageManager" tells how this package is published, so publishConfig was applied as pnpm does it.',
        ]
      : []),
    ...(ignored.length > 0
      ? [
          `${manager === "yarn-classic" ? "Yarn 1" : manager} does not apply ${listOf(ignored.map(quoted))} of publishConfig, so neither did this check.`,
        ]
      : []),
  ];
  const replaced = Object.fromEntries(applied.map((field) => [field, config[field]]));
  return {
    manifest: validManifest({ ...written, ...replaced }, name),
    directory: takesDirectory ? directory : undefined,
    notes,
  };
}
