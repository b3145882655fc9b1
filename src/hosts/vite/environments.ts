// Keeps the plugin's state for each of Vite's environments, and stands in for them in Vite 5, which has none.
import type { PluginContext } from "rollup";
import type { DevEnvironment, Environment, ResolvedConfig, ViteDevServer } from "vite";
import type { PluginOptions } from "../../config/options.ts";
import type { HostSettings } from "../../precompile/context.ts";
import type { Dependencies } from "../../precompile/dependencies.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { fileOf } from "../../transform/files.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { PluginSession } from "../../transform/session.ts";
import { resolverOf, watchAll, type RollupBuild } from "../rollup/hooks.ts";
import { jsxSettings, metadataByOxc, viteDefine } from "../build-settings.ts";
import type { Framework } from "../framework.ts";
import { Dependents } from "./dependents.ts";

/** Vite's own plugins with a `load` hook. None of them changes the text of a source file. */
const OWN_LOADERS =
  /^(?:builtin:|native:|commonjs$|typefold|vite:(?:asset|build-import-analysis|bundled-dev-client-imports|css|data-uri|dynamic-import-vars|html-inline-proxy|load-fallback|modulepreload-polyfill|optimized-deps|resolve|wasm-fallback|wasm-helper|worker)$)/;

/** The part of an environment that the plugin uses. Only a dev server's has the last two. */
type ViteEnvironment = Pick<Environment, "plugins"> &
  Partial<Pick<DevEnvironment, "moduleGraph" | "pluginContainer">> & { config: ResolvedConfig };

/** The client or a server, in a build or in the dev server. */
export class ViteBuild implements RollupBuild {
  readonly environment: ViteEnvironment;
  readonly session: PluginSession;
  readonly isServer: boolean;
  readonly isBundled: boolean;
  readonly wantsSourceMap: boolean;
  readonly mayBeBypassed: boolean;
  readonly dependents: Dependents = new Dependents();

  constructor(environment: ViteEnvironment, session: PluginSession, isServer: boolean) {
    const { config, plugins } = environment;
    this.environment = environment;
    this.session = session;
    this.isServer = isServer;
    // Only Vite 8 has `isBundled`, since its dev server can bundle too.
    this.isBundled = (config as { isBundled?: boolean }).isBundled ?? config.command === "build";
    this.wantsSourceMap = config.command === "serve" || Boolean(config.build.sourcemap);
    this.mayBeBypassed = plugins.some(
      ({ name, load, transform }) =>
        !OWN_LOADERS.test(name) && (load ?? (typeof transform === "object" && transform.order === "pre")),
    );
  }

  /** `scan` keeps Vite from pre-bundling, for the browser, a package that only the build uses. */
  readonly resolveInServer: HostResolve = async (specifier, importer) => {
    const options = { scan: true, ssr: this.isServer } as object;
    const resolved = await this.environment.pluginContainer?.resolveId(specifier, importer, options);
    return resolved?.id.replace(/\?.*$/s, "");
  };

  resolver(context: PluginContext): HostResolve {
    return this.isBundled || !this.environment.pluginContainer ? resolverOf(context) : this.resolveInServer;
  }

  watch(context: PluginContext, dependencies: Dependencies, reader?: { id: string; step: string }): void {
    if (this.isBundled || !reader) watchAll(context, dependencies);
    else this.dependents.record(reader, dependencies, (file) => context.addWatchFile(file));
  }

  isAsset(code: string, id: string): boolean {
    return this.environment.config.assetsInclude(fileOf(id)) && /^export default ["'_i]/.test(code);
  }
}

/** Vite reads `process.env.NODE_ENV` while it resolves a configuration, and frameworks change it afterwards. */
const nodeEnvs = new WeakMap<ResolvedConfig, string>();

let workers = 0;

function jsxSettingsOf({ oxc, esbuild }: ResolvedConfig): HostSettings["jsx"] {
  return oxc ? { ...jsxSettings(oxc.jsx), inject: oxc.jsxInject } : jsxSettings(esbuild);
}

/** Before version 8, Vite compiles with esbuild, which writes no metadata. */
function decoratorMetadataOf(config: ResolvedConfig): HostSettings["decoratorMetadata"] {
  if (config.oxc) return metadataByOxc("vite", config.root);
  return config.plugins.some(({ name }) => /swc|typescript|babel/.test(name)) ? undefined : "ignored";
}

export class Environments {
  readonly #options: PluginOptions;
  readonly #framework: Framework | undefined;
  readonly #builds = new WeakMap<object, ViteBuild>();
  readonly #servers = new WeakMap<ResolvedConfig, ViteDevServer>();
  /** For Vite 5: the latest configuration, and what stands in for its client and its server. */
  #latest: { config: ResolvedConfig; standIns: Map<boolean, ViteEnvironment> } | undefined;

