// Reads the configuration for an editor, and tells when it must be read again.
import path from "node:path";
import { CONFIG_NAMES, loadConfig } from "../config/load.ts";
import type { Define } from "../config/options.ts";
import { chosenProfile, profileNames, resolveSettings, type Settings } from "../config/settings.ts";
import { TypefoldError } from "../source/errors.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { isFile } from "../source/text-file.ts";
import { FileStamps } from "../transform/file-stamps.ts";

export interface EditorChoice {
  profile?: string | undefined;
  define?: Define | undefined;
  /** The configuration file, where it is not the project's own. */
  config?: string | undefined;
  /** Whether a configuration that lacks the profile may use its own default. */
  isOptional?: boolean;
}

export interface ProfileConfig {
  /** Every profile, the chosen one first. Empty after a failure. */
  profiles: Settings[];
  /** In the configuration's order. Known even if the chosen profile is not among them. */
  names: string[];
  failure: unknown;
  /** The files whose change, or appearing, calls for a new reading. */
  inputs: string[];
  isStale(): boolean;
}

/** The files whose appearing would change which configuration applies. */
function* placesOfConfig(dir: string): Generator<string> {
  for (const folder of foldersUpFrom(dir)) {
    for (const name of [...CONFIG_NAMES, "package.json"]) yield path.join(folder, name);
    if (isFile(path.join(folder, "package.json"))) return;
  }
}

/** Never throws. After a failure, the files of the `previous` reading may be the ones that get mended. */
export function readProfileConfig(
  dir: string,
  choice: EditorChoice,
  previous?: ProfileConfig,
): ProfileConfig {
  const { define, config, isOptional } = choice;
  const places = [...placesOfConfig(dir), ...(config === undefined ? [] : [path.resolve(config)])];
  let files = previous?.inputs ?? [];
  // Taken first, since a file may be saved while it is being read.
  const stamps = new FileStamps();
  stamps.haveChanged([...places, ...files]);
  const read: Omit<ProfileConfig, "inputs" | "isStale"> = { profiles: [], names: [], failure: undefined };
  try {
    const loaded = loadConfig(dir, config);
    const names = (read.names = profileNames(loaded.config));
    files = loaded.files;
    const asked = chosenProfile(choice.profile);
    const usual = names.includes("default") ? "default" : names[0]!;
    const chosen = asked === undefined || (isOptional && !names.includes(asked)) ? usual : asked;
    read.profiles = [...new Set([chosen, ...names])].map((profile) =>
      resolveSettings(loaded, { profile, define }),
    );
    files = read.profiles.flatMap((settings) => settings.files);
  } catch (error) {
    read.failure = error;
  }
  const inputs = [...new Set([...places, ...files])];
  stamps.haveChanged(inputs);
  return { ...read, inputs, isStale: () => stamps.haveChanged(inputs) };
}

/** A mistake of the user's needs only its message. A bug needs its stack. */
export function describeFailure(error: unknown): string {
  if (error instanceof TypefoldError) return error.message;
  return (error instanceof Error && error.stack) || String(error);
}
