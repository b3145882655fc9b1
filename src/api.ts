import type { Config, Define } from "./config/options.ts";
import { resolveSettings } from "./config/settings.ts";
import { validateConfig } from "./config/validate.ts";
import { foldDirectives } from "./conditionals/directives/fold.ts";
import type { Diagnostic } from "./source/diagnostic.ts";

export { checkProject, type CheckOptions, type CheckResult } from "./check/index.ts";
export { checkPortability, type CheckPortabilityOptions } from "./portability/index.ts";
export type { Diagnostic };

export interface FoldOptions extends Pick<Config, "unknownSymbols"> {
  /** Its extension picks the language, and diagnostics name it. */
  filename: string;
  define?: Define | undefined;
}

export interface FoldResult {
  /** Every surviving character keeps its line and column. Do not ship it if a diagnostic is an error. */
  code: string;
  diagnostics: Diagnostic[];
}

/** Applies the directives in `source`. It reads no configuration file. */
export function foldConditionals(source: string, options: FoldOptions): FoldResult {
  if (typeof source !== "string" || typeof options?.filename !== "string") {
    throw new TypeError('Call it as foldConditionals(text, { filename: "a.ts", define: { ... } }).');
  }
  const { filename, define, unknownSymbols } = options;
  const config = { define, unknownSymbols };
  validateConfig(config, "foldConditionals");
  const { symbols } = resolveSettings({ config, root: ".", files: [] });
  const { code, diagnostics } = foldDirectives(source, { file: filename, symbols });
  return { code, diagnostics };
}