  constructor(options: PluginOptions, framework: Framework | undefined) {
    this.#options = options;
    this.#framework = framework;
  }

  addConfig(config: ResolvedConfig): void {
    nodeEnvs.set(config, process.env["NODE_ENV"] || config.mode);
    this.#latest = { config, standIns: new Map() };
  }

  addServer(server: ViteDevServer): void {
    this.#servers.set(server.config, server);
  }

  createSession(
    config: ResolvedConfig,
    isServer: boolean,
    top: ResolvedConfig = config,
    part?: string,
  ): PluginSession {
    const defined = readReplacements(config.define);
    const NODE_ENV = defined.nodeEnv ?? nodeEnvs.get(top) ?? process.env["NODE_ENV"] ?? config.mode;
    // DEV and PROD are those of `import.meta.env`, which `define` does not change.
    const symbols = modeSymbols(config.mode, config.isProduction ? "production" : "development");
    return new PluginSession(this.#options, {
      root: this.#framework?.root ?? config.root,
      symbols: { ...symbols, NODE_ENV, SSR: isServer },
      importMetaEnv: { ...config.env, ...defined.importMetaEnv, SSR: isServer },
      define: viteDefine(config.define),
      jsx: jsxSettingsOf(config),
      hasImportGlob: true,
      decoratorMetadata: decoratorMetadataOf(top),
      // Each environment of a build may load the configuration anew, so only the folder tells that they belong together.
      build: part === undefined ? undefined : { group: config.command === "serve" ? top : config.root, part },
    });
  }

  /** The build that a hook was called for. */
  readonly of = (context: object): ViteBuild => {
    const { environment, ssr } = context as { environment?: Environment; ssr?: boolean };
    if (environment) return this.#ofEnvironment(environment);
    const { command, build } = this.#latest!.config;
    return this.#ofVite5(command === "build" ? Boolean(build.ssr) : Boolean(ssr));
  };

  /** All of a dev server's, with the client first. */
  ofServer(server: ViteDevServer): ViteBuild[] {
    if (!server.environments) return [this.#ofVite5(false), this.#ofVite5(true)];
    const { client, ...others } = server.environments;
    return [client, ...Object.values(others)].map((each) => this.#ofEnvironment(each));
  }

  /** The dev server that a hook was called for. */
  serverOf(context: object): ViteDevServer | undefined {
    const { environment } = context as { environment?: Environment };
    return this.#servers.get(environment?.getTopLevelConfig() ?? this.#latest!.config);
  }

  #remembered(environment: ViteEnvironment, isServer: boolean, top: ResolvedConfig): ViteBuild {
    let build = this.#builds.get(environment);
    if (build) return build;
    const part = top.isWorker
      ? `worker ${++workers}`
      : ((environment as { name?: string }).name ?? (isServer ? "ssr" : "client"));
    build = new ViteBuild(environment, this.createSession(environment.config, isServer, top, part), isServer);
    build.dependents.watchPaths = (paths) => void this.#servers.get(top)?.watcher.add(paths);
    this.#builds.set(environment, build);
    return build;
  }

  #ofEnvironment(environment: Environment): ViteBuild {
    const isServer = environment.config.consumer === "server";
    return this.#remembered(environment as ViteEnvironment, isServer, environment.getTopLevelConfig());
  }

  #ofVite5(isServer: boolean): ViteBuild {
    const { config, standIns } = this.#latest!;
    if (!standIns.has(isServer)) {
      const server = (): Partial<DevEnvironment> | undefined =>
        this.#servers.get(config) as object | undefined;
      standIns.set(isServer, {
        config,
        plugins: config.plugins,
        get moduleGraph() {
          return server()?.moduleGraph;
        },
        get pluginContainer() {
          return server()?.pluginContainer;
        },
      });
    }
    return this.#remembered(standIns.get(isServer)!, isServer, config);
  }
}
