// Finds and reads the configuration file.
import fs from "node:fs";
import path from "node:path";
import { TypefoldError } from "../source/errors.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { isFile } from "../source/text-file.ts";
import { evaluateFile } from "./evaluate-file.ts";
import type { Config, PluginOptions } from "./options.ts";
import { validateConfig } from "./validate.ts";

export const CONFIG_NAMES: readonly string[] = ["ts", "mts", "js", "mjs", "json"].map(
  (end) => `typefold.config.${end}`,
);

export interface LoadedConfig {
  /** Empty where there is no file. */
  config: Config;
  /** The configuration file's folder, or else the folder that was asked about. Globs start here. */
  root: string;
  /** The configuration file first, then the project's files that it imports. Watch these. */
  files: string[];
}

/** `dir`, then the folders above it as far as the package's own. */
function* searchedFolders(dir: string): Generator<string> {
  for (const folder of foldersUpFrom(dir)) {
    yield folder;
    if (["package.json", ".git"].some((mark) => fs.existsSync(path.join(folder, mark)))) return;
  }
}

/** Each path at which a new file could become the configuration of `dir`. */
export const configCandidates = (dir: string): string[] =>
  [...searchedFolders(dir)].flatMap((folder) => CONFIG_NAMES.map((name) => path.join(folder, name)));

function findConfig(dir: string): string | undefined {
  for (const folder of searchedFolders(dir)) {
    const found = CONFIG_NAMES.filter((name) => isFile(path.join(folder, name)));
    if (found.length > 1) throw new TypefoldError(`${folder} holds both ${found.join(" and ")}. Keep one.`);
    if (found[0]) return path.join(folder, found[0]);
    const unread = ["typefold.config.cjs", "typefold.config.cts"].find((name) =>
      isFile(path.join(folder, name)),
    );
    if (unread)
      throw new TypefoldError(
        `${path.join(folder, unread)} is not read. Rename it to ${unread.replace(/c(.s)$/, "$1")}.`,
      );
  }
  return undefined;
}

/** Reads the configuration for `dir`, or the file `named`, which is taken from the working folder. */
export function loadConfig(dir: string, named?: string): LoadedConfig {
  const file = named === undefined ? findConfig(dir) : path.resolve(named);
  if (file === undefined) return { config: {}, root: path.resolve(dir), files: [] };
  const { value, files } = evaluateFile(file);
  validateConfig(value, file);
  return { config: value, root: path.dirname(file), files };
}

/** The plugin's options over the file's, key by key. `define` is left to rank above the profile's. */
export function withPluginOptions(config: Config, options: PluginOptions): Config {
  const {
    env = config.env,
    unknownSymbols = config.unknownSymbols,
    profiles,
    precompile,
    portability,
    rules,
  } = options;
  return {
    define: config.define,
    env,
    unknownSymbols,
    profiles: (config.profiles ?? profiles) && { ...config.profiles, ...profiles },
    precompile: {
      timeout: precompile?.timeout ?? config.precompile?.timeout,
      serializers: precompile?.serializers ?? config.precompile?.serializers,
    },
    portability: { ...config.portability, ...(typeof portability === "object" && portability) },
    rules: { ...config.rules, ...rules },
  };
}
