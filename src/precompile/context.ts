// Describes what build-time code must know about the build that it runs in.
import type { Define } from "../config/options.ts";
import type { Settings } from "../config/settings.ts";

export interface JsxSettings {
  runtime?: "classic" | "automatic" | undefined;
  factory?: string | undefined;
  fragment?: string | undefined;
  importSource?: string | undefined;
  /** Import statements that the bundler adds to each file with JSX. */
  inject?: string | undefined;
  /** Whether a tsconfig's JSX options replace these, as in esbuild. */
  yieldsToTsconfig?: boolean | undefined;
}

/** The bundler's own settings. */
export interface HostSettings {
  symbols: Define;
  importMetaEnv?: Record<string, unknown>;
  /** The bundler's `define`: for each name or dotted path, the code that replaces it. */
  define?: Record<string, string> | undefined;
  jsx?: JsxSettings | undefined;
  /** Whether the bundler expands `import.meta.glob`. */
  hasImportGlob?: boolean | undefined;
  /**
   * What the bundler does about `emitDecoratorMetadata`: "ignored", or its own way to compile a TypeScript
   * text to JavaScript with the metadata. Leave it out if that is not known.
   */
  decoratorMetadata?:
    | "ignored"
    | ((text: string, file: string, dialect: string) => Promise<string>)
    | undefined;
  /**
   * Makes this session one part of a larger build, such as "client" or "ssr". The parts of a `group` give a
   * call one value. A new build begins when a part starts for the second time.
   */
  build?: { group: string | object; part: string } | undefined;
}

export interface BuildContext {
  settings: Settings;
  /** Messages name files from here. */
  root: string;
  host: HostSettings;
  /** By file, the script that another plugin made of it, where typefold cannot read the file itself. */
  compiledScripts?: ReadonlyMap<string, string>;
  /** Whether the plugin processes a file. */
  includes(file: string): boolean;
}

export const jsxFactoriesOf = ({ jsx }: HostSettings): string[] =>
  [jsx?.factory, jsx?.fragment].filter((name) => name !== undefined);
