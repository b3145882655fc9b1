import { hash } from "node:crypto";
import type { PluginContext } from "rollup";
import type { Environment, Plugin, Rolldown } from "vite";
import type { PluginOptions } from "../../config/options.ts";
import { toPosix } from "../../source/paths.ts";
import { skipsPackages } from "../../transform/files.ts";
import { finishRollupBuild, resolverOf, rollupHooks, startRollupBuild, watchAll } from "../rollup/hooks.ts";
import type { PluginSession } from "../../transform/session.ts";
import { dependencyScanPlugin } from "./dependency-scan.ts";
import { Dependents, devResolver, devServerPlugins } from "./dev-server.ts";
import { guardInlinedStyles } from "./inlined-styles.ts";
import { createViteSession, environmentOf, viteSessions, type SessionOf } from "./sessions.ts";
import { keepVuePartsApart, vueDevPlugin, vueUpdatePlugin } from "./vue.ts";

const asRollup = (context: object): PluginContext => context as PluginContext;

/** What a worker's build needs as well as the main one. */
function foldingPlugin(options: PluginOptions, sessionOf: SessionOf, dependents: Dependents): Plugin {
  const { buildEnd, ...hooks } = rollupHooks(options, {
    session: (context) => sessionOf(environmentOf(context)),
    resolver(context) {
      const environment = environmentOf(context);
      return environment.mode === "dev" && "pluginContainer" in environment && !environment.config.isBundled
        ? devResolver(environment)
        : resolverOf(context);
    },
    watch(context, dependencies, id) {
      if (environmentOf(context).config.isBundled) watchAll(context, dependencies);
      else dependents.record(context as unknown as Rolldown.PluginContext, id!, dependencies);
    },
    wantsSourceMap(context) {
      const { config } = environmentOf(context);
      return config.command === "serve" || Boolean(config.build.sourcemap);
    },
    mayBeBypassed: (context) =>
      environmentOf(context).plugins.some(
        ({ name, load }) => load && !/^(?:vite|builtin|native)[:-]/.test(name),
      ),
  }) as Omit<Plugin, "name">;
  return {
    name: "typefold",
    enforce: "pre",
    ...hooks,
    configResolved({ plugins }) {
      guardInlinedStyles(plugins, sessionOf);
      keepVuePartsApart(plugins);
    },
    buildStart() {
      if (this.environment.config.isBundled) startRollupBuild(asRollup(this), sessionOf(this.environment));
    },
    buildEnd(...args) {
      if (this.environment.config.isBundled)
        return (buildEnd as (...all: typeof args) => Promise<void>).apply(this, args);
      return sessionOf(this.environment).reset();
    },
  };
}

function configuringPlugin(options: PluginOptions, sessionOf: SessionOf, dependents: Dependents): Plugin {
  const forScans = new Map<boolean, PluginSession>();
  const written = new WeakSet<Environment>();
  return {
    name: "typefold:configure",
    config: () => ({ worker: { plugins: () => [foldingPlugin(options, sessionOf, dependents)] } }),
    configEnvironment(name, { consumer }) {
      const isServer = consumer ? consumer === "server" : name !== "client";
      return {
        optimizeDeps: { rolldownOptions: { plugins: [dependencyScanPlugin(() => forScans.get(isServer)!)] } },
      };
    },
    configResolved(config) {
      for (const isServer of [false, true])
        forScans.set(isServer, createViteSession(options, config, isServer));
      if (config.command !== "serve") return;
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
    writeBundle() {
      written.add(this.environment);
    },
    // After every format of a library is written.
    closeBundle() {
      return written.delete(this.environment)
        ? finishRollupBuild(asRollup(this), sessionOf(this.environment))
        : undefined;
    },
  };
}

export function vitePlugins(options: PluginOptions): Plugin[] {
  const sessionOf = viteSessions(options);
  const dependents = new Dependents();
  return [
    foldingPlugin(options, sessionOf, dependents),
    configuringPlugin(options, sessionOf, dependents),
    vueDevPlugin(sessionOf, dependents),
    vueUpdatePlugin(sessionOf),
    ...devServerPlugins(sessionOf, dependents),
  ];
}
