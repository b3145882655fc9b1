// The plugin for webpack and rspack, whose plugin interfaces are the same.
import fs from "node:fs";
import path from "node:path";
import { createRspackPlugin, createWebpackPlugin } from "unplugin";
import type { UnpluginBuildContext, UnpluginContextMeta, UnpluginOptions } from "unplugin";
import type { Compilation, Compiler, LoaderContext, NormalModule } from "webpack";
import { isStyle } from "../../conditionals/languages.ts";
import type { PluginOptions } from "../../config/options.ts";
import type { Dependencies } from "../../precompile/dependencies.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { afterWrite } from "../after-write.ts";
import { deliver, unsupportedHost, type Messages } from "../../transform/build-error.ts";
import { hookFilter, MAY_NEED_WORK, needsCompiling, wholeFile } from "../../transform/files.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { jsxSettingsIn, webpackDefine } from "../build-settings.ts";
import { PluginSession, type TransformOutcome } from "../../transform/session.ts";
import { foldPages, keepTemplateLoader } from "./html-templates.ts";
import { unmatchedInBuild, unmatchedOnDisk } from "../../transform/unmatched-include.ts";
import { compiledModule, foldCompiled } from "../compiled.ts";
import type { Framework } from "../framework.ts";
import { findInlinedStyles, MarkerImporters, resourceOf, unescapePath } from "./missed-files.ts";
import {
  addLoaderToInlineRequests,
  compiledRule,
  COPYING_LOADER,
  narrowRule,
  PAGE,
  pageRule,
  sourceRule,
} from "./rules.ts";
import { lowerAssets } from "./lower-assets.ts";
import { UnusedExports } from "./unused-exports.ts";
import { keepVuePartsApart } from "./vue.ts";

function createSession(
  options: PluginOptions,
  { options: config, context }: Compiler,
  framework?: Framework,
): PluginSession {
  const plugins = config.plugins as { definitions?: object; _args?: object[] }[];
  const definitions = plugins.map((plugin) =>
    plugin?.constructor.name === "DefinePlugin" ? (plugin.definitions ?? plugin._args?.[0]) : {},
  );
  const replacements = Object.assign({}, ...definitions) as Record<string, unknown>;
  const { importMetaEnv, nodeEnv: defined } = readReplacements(replacements);
  // Plugins are applied before the defaults are.
  const mode = config.mode === "none" ? undefined : (config.mode ?? "production");
  return new PluginSession(options, {
    root: framework?.root ?? context,
    symbols: {
      ...modeSymbols(mode, defined ?? (config.optimization.nodeEnv || mode)),
      ...framework?.symbols,
    },
    importMetaEnv,
    define: webpackDefine(replacements),
    jsx: jsxSettingsIn(config.module.rules),
    build: { group: context, part: JSON.stringify([config.name, config.target, config.entry]) },
  });
}

