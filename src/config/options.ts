// The public types of the configuration and of the plugin's options.

/** What a symbol can hold: anything in JSON. */
export type SymbolValue =
  | string
  | number
  | boolean
  | null
  | readonly SymbolValue[]
  | { readonly [key: string]: SymbolValue | undefined };

/** Symbols by name. `undefined` says that the name is right, but the symbol is not defined. */
export type Define = Readonly<Record<string, SymbolValue | undefined>>;

/** One build of the source. */
export interface Profile {
  define?: Define;
  /** Replaces the tsconfig's `lib` in `typefold check`. */
  lib?: readonly string[];
  /** Replaces the tsconfig's `types`. "declared" is the `@types` packages that package.json names. */
  types?: readonly string[] | "declared";
  /** Files or globs, from the configuration file's folder. Only the files that they reach are checked. */
  entry?: readonly string[];
  /** Export conditions, such as "browser", on top of the tsconfig's `customConditions`. */
  conditions?: readonly string[];
  /** Globs, from the configuration file's folder, of the files that are not part of this build. */
  exclude?: readonly string[];
  /** Globals that are declared, but may be absent at run time. */
  optionalGlobals?: readonly string[];
  /** The syntax to lower the output to, in esbuild's words: "es2020", "chrome90", "node18". */
  target?: string | readonly string[];
  /** Exceptions to `target`, by esbuild's feature names. */
  features?: Readonly<Record<string, boolean>>;
}

export interface PrecompileOptions {
  /** Milliseconds that one `precompile` call may take. The default is 30,000. */
  timeout?: number;
  /** Modules that export `serialize` and `deserialize`, to ship instances of classes. Paths start at this file's folder. */
  serializers?: readonly string[];
}

export interface PortabilityOptions {
  /** Type packages that consumers are expected to have, such as "node". */
  assume?: readonly string[];
  /** Known problems to accept. */
  ignore?: readonly string[];
}

export type RuleLevel = "off" | "warning" | "error";

/** The content of `typefold.config.*`. */
export interface Config {
  define?: Define;
  /** Makes the environment's variables, and those in `.env` files, symbols too. */
  env?: boolean;
  /** What an unknown symbol in `#if` is. The default is "error". */
  unknownSymbols?: "error" | "false";
  profiles?: Readonly<Record<string, Profile>>;
  precompile?: PrecompileOptions;
  portability?: PortabilityOptions;
  rules?: Readonly<Record<string, RuleLevel>>;
}

/** Globs, from the project's root, and regular expressions. */
export type FilePatterns = string | RegExp | readonly (string | RegExp)[];

/** The plugin's options. They win over the configuration file. */
export interface PluginOptions extends Omit<Config, "portability"> {
  /** The profile to build. The default is the environment's `TYPEFOLD_PROFILE`. */
  profile?: string | undefined;
  /** The only files to process. A pattern that holds "node_modules" opens the packages it matches. */
  include?: FilePatterns;
  /** Files to leave as they are. */
  exclude?: FilePatterns;
  /** Writes this profile's `.d.ts` files once the build is written. */
  declarations?: { outDir: string };
  /** Checks the package's declarations once the build is written. */
  portability?: boolean | PortabilityOptions;
}
