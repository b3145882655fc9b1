// Holds the plugin's state for one bundler configuration, and does all that is the same in every bundler.
// Whatever loads a parser, a compiler or the worker is imported on first use.
import { createHash } from "node:crypto";
import path from "node:path";
import { countDirectiveLike } from "../conditionals/directives/directive-names.ts";
import { loweringOf, type Lowering } from "../config/features.ts";
import { loadConfig, withPluginOptions } from "../config/load.ts";
import type { PluginOptions } from "../config/options.ts";
import { chosenProfile, resolveSettings, type Settings } from "../config/settings.ts";
import { jsxFactoriesOf, type HostSettings } from "../precompile/context.ts";
import type { Dependencies } from "../precompile/dependencies.ts";
import { BuildTimeRunner } from "../precompile/runner.ts";
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import type { Transformed } from "./transform-file.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { Lines } from "../source/lines.ts";
import { relativePath } from "../source/paths.ts";
import type { SourceMap } from "../source/source-map.ts";
import { isFile, readText } from "../source/text-file.ts";
import { BuildError, ruleMessage, toMessages, type Messages } from "./build-error.ts";
import { fileFilter, fileOf, wholeFile, type HostModule } from "./files.ts";

export interface Host extends HostSettings {
  root: string;
}

export interface BuildReport extends Messages {
  dependencies: Dependencies;
}

export interface TransformOutcome
  extends BuildReport, Pick<Transformed, "code" | "droppedImports" | "ranCode" | "hasBlocks"> {
  /** Undefined where no text moved. */
  sourceMap(): Promise<SourceMap | undefined>;
}

const once = <Value>(make: () => Value): (() => Value) => {
  let made: Value | undefined;
  return () => (made ??= make());
};
const loadTransform = once(() => import("./transform-file.ts"));
const loadSourceMaps = once(() => import("../source/source-map.ts"));

export class PluginSession {
  readonly options: PluginOptions;
  readonly root: string;
  readonly includes: (file: string) => boolean;
  /** Whether a `comptime` block has been seen. Until then, nothing looks for calls. */
  hasBlocks = false;
  /** Whether the bundler will keep a result until it hears of a change. */
  isWatching = false;
  readonly #host: Host;
  #settings: Settings | undefined;
  readonly #runner: BuildTimeRunner;
  /** For each file that was transformed, how many directives its text seemed to hold. */
  readonly directivesSeen = new Map<string, number>();
  /** The scripts that other plugins made, for the files and parts of files whose calls cannot be read from disk. */
  readonly compiledScripts = new Map<string, string>();
  /** The files that build-time code has imported or read. */
  readonly readAtBuildTime = new Set<string>();

  constructor(options: PluginOptions, host: Host) {
    this.options = options;
    this.root = path.resolve(host.root);
    this.includes = fileFilter(options, this.root);
    this.#host = host;
    this.#runner = new BuildTimeRunner(() => ({
      root: this.root,
      settings: this.settings,
      includes: this.includes,
      compiledScripts: this.compiledScripts,
      host,
    }));
  }

  get settings(): Settings {
    return this.#settings ?? this.startBuild();
  }

  /** Reads the configuration afresh, and forgets all that build-time code has done. */
  startBuild(): Settings {
    this.#runner.startBuild(this.#host.build);
    this.#settings = undefined;
    try {
      const loaded = loadConfig(this.root);
      const { profile, define } = this.options;
      const choice = { profile: chosenProfile(profile), define, host: this.#host.symbols };
      return (this.#settings = resolveSettings(
        { ...loaded, config: withPluginOptions(loaded.config, this.options) },
        choice,
      ));
    } catch (error) {
      throw error instanceof TypefoldError
        ? new BuildError(ruleMessage("invalid-config", error.message))
        : error;
    }
  }

  reset(): void {
    this.#runner.reset();
  }

  get lowering(): Lowering | undefined {
    return loweringOf(this.settings.profile);
  }

  /** Changes with all that decides how a file is folded, except the environment. It is for caches. */
  get fingerprint(): string {
    const { config, profile } = this.settings;
    const { define, include, exclude } = this.options;
    const inputs = [
      config.define,
      config.env,
      config.unknownSymbols,
      profile,
      define,
      include,
      exclude,
      this.#host.symbols,
      this.#host.importMetaEnv,
    ];
    const text = JSON.stringify(inputs, (_, value: unknown) =>
      value === undefined || value instanceof RegExp ? [String(value)] : value,
    );
    return createHash("sha1").update(text).digest("hex").slice(0, 12);
  }

  /** Messages for diagnostics whose files are named from `root`. */
  describe(diagnostics: readonly Diagnostic[], root: string = this.root): Messages {
    return toMessages(diagnostics, (name) => {
      const file = path.resolve(root, name);
      return isFile(file) ? new Lines(readText(file)) : undefined;
    });
  }

  /** The transform without its bookkeeping. Without `resolve`, it runs no code. */
  async apply(source: string, module: HostModule, resolve: HostResolve | undefined): Promise<Transformed> {
    if (resolve) await this.#runner.prepareFor(source);
    const { transformFile } = await loadTransform();
    const runner = resolve && { realm: () => this.#runner.realm(), resolve };
    return transformFile(source, {
      ...module,
      name: relativePath(this.root, module.file),
      symbols: this.settings.symbols,
      jsxFactories: jsxFactoriesOf(this.#host),
      runner,
    });
  }

  /** Without `resolve`, no code is run, and the result is only good for finding its imports. */
  async transform(
    source: string,
    module: HostModule,
    resolve: HostResolve | undefined,
  ): Promise<TransformOutcome> {
    const apply = (): Promise<Transformed> => this.apply(source, module, resolve);
    const { rendered, diagnostics, ...result } = await (this.isWatching
      ? this.#runner.untilCurrent(module.file, apply)
      : apply());
    this.hasBlocks ||= result.hasBlocks;
    for (const file of result.dependencies.files) this.readAtBuildTime.add(file);
    if (!module.isCompiled && module.language === wholeFile(module.file)?.language)
      this.directivesSeen.set(module.file, countDirectiveLike(source));
    return {
      ...result,
      ...toMessages(diagnostics, () => new Lines(source)),
      sourceMap: async () => rendered && (await loadSourceMaps()).sourceMapOf(rendered, source, module.file),
    };
  }

  /** What `checkCalls` must be given for a bundler's module, if its calls can be read at all. */
  callerOf(id: string): string | undefined {
    return [id, fileOf(id)].find((each) => this.compiledScripts.has(each)) ?? wholeFile(id)?.file;
  }

  /** Runs the `comptime` blocks for the calls in `files`. */
  async checkCalls(
    files: Iterable<string>,
    entries: Iterable<string>,
    resolve: HostResolve,
  ): Promise<BuildReport> {
    const { dependencies, diagnostics } = await this.#runner.checkCalls(files, entries, resolve);
    return { dependencies, ...this.describe(diagnostics) };
  }
}
