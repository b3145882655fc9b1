// What build-time code must know about the build that it runs in.
import type { Define } from "../config/options.ts";
import type { Settings } from "../config/settings.ts";

/** The bundler's own settings. */
export interface HostSettings {
  symbols: Define;
  importMetaEnv?: Record<string, unknown>;
}

export interface BuildContext {
  settings: Settings;
  /** Messages name files from here. */
  root: string;
  host: HostSettings;
  /** Whether the plugin processes a file. */
  includes(file: string): boolean;
}
