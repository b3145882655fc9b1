// webpack and rspack, whose plugin interfaces are the same.
import fs from "node:fs";
import path from "node:path";
import type { UnpluginBuildContext, UnpluginContext, UnpluginContextMeta, UnpluginOptions } from "unplugin";
import type { Compilation, Compiler, LoaderContext, NormalModule, RuleSetRule } from "webpack";
import type { PluginOptions } from "../../config/options.ts";
import type { Dependencies } from "../../precompile/dependencies.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { afterWrite } from "../after-write.ts";
import { deliver, type Messages } from "../../transform/build-error.ts";
import { fileOf, hookFilter, MAY_NEED_WORK, wholeFile } from "../../transform/files.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { PluginSession } from "../../transform/session.ts";
import { foldPages, keepTemplateLoader } from "./html-templates.ts";
import { addLoaderToInlineRequests, findInlinedStyles } from "./imported-styles.ts";
import { lowerAssets } from "./lower-assets.ts";
import { UnusedExports } from "./unused-exports.ts";
import { keepVuePartsApart } from "./vue.ts";

const PAGE = /\.html?(?:$|\?)/;

function createSession(options: PluginOptions, { options: config, context }: Compiler): PluginSession {
  const plugins = config.plugins as { definitions?: object; _args?: object[] }[];
  const definitions = plugins.map((plugin) =>
    plugin?.constructor.name === "DefinePlugin" ? (plugin.definitions ?? plugin._args?.[0]) : {},
  );
  const { importMetaEnv, nodeEnv: defined } = readReplacements(
    Object.assign({}, ...definitions) as Record<string, unknown>,
  );
  // Plugins are applied before the defaults are.
  const mode = config.mode === "none" ? undefined : (config.mode ?? "production");
  return new PluginSession(options, {
    root: context,
    symbols: modeSymbols(mode, defined ?? (config.optimization.nodeEnv || mode)),
    importMetaEnv,
  });
}

