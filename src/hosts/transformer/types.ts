// The public types of `createTransformer`. They name nothing of Node's, so any project can read them.
import type { Define } from "../../config/options.ts";

/** What a host knows about the whole build. */
export interface TransformerHost {
  /** Where the configuration file is looked for, and where patterns start. The default is the working folder. */
  root?: string | undefined;
  /** Symbols such as `MODE` and `SSR`. The configuration and the options win over them. */
  symbols?: Define | undefined;
}

/** What a host offers while one file is transformed. */
export interface TransformContext {
  /** The file that an import in build-time code means. Without an answer, Node's rules and the tsconfig's `paths` apply. */
  resolve?: ((specifier: string, importer: string) => Promise<string | undefined>) | undefined;
  /** Is told each file that the result depends on, also before a failure. The file may not exist. */
  watchFile?: ((file: string) => void) | undefined;
  /** The same, for each folder whose listing was read. */
  watchFolder?: ((folder: string) => void) | undefined;
  /** The default is `console.warn`. */
  warn?: ((message: string) => void) | undefined;
}

export interface TransformResult {
  code: string;
  /** Undefined if every surviving character kept its line and column. */
  map:
    | { version: number; sources: string[]; sourcesContent: string[]; names: string[]; mappings: string }
    | undefined;
}

export interface Transformer {
  /**
   * Folds `source`, the text of `file` before any compiler has touched it. Gives undefined if nothing
   * changes, and rejects if the file must not ship.
   */
  transform(source: string, file: string, context?: TransformContext): Promise<TransformResult | undefined>;
  /** Forgets what build-time code has computed, so that it runs afresh. Call it after each build. */
  reset(): void;
}