const resolverOf =
  (compiler: Compiler): HostResolve =>
  (specifier, importer) =>
    new Promise((resolve) => {
      const resolver = compiler.resolverFactory.get("normal", { dependencyType: "esm" });
      resolver.resolve({}, path.dirname(importer), specifier, {}, (_, found) =>
        resolve(found ? unescapePath(found) : undefined),
      );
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
  const modules = ([...compilation.modules] as NormalModule[]).filter(({ resource }) => resource);
  // A module from the disk cache has passed no loader in this process.
  for (const module of modules) {
    const file = resourceOf(module);
    if (needsCompiling(file) && module.type.startsWith("javascript/") && session.includes(file))
      session.compiledScripts.set(file, String(module.originalSource()?.source() ?? ""));
  }
  const callers = (some: NormalModule[]): string[] =>
    some.flatMap(({ resource }) => session.callerOf(unescapePath(resource)) ?? []);
  const entries = modules.filter((module) => !compilation.moduleGraph.getIssuer(module));
  const result = await session.checkCalls(callers(modules), callers(entries), resolverOf(compiler));
  const { fileDependencies, contextDependencies, missingDependencies } = compilation;
  watch(
    result.dependencies,
    (file) => fileDependencies.add(file),
    (folder) => contextDependencies.add(folder),
    (file) => missingDependencies.add(file),
  );
  report(result, compilation);
}

type LoaderResult = { code: string; map: object | null } | undefined;

const loaderOf = (context: UnpluginBuildContext): LoaderContext<unknown> =>
  (context.getNativeBuildContext!() as { loaderContext: LoaderContext<unknown> }).loaderContext;

const instances = new WeakMap<Compiler, number>();

function webpackPlugins(
  options: PluginOptions,
  meta: UnpluginContextMeta,
  framework?: Framework,
): UnpluginOptions[] {
  const isRspack = meta.framework === "rspack";
  const { compiler } = Reflect.get(meta, meta.framework) as { compiler: Compiler };
  if (!compiler.webpack)
    throw unsupportedHost("webpack 4 lacks hooks that typefold needs.", "Use webpack 5.");
  // The loader finds its options by this name, so two instances must not share it.
  instances.set(compiler, (instances.get(compiler) ?? 0) + 1);
  const name = `typefold-${instances.get(compiler)}`;
  const session = createSession(options, compiler, framework);
  const { mode = "production", optimization } = compiler.options;
  const isShippedWhole = mode !== "development" && !(optimization.minimize ?? mode === "production");
  const unused = isShippedWhole ? new UnusedExports() : undefined;
  const cache = compiler.options.cache as { type?: string; version?: string } | false | undefined;
  const isOnDisk = Boolean(cache && cache.type !== "memory");
  if (cache && isOnDisk) cache.version = `${cache.version ?? ""}|typefold-${session.fingerprint}`;

  /** Reports a transform's messages and dependencies, and gives its result as unplugin takes it. */
  async function finish(
    loader: LoaderContext<unknown>,
    source: string,
    result: TransformOutcome,
    mustRunAgain: boolean,
  ): Promise<LoaderResult> {
    const { dependencies } = result;
    watch(
      dependencies.add({ files: session.settings.files }),
      loader.addDependency,
      loader.addContextDependency,
      loader.addMissingDependency,
    );
    // A value can come from the clock, the environment or a subprocess, which no cache key covers.
    // Blocks must be seen by each process, for the checks at the end of the build.
    const isVolatile = result.ranCode || result.hasBlocks || session.settings.config.env;
    if ((isOnDisk && isVolatile) || mustRunAgain) loader.cacheable(false);
    deliver(result, (message) => loader.emitWarning(Object.assign(new Error(message), { hideStack: true })));
    return result.code === source
      ? undefined
      : { code: result.code, map: (loader.sourceMap && (await result.sourceMap())) || null };
  }

  async function foldSource(this: UnpluginBuildContext, source: string, id: string): Promise<LoaderResult> {
    const loader = loaderOf(this);
    if (PAGE.test(id)) keepTemplateLoader(loader);
    const module = wholeFile(id);
    if (!module || !session.includes(module.file)) return undefined;
    const unusedExports = unused?.toRemove.get(module.file);
    if (!unusedExports && !MAY_NEED_WORK.test(source)) return undefined;
    const result = await session.transform(source, { ...module, unusedExports }, resolverOf(compiler));
    unused?.dropped.set(module.file, result.droppedImports);
    // The search for inlined style sheets must know which ones this process has folded.
    return finish(loader, source, result, Boolean(unusedExports) || (isOnDisk && isStyle(module.language)));
  }

  async function foldOutput(this: UnpluginBuildContext, code: string, id: string): Promise<LoaderResult> {
    const loader = loaderOf(this);
    const isScript =
      loader._module?.type.startsWith("javascript/") &&
      !loader.loaders.some((each) => COPYING_LOADER.test(each.path));
    const module = isScript ? compiledModule(session, id) : undefined;
    if (!module) return undefined;
    const result = await foldCompiled(session, code, module, resolverOf(compiler));
    return result && finish(loader, code, result, false);
  }

  async function checkModules(compilation: Compilation): Promise<void> {
    report(await importers.findUnfolded(compilation, session), compilation);
    report(await findInlinedStyles(compilation, session), compilation);
    if (!options.include) return;
    const unmatched = framework
      ? await unmatchedOnDisk(session)
      : unmatchedInBuild(session, compilation.fileDependencies);
    report(unmatched, compilation);
  }

  // A helper that is built again without its unused exports has no marker.
  const code = unused ? undefined : hookFilter(options).code;
  const importers = new MarkerImporters(compiler);
  const setUp = (): void => {
    addLoaderToInlineRequests(
      compiler,
      narrowRule(compiler, name, sourceRule(options), isRspack ? code : undefined),
    );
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
        await checkModules(compilation);
    });
    compiler.hooks.afterEmit.tapPromise(name, async (compilation) => {
      if ((options.declarations || options.portability) && compilation.errors.length === 0)
        report(await afterWrite(session), compilation);
    });
  };
  const setUpPages = (): void => void narrowRule(compiler, `${name}-pages`, pageRule(options));
  const setUpCompiled = (): void => void narrowRule(compiler, `${name}-compiled`, compiledRule(options));
  const plugin = (suffix: string, enforce: string, transform: object, apply: () => void): UnpluginOptions =>
    ({ name: name + suffix, enforce, transform, webpack: apply, rspack: apply }) as UnpluginOptions;
  return [
    plugin("", "pre", { filter: { code }, handler: foldSource }, setUp),
    plugin("-pages", "pre", { handler: foldSource }, setUpPages),
    plugin("-compiled", "post", { handler: foldOutput }, setUpCompiled),
  ];
}

export const webpackPlugin = (
  options: PluginOptions,
  framework?: Framework,
): { apply(compiler: unknown): void } => ({
  apply(compiler) {
    const create = (compiler as { rspack?: unknown }).rspack ? createRspackPlugin : createWebpackPlugin;
    create((_: undefined, meta) => webpackPlugins(options, meta, framework))(undefined).apply(
      compiler as never,
    );
  },
});
