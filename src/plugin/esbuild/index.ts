// unplugin's adapter guesses the loader, reads each file through the thread pool and hides other plugins,
// so esbuild is driven directly.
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
import type { UnpluginOptions } from "unplugin";
import { isScript } from "../../conditionals/languages.ts";
import type { PluginOptions } from "../../config/options.ts";
import type { HostResolve } from "../../precompile/resolve.ts";
import { afterWrite } from "../after-write.ts";
import { BuildError, deliver, type Messages } from "../build-error.ts";
import { MAY_NEED_WORK, skipsPackages, wholeFile, type Module } from "../files.ts";
import { modeSymbols, readReplacements } from "../host-symbols.ts";
import { CANNOT_LOWER } from "../lower.ts";
import { Session, type Bypass, type Report, type Result } from "../session.ts";
import { loadFilter } from "./load-filter.ts";
import { noteLaterLoaders, type LoadByOthers } from "./other-loaders.ts";

const NAME = "typefold";

const LOADED_EARLIER: Bypass = {
  cause: "a plugin that comes before typefold loads it, and esbuild asks no other",
  cure: "Put typefold first in `plugins`.",
};
const COMPILED_BY_ANOTHER: Bypass = {
  cause: "another plugin reads it from disk and drops its directives",
  cure: "Keep that plugin away from this file, or use flag(), or run `typefold fold` on the file first.",
};

function toEsbuild(...all: Messages[]): { errors: PartialMessage[]; warnings: PartialMessage[] } {
  const texts = (key: keyof Messages): PartialMessage[] =>
    all.flatMap((messages) => messages[key]).map((text) => ({ text }));
  return { errors: texts("errors"), warnings: texts("warnings") };
}

function applyLowering(build: BuildOptions, { lowering, settings }: Session): void {
  if (!lowering) return;
  if (settings.profile.target) build.target = lowering.target;
  build.supported = { ...build.supported, ...lowering.supported };
  build.logOverride = { ...CANNOT_LOWER, ...build.logOverride };
}

class Loader {
  readonly #session: Session;
  readonly #build: PluginBuild;
  readonly #loadByOthers: LoadByOthers;
  /** The files of this build, and how many of them have had their calls checked. */
  #loaded: string[] = [];
  #checked = 0;

