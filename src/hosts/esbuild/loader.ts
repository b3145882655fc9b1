// Answers esbuild's `onLoad`: reads a file, folds it, and checks its calls.
import fs from "node:fs";
import path from "node:path";
import type {
  BuildOptions,
  BuildResult,
  OnLoadArgs,
  OnLoadResult,
  PartialMessage,
  PluginBuild,
} from "esbuild";
import { isScript, languageOf } from "../../conditionals/languages.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { BuildError, type Messages } from "../../transform/build-error.ts";
import { findBypassed, type Bypass } from "../bypass.ts";
import { compiledModule, foldCompiled } from "../compiled.ts";
import { DATA_ID, MAY_NEED_WORK, VERBATIM_QUERY, type HostModule } from "../../transform/files.ts";
import type { BuildReport, TransformOutcome, PluginSession } from "../../transform/session.ts";
import type { LoadByOthers } from "./other-loaders.ts";

const COMPILED_BY_ANOTHER: Bypass = {
  cause: "another plugin reads it from disk and drops its directives",
  help: "Keep that plugin away from this file, or use flag(), or run `typefold fold` on the file first.",
  wasFolded: (onDisk, transformed = 0) => transformed >= onDisk,
};

export function toEsbuild(...all: Messages[]): { errors: PartialMessage[]; warnings: PartialMessage[] } {
  const texts = (key: keyof Messages): PartialMessage[] =>
    all.flatMap((messages) => messages[key]).map((text) => ({ text }));
  return { errors: texts("errors"), warnings: texts("warnings") };
}

export const entryPaths = ({ entryPoints = [] }: BuildOptions, root: string): string[] =>
  Object.values(entryPoints).map((entry: string | { in: string }) =>
    path.resolve(root, typeof entry === "string" ? entry : entry.in),
  );

export class EsbuildLoader {
  readonly #session: PluginSession;
  readonly #build: PluginBuild;
  readonly #loadByOthers: LoadByOthers;
  /** The files of this build, and how many of them have had their calls checked. */
  loaded: string[] = [];
  #checked = 0;

  constructor(session: PluginSession, build: PluginBuild, loadByOthers: LoadByOthers) {
    this.#session = session;
    this.#build = build;
    this.#loadByOthers = loadByOthers;
  }

