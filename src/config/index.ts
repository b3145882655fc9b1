// `typefold/config`: what a configuration file imports.
import type { Config } from "./options.ts";

export type {
  Config,
  Define,
  FilePatterns,
  PluginOptions,
  PortabilityOptions,
  PrecompileOptions,
  Profile,
  RuleLevel,
  SymbolValue,
} from "./options.ts";

/** Gives a configuration file its types. */
export function defineConfig(config: Config): Config {
  return config;
}