  constructor(session: Session, build: PluginBuild, loadByOthers: LoadByOthers) {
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
    [this.#loaded, this.#checked] = [[], 0];
    this.#session.startBuild();
  }

  async contentsOf(result: Result, { language }: Module): Promise<string> {
    const map =
      this.#build.initialOptions.sourcemap && isScript(language) ? await result.sourceMap() : undefined;
    if (!map) return result.code;
    const json = JSON.stringify({
      ...map,
      sources: map.sources.map((file) => encodeURIComponent(path.basename(file))),
    });
    return `${result.code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString("base64")}`;
  }

  /** Not async, so that a file with no marker costs as little as it can. */
  load(args: OnLoadArgs): Promise<OnLoadResult | undefined> | undefined {
    const module = args.with?.["type"] ? undefined : wholeFile(args.path + args.suffix.replace(/^#.*/, ""));
    if (!module || !this.#session.includes(module.file)) return undefined;
    this.#loaded.push(module.file);
    let source: string;
    try {
      source = fs.readFileSync(module.file, "utf8");
    } catch {
      // Another plugin may know the path, as with Yarn's zip files. If not, esbuild says so.
      return undefined;
    }
    const needsWork = MAY_NEED_WORK.test(source);
    return needsWork || this.#session.hasBlocks
      ? this.#work(args, module, needsWork ? source : undefined)
      : undefined;
  }

  async #fold(
    args: OnLoadArgs,
    module: Module,
    source: string,
    reports: Report[],
  ): Promise<OnLoadResult | undefined> {
    const session = this.#session;
    const theirs = await this.#loadByOthers(args);
    if (theirs?.errors?.length) return theirs;
    const text = theirs ? Buffer.from(theirs.contents!).toString() : source;
    // What another plugin made of a component is a script.
    const compiled: Module =
      theirs && /vue|svelte/.test(module.language)
        ? { ...module, language: theirs.loader === "ts" ? "ts" : "jsx" }
        : module;
    const result = await session.transform(text, compiled, this.resolve);
    reports.push(result);
    if (theirs)
      reports.push({
        ...result,
        ...(await session.findBypassed([module.file], COMPILED_BY_ANOTHER, { onlyDirectives: true })),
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

  async #work(args: OnLoadArgs, module: Module, source: string | undefined): Promise<OnLoadResult> {
    const reports: Report[] = [];
    const loaded = source === undefined ? undefined : await this.#fold(args, module, source, reports);
    if (this.#session.hasBlocks) {
      const [unchecked, isFirst] = [this.#loaded.slice(this.#checked), this.#checked === 0];
      this.#checked = this.#loaded.length;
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
        module.file,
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

  async findUnseen({ metafile }: BuildResult): Promise<Messages> {
    const seen = new Set(this.#loaded);
    const inputs = Object.keys(metafile?.inputs ?? {}).filter((name) => !/\?| with \{/.test(name));
    // A plugin's own namespace comes before the path.
    const files = inputs.map((name) => path.resolve(this.#session.root, name.replace(/^[\w-]{2,}:/, "")));
    return this.#session.findBypassed(
      files.filter((file) => !seen.has(file)),
      LOADED_EARLIER,
      { evenIfSeen: true },
    );
  }

  async #entryFiles(): Promise<string[]> {
    const { entryPoints = [] } = this.#build.initialOptions;
    const paths = Object.values(entryPoints).map((entry: string | { in: string }) =>
      path.resolve(this.#session.root, typeof entry === "string" ? entry : entry.in),
    );
    const files = await Promise.all(paths.map((each) => this.resolve(each, each)));
    return files.filter((file) => file !== undefined);
  }
}

async function foldStdin({ stdin }: BuildOptions, session: Session, loader: Loader): Promise<void> {
  const source = stdin && Buffer.from(stdin.contents).toString();
  if (!stdin || !source || !MAY_NEED_WORK.test(source)) return;
  const language = wholeFile(`stdin.${stdin.loader ?? "js"}`)?.language ?? "css";
  const module = {
    file: path.resolve(session.root, stdin.resolveDir ?? ".", stdin.sourcefile ?? "stdin"),
    language,
  };
  // esbuild resolves nothing during setup.
  const result = await session.transform(source, module, async () => undefined);
  deliver(result, console.warn);
  stdin.contents = await loader.contentsOf(result, module);
}

async function setup(options: PluginOptions, build: PluginBuild): Promise<void> {
  const config = build.initialOptions;
  const { nodeEnv, importMetaEnv } = readReplacements(config.define);
  const session = new Session(options, {
    root: config.absWorkingDir ?? process.cwd(),
    symbols: modeSymbols(nodeEnv),
    importMetaEnv,
  });
  const plugins = config.plugins ?? [];
  const position = plugins.findIndex(({ name }) => name === NAME);
  const loader = new Loader(
    session,
    build,
    noteLaterLoaders(
      plugins.slice(position + 1).filter(({ name }) => name !== NAME),
      build,
    ),
  );
  // The list of inputs is the only way to learn what an earlier plugin loaded.
  if (position !== 0) config.metafile = true;
  applyLowering(config, session);
  await foldStdin(config, session, loader);

  build.onStart(() => {
    try {
      return void loader.start();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      return { errors: [{ text: error.message }] };
    }
  });
  build.onLoad({ filter: loadFilter(skipsPackages(options, session.root)), namespace: "file" }, (args) =>
    loader.load(args),
  );
  build.onEnd(async (result) => {
    if (result.errors.length > 0) return undefined;
    const unseen = position === 0 ? undefined : await loader.findUnseen(result);
    if (unseen?.errors.length) return toEsbuild(unseen);
    return config.write === false ? undefined : toEsbuild(await afterWrite(session));
  });
}

export const esbuildPlugin = (options: PluginOptions): UnpluginOptions => ({
  name: NAME,
  esbuild: { setup: (build) => setup(options, build) },
});
