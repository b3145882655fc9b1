// Writes a first configuration for a project, from the conditions in its source.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { MAY_HOLD_DIRECTIVE } from "../conditionals/directives/directive-names.ts";
import { languageOf } from "../conditionals/languages.ts";
import { configCandidates } from "../config/load.ts";
import { diskFileSystem, filesUnder } from "../resolution/file-system.ts";
import { PackageFinder } from "../resolution/find-package.ts";
import { TypefoldError } from "../source/errors.ts";
import { MAX_FILE_BYTES } from "../source/limits.ts";
import { relativePath } from "../source/paths.ts";
import { isFile, readText } from "../source/text-file.ts";
import { writeTextFile } from "../source/write-file.ts";
import { configText } from "./config-text.ts";
import { coverBranches } from "./cover.ts";
import { hostSetups, type HostSetup } from "./host-setup.ts";
import { Surveyor } from "./survey.ts";

export interface InitOutcome {
  file: string;
  symbols: string[];
  profiles: string[];
  /** The places of the branches that no choice of values was found for. */
  uncovered: string[];
  hosts: HostSetup[];
}

/** JavaScript, so that a tsconfig which includes the whole folder does not compile it. */
const CONFIG_NAME = "typefold.config.mjs";
const NOT_SOURCE = /(?:^|\/)(?:node_modules|dist|coverage|\.[^/]+)\/|^(?:build|out)\/|\.min\.[^./]+$/;

/** What git tracks or would track, or else all that lies in the folder. */
function sourceFiles(dir: string): string[] {
  const options = { cwd: dir, encoding: "utf8", maxBuffer: 1 << 28 } as const;
  const listed = spawnSync("git", ["ls-files", "-zco", "--exclude-standard"], options).stdout;
  const names = listed
    ? listed.split("\0")
    : Array.from(filesUnder(diskFileSystem(), dir), (file) => relativePath(dir, file));
  return [...new Set(names)].filter((name) => languageOf(name) && !NOT_SOURCE.test(name)).sort();
}

export function initProject(dir: string): InitOutcome {
  if (!fs.statSync(dir, { throwIfNoEntry: false })?.isDirectory())
    throw new TypefoldError(`There is no folder ${dir}.`);
  const existing = configCandidates(dir).find(isFile);
  if (existing)
    throw new TypefoldError(
      `${existing} already exists, so nothing was written. To start again, move it away.`,
    );
  const survey = new Surveyor();
  for (const name of sourceFiles(dir)) {
    const file = path.join(dir, name);
    if (!isFile(file) || fs.statSync(file).size > MAX_FILE_BYTES) continue;
    const text = readText(file);
    if (MAY_HOLD_DIRECTIVE.test(text) || text.includes("typefold")) survey.add(name, text);
  }
  const { profiles, uncovered } = coverBranches(survey);
  const { text, names } = configText(profiles);
  writeTextFile(path.join(dir, CONFIG_NAME), { text, encoding: "utf-8" });
  const hosts = hostSetups(new PackageFinder().manifestIn(dir) ?? {}, fs.readdirSync(dir));
  return {
    file: CONFIG_NAME,
    symbols: [...survey.candidates.keys()].sort(),
    profiles: names,
    uncovered,
    hosts,
  };
}
