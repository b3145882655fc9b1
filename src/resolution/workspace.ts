// Finds the members of an npm, pnpm or Yarn workspace, and the package manager that a project uses.
import { createRequire } from "node:module";
import path from "node:path";
import type * as Yaml from "yaml";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { globMatcher } from "../source/glob.ts";
import { isPlainObject } from "../source/json.ts";
import { foldersUpFrom, isInside, relativePath } from "../source/paths.ts";
import { isFile, readText } from "../source/text-file.ts";
import { diskFileSystem, type FileSystem } from "./file-system.ts";
import { lenientManifest } from "./manifest.ts";

/** "yarn" is Yarn 2 and later. */
export type PackageManager = "npm" | "pnpm" | "yarn" | "yarn-classic" | "bun";

const PNPM_WORKSPACE = "pnpm-workspace.yaml";

function fieldsIn(dir: string): Record<string, unknown> {
  const file = path.join(dir, "package.json");
  return isFile(file) ? { ...lenientManifest(readText(file)) } : {};
}

function readYaml(file: string): unknown {
  // The library does not take a lone carriage return for the end of a line, as pnpm does.
  const text = readText(file).replace(/\r\n?/g, "\n");
  try {
    return (createRequire(import.meta.url)("yaml") as typeof Yaml).parse(text, {
      logLevel: "error",
    });
  } catch (error) {
    throw new TypefoldError(
      `${file} is not valid YAML: ${messageOf(error).split("\n")[0]!.replace(/:$/, "")}`,
    );
  }
}

function memberPatterns(root: string): string[] {
  const yamlFile = path.join(root, PNPM_WORKSPACE);
  const [stated, name] = isFile(yamlFile)
    ? [readYaml(yamlFile) ?? {}, `"packages" in ${yamlFile}`]
    : [fieldsIn(root)["workspaces"], `"workspaces" in ${path.join(root, "package.json")}`];
  const patterns = (isPlainObject(stated) ? stated["packages"] : stated) ?? [];
  if (!Array.isArray(patterns) || patterns.some((each) => typeof each !== "string"))
    throw new TypefoldError(`${name} must be a list of folders or globs.`);
  return patterns;
}

function* foldersMatching(files: FileSystem, dir: string, segments: readonly string[]): Generator<string> {
  const [first, ...rest] = segments;
  if (first === undefined) return yield dir;
  if (files.kindOf(path.join(dir, first)) === "folder")
    return yield* foldersMatching(files, path.join(dir, first), rest);
  if (first === "**") yield* foldersMatching(files, dir, rest);
  const fits = globMatcher(first, { dot: false });
  for (const name of files.list(dir)) {
    const folder = path.join(dir, name);
    if (name === "node_modules" || files.kindOf(folder) !== "folder" || !fits(name)) continue;
    const leadsBack = isInside(files.realPath(folder), dir);
    if (!leadsBack) yield* foldersMatching(files, folder, first === "**" ? segments : rest);
  }
}

/** The real folders of the packages that `root` lists, without `root` itself. Empty if it is no workspace's root. */
export function workspaceMembers(root: string): string[] {
  const files = diskFileSystem();
  const patterns = memberPatterns(root);
  const normal = (pattern: string): string =>
    path.posix.join(pattern.replaceAll("\\", "/"), "./").slice(0, -1);
  const excluded = patterns
    .filter((each) => each.startsWith("!"))
    .map((each) => globMatcher(normal(each.slice(1))));
  const members = patterns
    .filter((each) => !each.startsWith("!"))
    .flatMap((each) => [...foldersMatching(files, root, normal(each).split("/"))])
    .filter((dir) => dir !== root && isFile(path.join(dir, "package.json")))
    .filter((dir) => !excluded.some((fits) => fits(relativePath(root, dir))));
  return [...new Set(members.map(files.realPath))].sort();
}

/** The root whose package.json lists `dir` under "workspaces". */
export const npmWorkspaceRootOf = (dir: string): string | undefined =>
  [...foldersUpFrom(path.dirname(dir))].find(
    (folder) => fieldsIn(folder)["workspaces"] !== undefined && workspaceMembers(folder).includes(dir),
  );

const MARKER_FILES: Record<string, PackageManager> = {
  "pnpm-lock.yaml": "pnpm",
  [PNPM_WORKSPACE]: "pnpm",
  ".yarnrc.yml": "yarn",
  "yarn.lock": "yarn-classic",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
  "npm-shrinkwrap.json": "npm",
};

function managerIn(folder: string): PackageManager | undefined {
  const { packageManager, devEngines } = fieldsIn(folder);
  const engine: unknown = isPlainObject(devEngines) && [devEngines["packageManager"]].flat()[0];
  const stated = packageManager ?? (isPlainObject(engine) && `${engine["name"]}@${engine["version"]}`);
  if (/^yarn@\D*[01]\./.test(String(stated))) return "yarn-classic";
  const named = /^(npm|pnpm|yarn|bun)(?:@|$)/.exec(String(stated))?.[1] as PackageManager | undefined;
  const marker = Object.keys(MARKER_FILES).find((name) => isFile(path.join(folder, name)));
  if (named || marker === undefined) return named;
  const isModernYarn =
    marker === "yarn.lock" && readText(path.join(folder, marker)).includes("\n__metadata:");
  return isModernYarn ? "yarn" : MARKER_FILES[marker];
}

/** By the nearest "packageManager" field or lockfile. Undefined if nothing tells. */
export function packageManagerOf(dir: string): PackageManager | undefined {
  for (const folder of foldersUpFrom(dir)) {
    const manager = managerIn(folder);
    if (manager) return manager;
  }
  return undefined;
}