  readonly resolve: HostResolve = async (specifier, importer) =>
    (
      await this.#build.resolve(specifier, {
        importer,
        resolveDir: path.dirname(importer),
        kind: "import-statement",
      })
    ).path || undefined;

  start(): void {
    // esbuild does not say whether it watches, but a second build shows that it may.
    this.#session.isWatching ||= this.loaded.length > 0;
    [this.loaded, this.#checked] = [[], 0];
    this.#session.startBuild();
  }

  async contentsOf(result: TransformOutcome, { language }: HostModule): Promise<string> {
    const map =
      this.#build.initialOptions.sourcemap && isScript(language) ? await result.sourceMap() : undefined;
    if (!map) return result.code;
    const json = JSON.stringify({
      ...map,
      sources: map.sources.map((file) => encodeURIComponent(path.basename(file))),
    });
    return `${result.code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString("base64")}`;
  }

  /** A file's language follows from its extension, or else from the `loader` option. */
  #moduleOf(file: string): HostModule | undefined {
    const { loader } = this.#build.initialOptions;
    const language = languageOf(file) ?? languageOf(`.${loader?.[path.extname(file)]?.replace(/.*-/, "")}`);
    return language && language !== "mdx" ? { file, language } : undefined;
  }

  /** Not async, so that a file with no marker costs as little as it can. */
  load(args: OnLoadArgs): Promise<OnLoadResult | undefined> | undefined {
    const file = args.path;
    if (args.with?.["type"] || VERBATIM_QUERY.test(args.suffix) || DATA_ID.test(file)) return undefined;
    if (!this.#session.includes(file)) return undefined;
    this.loaded.push(file);
    const module = this.#moduleOf(file);
    if (!module) return this.#work(file, (reports) => this.#foldCompiled(args, reports));
    let source: string;
    try {
      source = fs.readFileSync(file, "utf8");
    } catch {
      // Another plugin may know the path, as with Yarn's zip files. If not, esbuild says so.
      return undefined;
    }
    if (module.language !== languageOf(file) && isScript(module.language))
      this.#session.compiledScripts.set(file, source);
    if (MAY_NEED_WORK.test(source))
      return this.#work(file, (reports) => this.#fold(args, module, source, reports));
    return this.#session.hasBlocks ? this.#work(file, async () => undefined) : undefined;
  }

  /** For a file that only a later plugin can turn into a script. */
  async #foldCompiled(args: OnLoadArgs, reports: BuildReport[]): Promise<OnLoadResult | undefined> {
    const session = this.#session;
    const theirs = await this.#loadByOthers(args);
    const module =
      theirs?.contents === undefined ? undefined : compiledModule(session, args.path, theirs.loader);
    if (!module) return theirs;
    const code = Buffer.from(theirs!.contents!).toString();
    const result = await foldCompiled(session, code, module, this.resolve);
    if (!result) return theirs;
    reports.push(result);
    return {
      ...theirs,
      resolveDir: theirs!.resolveDir ?? path.dirname(module.file),
      contents: await this.contentsOf(result, module),
    };
  }

  async #fold(
    args: OnLoadArgs,
    module: HostModule,
    source: string,
    reports: BuildReport[],
  ): Promise<OnLoadResult | undefined> {
    const session = this.#session;
    const theirs = await this.#loadByOthers(args);
    if (theirs?.errors?.length) return theirs;
    const text = theirs ? Buffer.from(theirs.contents!).toString() : source;
    // What another plugin made of a component is a script.
    const compiled: HostModule =
      theirs && /vue|svelte/.test(module.language)
        ? { ...module, language: theirs.loader === "ts" ? "ts" : "jsx" }
        : module;
    const result = await session.transform(text, compiled, this.resolve);
    reports.push(result);
    if (theirs)
      reports.push({
        ...result,
        ...(await findBypassed(session, [module.file], COMPILED_BY_ANOTHER)),
      });
    if (result.code === text && !theirs) return undefined;
    // "default" lets esbuild choose by its own settings, as for `.module.css` or `loader: { ".js": "jsx" }`.
    return {
      loader: theirs ? "js" : "default",
      resolveDir: path.dirname(module.file),
      ...theirs,
      contents: await this.contentsOf(result, compiled),
    };
  }

  async #work(
    file: string,
    fold: (reports: BuildReport[]) => Promise<OnLoadResult | undefined>,
  ): Promise<OnLoadResult> {
    const reports: BuildReport[] = [];
    const loaded = await fold(reports).catch((error: unknown): OnLoadResult => {
      if (!(error instanceof BuildError)) throw error;
      return { errors: [{ text: error.message }] };
    });
    if (this.#session.hasBlocks) {
      const [unchecked, isFirst] = [this.loaded.slice(this.#checked), this.#checked === 0];
      this.#checked = this.loaded.length;
      reports.push(
        await this.#session.checkCalls(unchecked, isFirst ? await this.#entryFiles() : [], this.resolve),
      );
    }
    const { errors, warnings } = toEsbuild(...reports);
    return {
      ...loaded,
      errors: [...(loaded?.errors ?? []), ...errors],
      warnings: [...(loaded?.warnings ?? []), ...warnings],
      watchFiles: [
        file,
        ...this.#session.settings.files,
        ...(loaded?.watchFiles ?? []),
        ...reports.flatMap(({ dependencies }) => [...dependencies.files]),
      ],
      watchDirs: [
        ...(loaded?.watchDirs ?? []),
        ...reports.flatMap(({ dependencies }) => [...dependencies.folders]),
      ],
    };
  }

  /** Reports the files that an earlier plugin took. */
  async findUnseen({ metafile }: BuildResult, bypass: Bypass): Promise<Messages> {
    const seen = new Set(this.loaded);
    const inputs = Object.keys(metafile?.inputs ?? {}).filter((name) => !/\?| with \{/.test(name));
    // A plugin's own namespace comes before the path.
    const files = inputs.map((name) => path.resolve(this.#session.root, name.replace(/^[\w-]{2,}:/, "")));
    return findBypassed(
      this.#session,
      files.filter((file) => !seen.has(file)),
      bypass,
    );
  }

  async #entryFiles(): Promise<string[]> {
    const paths = entryPaths(this.#build.initialOptions, this.#session.root);
    const files = await Promise.all(paths.map((each) => this.resolve(each, each)));
    return files.filter((file) => file !== undefined);
  }
}
