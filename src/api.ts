// `typefold/api`: what scripts and other tools can call.
import type { Config, Define, PluginOptions } from "./config/options.ts";
import { resolveSettings } from "./config/settings.ts";
import { checkedPluginOptions, validateConfig, validateDefine } from "./config/validate.ts";
import { foldDirectives } from "./conditionals/directives/fold.ts";
import type { Diagnostic } from "./source/diagnostic.ts";
import { FileTransformer } from "./hosts/transformer/index.ts";
import type {
  TransformContext,
  Transformer,
  TransformerHost,
  TransformResult,
} from "./hosts/transformer/types.ts";

export { checkProject, type CheckOptions, type CheckResult } from "./check/index.ts";
export { checkPortability, type CheckPortabilityOptions } from "./portability/index.ts";
export type { Diagnostic, TransformContext, Transformer, TransformerHost, TransformResult };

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

/** The whole transform, for a host that typefold has no plugin for: directives, flags and build-time code. */
export function createTransformer(options: PluginOptions = {}, host: TransformerHost = {}): Transformer {
  const { root = process.cwd(), symbols = {} } = host;
  validateDefine(symbols);
  const transformer = new FileTransformer(checkedPluginOptions(options), {
    name: "createTransformer",
    root,
    symbols,
  });
  return {
    async transform(source, file, context) {
      if (typeof source !== "string" || typeof file !== "string")
        throw new TypeError('Call it as transform(text, "src/a.ts").');
      return transformer.transform(source, file, context);
    },
    reset: () => transformer.reset(),
  };
}
