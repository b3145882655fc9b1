import type { Settings } from "../config/settings.ts";
import type { Transpiler } from "./compile.ts";

/** What build-time code must know about the build that it runs in. */
export interface BuildContext {
  settings: Settings;
  /** Messages name files from here. */
  root: string;
  importMetaEnv: Record<string, unknown>;
  /** Whether the plugin processes a file. */
  includes(file: string): boolean;
  /** Outlives the realm. */
  compiler: Transpiler;
}
