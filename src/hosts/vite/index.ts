// Puts together the plugins for Vite 5 to 8.
import { hash } from "node:crypto";
import type { PluginContext } from "rollup";
import type { Plugin, ResolvedConfig, UserConfig } from "vite";
import type { PluginOptions } from "../../config/options.ts";
import { toPosix } from "../../source/paths.ts";
import { deliver, unsupportedHost } from "../../transform/build-error.ts";
import { fileOf, skipsPackages } from "../../transform/files.ts";
import type { PluginSession } from "../../transform/session.ts";
import { noteIncluded, unmatchedInBuild, unmatchedOnDisk } from "../../transform/unmatched-include.ts";
import { afterWrite } from "../after-write.ts";
import { warnOfDeclarationPlugins } from "../rollup/declaration-plugins.ts";
import {
  checkModules,
  compiledTransforms,
  loweringHooks,
  moduleFiles,
  sourceTransform,
  startRollupBuild,
  warnIn,
} from "../rollup/hooks.ts";
import type { Framework } from "../framework.ts";
import { esbuildScanPlugin, rolldownScanPlugin } from "./dependency-scan.ts";
import { devServerPlugins } from "./dev-server.ts";
import { Environments, type ViteBuild } from "./environments.ts";
import { frameworkPlugin } from "./frameworks.ts";
import { guardInlinedStyles } from "./inlined-styles.ts";
import { keepVuePartsApart, vuePlugins } from "./vue.ts";

const INLINE_SCRIPT = /\?(?:astro&type=script|html-proxy).*\.[jt]s$/;

const asRollup = (context: object): PluginContext => context as PluginContext;

/** A framework builds the client and the server apart, so neither build has all of the project's files. */
const isOneOfSeveral = ({ builder, appType }: ResolvedConfig): boolean =>
  builder !== undefined || appType === "custom";

/** What a worker's build needs as well as the main one. */
function foldingPlugins(options: PluginOptions, environments: Environments, framework?: Framework): Plugin[] {
  async function checkInclude(context: PluginContext, { session, environment }: ViteBuild): Promise<void> {
    if (environment.config.isWorker) noteIncluded(session, moduleFiles(context));
    else if (framework ?? isOneOfSeveral(environment.config))
      deliver(await unmatchedOnDisk(session), warnIn(context));
    else deliver(unmatchedInBuild(session, moduleFiles(context)), warnIn(context));
  }

  const main: Plugin = {
    name: "typefold",
    enforce: "pre",
    ...({
      transform: sourceTransform(options, environments.of),
      ...loweringHooks(environments.of),
    } as object),
    configResolved(config) {
      environments.addConfig(config);
      guardInlinedStyles(config.plugins, environments);
      keepVuePartsApart(config.plugins, environments);
    },
    buildStart() {
      const { isBundled, session } = environments.of(this);
      if (isBundled) startRollupBuild(asRollup(this), session);
    },
    async buildEnd(error) {
      const [context, build] = [asRollup(this), environments.of(this)];
      if (!build.isBundled) {
        const server = environments.serverOf(this);
        for (const { session } of server ? environments.ofServer(server) : [build]) session.reset();
      } else if (!error) {
        if (options.include) await checkInclude(context, build);
        await checkModules(context, build);
      }
    },
  };
  // The dev server rewrites imports before the hooks of order "post", and would hide "typefold" from them.
  const late = (apply: "build" | "serve"): Plugin[] =>
    compiledTransforms(options, environments.of, apply === "build" ? "post" : null).map(
      (plugin) => ({ ...plugin, apply, enforce: "post" }) as Plugin,
    );
  // The scripts of a page or an Astro component are modules of their own, whose `comptime` calls need checking.
  const inlineScripts: Plugin = {
    name: "typefold:inline-scripts",
    enforce: "pre",
    transform: {
      filter: { id: INLINE_SCRIPT },
      handler(code, id) {
        const session = INLINE_SCRIPT.test(id) && environments.of(this).session;
        if (session && session.includes(fileOf(id))) session.compiledScripts.set(id, code);
      },
    },
  };
  return [main, inlineScripts, ...late("build"), ...late("serve")];
}

function configuringPlugin(
  options: PluginOptions,
  environments: Environments,
  framework?: Framework,
): Plugin {
  const forScans = new Map<boolean, PluginSession>();
  const written = new WeakSet<ViteBuild>();

  /** `context` is that of a configuration hook, which has none before Vite 7. */
  function scanOptions(context: unknown, isServer: boolean): UserConfig["optimizeDeps"] {
    const session = (): PluginSession => forScans.get(isServer)!;
    return (context as { meta?: { rolldownVersion?: string } } | undefined)?.meta?.rolldownVersion
      ? { rolldownOptions: { plugins: [rolldownScanPlugin(session)] } }
      : { esbuildOptions: { plugins: [esbuildScanPlugin(session)] } as object };
  }

  return {
    name: "typefold:configure",
    config(_, env) {
      if ("ssrBuild" in env && !("isSsrBuild" in env))
        throw unsupportedHost("Vite 4 and older lack hooks that typefold needs.", "Use Vite 5 or newer.");
      const plugins = (): Plugin[] =>
        foldingPlugins(options, new Environments(options, framework), framework);
      return { worker: { plugins } };
    },
    configEnvironment(name, { consumer }) {
      return { optimizeDeps: scanOptions(this, consumer ? consumer === "server" : name !== "client") };
    },
    configResolved(config) {
      if (config.command !== "serve") return;
      for (const isServer of [false, true])
        forScans.set(isServer, environments.createSession(config, isServer));
      // Vite 5 has no `configEnvironment`.
      if (!config.environments) {
        const scan = (config.optimizeDeps.esbuildOptions ??= {}) as { plugins?: unknown[] };
        scan.plugins = [esbuildScanPlugin(() => forScans.get(false)!), ...(scan.plugins ?? [])];
      }
      const { settings, fingerprint } = forScans.get(false)!;
      // The dev server restarts when one of these changes.
      config.configFileDependencies.push(...settings.files.map(toPosix));
      // Vite's cache of scanned and pre-bundled packages goes by the names of plugins, not by their options.
      const own = config.plugins.find(({ name }) => name.startsWith("typefold:configure"));
      const environment =
        settings.config.env && !skipsPackages(options)
          ? hash("sha1", JSON.stringify([...settings.symbols.values]))
          : "";
      if (own) own.name = `typefold:configure:${fingerprint}${environment}`;
    },
    async writeBundle(_, bundle) {
      const build = environments.of(this);
      written.add(build);
      await warnOfDeclarationPlugins(asRollup(this), build, build.environment.plugins, bundle);
    },
    // After every format of a library is written.
    async closeBundle() {
      const build = environments.of(this);
      if (written.delete(build)) deliver(await afterWrite(build.session), warnIn(this));
    },
  };
}

export function vitePlugins(options: PluginOptions, framework?: Framework): Plugin[] {
  const environments = new Environments(options, framework);
  return [
    ...foldingPlugins(options, environments, framework),
    configuringPlugin(options, environments, framework),
    frameworkPlugin(environments),
    ...vuePlugins(environments),
    ...devServerPlugins(environments),
  ];
}
