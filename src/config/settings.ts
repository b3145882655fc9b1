// Turns a configuration and a choice of profile into what one build needs to know.
import { TypefoldError } from "../source/errors.ts";
import { suggest } from "../source/nearest.ts";
import { envFiles, readEnvironment } from "./environment.ts";
import { featureTable } from "./features.ts";
import type { LoadedConfig } from "./load.ts";
import type { Config, Define, Profile, SymbolValue } from "./options.ts";
import { validateDefine } from "./validate.ts";

/** The part of a Map that is needed. A name whose value is `undefined` is known, but not defined. */
export interface SymbolTable extends Iterable<[string, SymbolValue | undefined]> {
  get(name: string): SymbolValue | undefined;
  has(name: string): boolean;
  keys(): Iterable<string>;
}

/** What conditions are evaluated against. */
export interface Symbols {
  values: SymbolTable;
  unknown: NonNullable<Config["unknownSymbols"]>;
  /** All profiles, so that a message can say which of them has a missing symbol. */
  profiles?: Config["profiles"];
  /** The user's levels, for the rules that run while directives are folded. */
  rules?: Config["rules"];
}

export interface Settings extends LoadedConfig {
  /** "default" where no profile is chosen. */
  profileName: string;
  profile: Profile;
  symbols: Symbols;
}

export interface ProfileChoice {
  profile?: string | undefined;
  /** From `-D` or the plugin's options. These win over everything else. */
  define?: Define | undefined;
  /** What the bundler knows, such as MODE. Only the environment ranks lower. */
  host?: Define | undefined;
}

const DEFAULT_PROFILE = "default";

/** The configuration's profiles. Without any there is one, "default". */
export function profileNames(config: Config): string[] {
  const names = Object.keys(config.profiles ?? {});
  return names.length > 0 ? names : [DEFAULT_PROFILE];
}

/** The profile for a single build: the one asked for, or else the environment's. */
export const chosenProfile = (asked: string | undefined): string | undefined =>
  asked ?? (process.env["TYPEFOLD_PROFILE"] || undefined);

/** With no profile chosen, the one named "default" applies if there is one. */
export function resolveSettings(loaded: LoadedConfig, choice: ProfileChoice = {}): Settings {
  const { config, root } = loaded;
  const { profile: profileName = DEFAULT_PROFILE, define = {}, host = {} } = choice;
  if (choice.define) validateDefine(define);
  if (choice.profile !== undefined && !profileNames(config).includes(profileName)) {
    const names = profileNames(config);
    const advice = config.profiles
      ? suggest(profileName, names)
      : "Declare it under `profiles` in typefold.config.ts.";
    throw new TypefoldError(`Unknown profile ${JSON.stringify(profileName)}. ${advice}`);
  }
  const profile = config.profiles?.[profileName] ?? {};
  const values = new Map<string, SymbolValue | undefined>().set("FEATURES", featureTable(profile));
  for (const layer of [host, config.define ?? {}, profile.define ?? {}, define]) {
    for (const name of Object.keys(layer)) values.set(name, layer[name]);
  }
  const mode = values.get("MODE");
  const files = config.env ? envFiles(root, typeof mode === "string" ? mode : undefined) : [];
  if (config.env)
    for (const [name, value] of readEnvironment(files)) if (!values.has(name)) values.set(name, value);
  return {
    config,
    root,
    files: [...loaded.files, ...files],
    profileName,
    profile,
    symbols: {
      values,
      unknown: config.unknownSymbols ?? "error",
      profiles: config.profiles,
      rules: config.rules,
    },
  };
}