const resolverOf =
  (compiler: Compiler): HostResolve =>
  (specifier, importer) =>
    new Promise((resolve) => {
      const resolver = compiler.resolverFactory.get("normal", { dependencyType: "esm" });
      resolver.resolve({}, path.dirname(importer), specifier, {}, (_, found) =>
        resolve(found ? found.replace(/[\0\u200b]#/g, "#") : undefined),
      ); // oxlint-disable-line no-control-regex
    });

function watch(
  { files, folders }: Dependencies,
  file: (path: string) => void,
  folder: (path: string) => void,
  missing: (path: string) => void,
): void {
  for (const each of files) (fs.existsSync(each) ? file : missing)(each);
  for (const each of folders) (fs.existsSync(each) ? folder : missing)(each);
}

function report({ errors, warnings }: Messages, compilation: Compilation): void {
  const { WebpackError } = compilation.compiler.webpack;
  compilation.errors.push(...errors.map((message) => new WebpackError(message)));
  compilation.warnings.push(...warnings.map((message) => new WebpackError(message)));
}

async function checkCalls(
  compiler: Compiler,
  compilation: Compilation,
  session: PluginSession,
): Promise<void> {
  const modules = ([...compilation.modules] as NormalModule[]).filter(
    ({ resource }) => resource && wholeFile(resource),
  );
  const fileIn = ({ resource }: NormalModule): string => fileOf(resource.replace(/[\0\u200b]#/g, "#")); // oxlint-disable-line no-control-regex
  const entries = modules.filter((module) => !compilation.moduleGraph.getIssuer(module));
  const result = await session.checkCalls(modules.map(fileIn), entries.map(fileIn), resolverOf(compiler));
  const { fileDependencies, contextDependencies, missingDependencies } = compilation;
  watch(
    result.dependencies,
    (file) => fileDependencies.add(file),
    (folder) => contextDependencies.add(folder),
    (file) => missingDependencies.add(file),
  );
  report(result, compilation);
}

const instances = new WeakMap<Compiler, number>();

export function webpackPlugins(options: PluginOptions, meta: UnpluginContextMeta): UnpluginOptions[] {
  const isRspack = meta.framework === "rspack";
  const { compiler } = Reflect.get(meta, meta.framework) as { compiler: Compiler };
  // The loader finds its options by this name, so two instances must not share it.
  instances.set(compiler, (instances.get(compiler) ?? 0) + 1);
  const name = `typefold-${instances.get(compiler)}`;
  const session = createSession(options, compiler);
  const readAtBuildTime = new Set<string>();
  const { mode = "production", optimization } = compiler.options;
  const isShippedWhole = mode !== "development" && !(optimization.minimize ?? mode === "production");
  const unused = isShippedWhole ? new UnusedExports() : undefined;
  const cache = compiler.options.cache as { type?: string; version?: string } | false | undefined;
  const isOnDisk = Boolean(cache && cache.type !== "memory");
  if (cache && isOnDisk) cache.version = `${cache.version ?? ""}|typefold-${session.fingerprint}`;

  async function handler(
    this: UnpluginBuildContext & UnpluginContext,
    source: string,
    id: string,
  ): Promise<{ code: string; map: object | null } | undefined> {
    const loader = (this.getNativeBuildContext!() as { loaderContext: LoaderContext<unknown> }).loaderContext;
    if (PAGE.test(id)) keepTemplateLoader(loader);
    const module = wholeFile(id);
    if (!module || !session.includes(module.file)) return undefined;
    const unusedExports = unused?.toRemove.get(module.file);
    if (!unusedExports && !MAY_NEED_WORK.test(source)) return undefined;
    const result = await session.transform(source, { ...module, unusedExports }, resolverOf(compiler));
    unused?.dropped.set(module.file, result.droppedImports);
    for (const file of result.dependencies.files) readAtBuildTime.add(file);
    const { dependencies } = result;
    watch(
      dependencies.add({ files: session.settings.files }),
      loader.addDependency,
      loader.addContextDependency,
      loader.addMissingDependency,
    );
    // A value can come from the clock, the environment or a subprocess, which no cache key covers.
    // Blocks and style sheets must be seen by each process, for the checks at the end of the build.
    const isVolatile =
      result.ranCode || result.hasBlocks || session.settings.config.env || /css/.test(module.language);
    if ((isOnDisk && isVolatile) || unusedExports) loader.cacheable(false);
    deliver(result, (message) => loader.emitWarning(Object.assign(new Error(message), { hideStack: true })));
    return result.code === source
      ? undefined
      : { code: result.code, map: (loader.sourceMap && (await result.sourceMap())) || null };
  }

  /** unplugin has just added a rule that asks a function about every module. A fixed rule is matched natively. */
  function narrowRule(filter: { include: RegExp; exclude: RegExp[] }, code?: RegExp): string {
    const rule = compiler.options.module.rules[0] as RuleSetRule;
    const [use] = (rule.use as (data: object) => { loader: string; ident: string }[])({ resource: "/any" });
    const [query, ...places] = filter.exclude;
    Object.assign(rule, {
      test: filter.include,
      resourceQuery: { not: query },
      use: [{ ...use, ...(isRspack && code && { codeFilter: code }) }],
    });
    if (filter.include !== PAGE) rule.exclude = [PAGE, ...places];
    else if (places[0]) rule.exclude = places;
    return `${use!.loader}??${use!.ident}`;
  }

  const { id, code: marked } = hookFilter(options);
  // A helper whose exports go has no marker.
  const code = unused ? undefined : marked;
  const setUp = (): void => {
    addLoaderToInlineRequests(compiler, narrowRule({ include: id.include[0]!, exclude: id.exclude }, code));
    compiler.hooks.afterPlugins.tap(name, keepVuePartsApart);
    compiler.hooks.thisCompilation.tap(name, (compilation) => {
      try {
        session.startBuild();
      } catch (error) {
        // Reported, not thrown, so that a watcher lives on.
        return report({ errors: [(error as Error).message], warnings: [] }, compilation);
      }
      for (const file of session.settings.files.filter((each) => fs.existsSync(each)))
        compilation.fileDependencies.add(file);
      foldPages(compiler, compilation, session);
      lowerAssets(compiler, compilation, session);
      compilation.hooks.finishModules.tapPromise(name, async () => {
        if (session.hasBlocks) await checkCalls(compiler, compilation, session);
      });
    });
    compiler.hooks.finishMake.tapPromise(name, async (compilation) => {
      if (compilation.compiler === compiler) await unused?.remove(compilation, resolverOf(compiler));
    });
    compiler.hooks.afterCompile.tapPromise(name, async (compilation) => {
      if (compilation.compiler === compiler && compilation.errors.length === 0)
        report(await findInlinedStyles(compilation, session, readAtBuildTime), compilation);
    });
    compiler.hooks.afterEmit.tapPromise(name, async (compilation) => {
      if ((options.declarations || options.portability) && compilation.errors.length === 0)
        report(await afterWrite(session), compilation);
    });
  };
  const setUpPages = (): void => void narrowRule({ include: PAGE, exclude: id.exclude });
  return [
    { name, enforce: "pre", transform: { filter: { code }, handler }, webpack: setUp, rspack: setUp },
    {
      name: `${name}-pages`,
      enforce: "pre",
      transform: { handler },
      webpack: setUpPages,
      rspack: setUpPages,
    },
  ] as UnpluginOptions[];
}
