// The plugin for Rollup and Rolldown, and for the tools that are built on them, such as tsdown and Nitro.
import type { Plugin } from "rollup";
import type { PluginOptions } from "../../config/options.ts";
import { deliver, ruleMessage } from "../../transform/build-error.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { jsxSettings, metadataByOxc } from "../build-settings.ts";
import { PluginSession } from "../../transform/session.ts";
import { unmatchedInBuild, unmatchedOnDisk } from "../../transform/unmatched-include.ts";
import { afterWrite } from "../after-write.ts";
import type { Framework } from "../framework.ts";
import { hooksWithOwnParts, isVuePlugin, type ComponentTexts } from "../vue-parts.ts";
import { rolldownDtsCheck, warnOfDeclarationPlugins } from "./declaration-plugins.ts";
import {
  checkModules,
  compiledTransforms,
  loweringHooks,
  moduleFiles,
  resolverOf,
  sourceTransform,
  startRollupBuild,
  warnIn,
  watchAll,
  type RollupBuild,
} from "./hooks.ts";

/** The options that only Rolldown has. */
interface RolldownInput {
  cwd?: string;
  transform?: { define?: Record<string, string>; jsx?: unknown };
}

async function flatten(nested: unknown): Promise<unknown[]> {
  const value: unknown = await nested;
  return Array.isArray(value) ? (await Promise.all(value.map(flatten))).flat() : [value];
}

export function rollupPlugin(options: PluginOptions, framework?: Framework): Plugin {
  const build = { wantsSourceMap: true, resolver: resolverOf, watch: watchAll } as RollupBuild;
  const buildOf = (): RollupBuild => build;
  const components: ComponentTexts = { texts: new Map(), isLive: false };
  const transform = sourceTransform(options, buildOf);
  let others: readonly Plugin[] = [];
  let sessionKey: string | undefined;
  let previous: string | undefined;
  let current: string | undefined;

  /** Among hooks of one `order`, the list decides, so the transforms get plugins of their own at its ends. */
  function arranged(plugins: readonly unknown[]): Plugin[] {
    const middle = plugins.map((plugin) => {
      if (isVuePlugin(plugin)) return { ...plugin, ...hooksWithOwnParts(plugin, () => components) };
      const isOwn = (plugin as Plugin | undefined)?.transform === transform;
      return isOwn ? { ...(plugin as Plugin), transform: undefined } : plugin;
    });
    const hasMoved = plugins.some((plugin) => (plugin as Plugin | undefined)?.transform === transform);
    return [
      ...rolldownDtsCheck(plugins, buildOf),
      ...(hasMoved ? [{ name: "typefold", transform }] : []),
      ...(middle as Plugin[]),
      ...compiledTransforms(options, buildOf, "post"),
    ];
  }

  const plugin: Plugin = {
    name: "typefold",
    transform,
    ...loweringHooks(buildOf),

    async options(input) {
      const { cwd = process.cwd(), transform: { define, jsx } = {} } = input as RolldownInput;
      const { nodeEnv, importMetaEnv } = readReplacements(define);
      const host = {
        root: cwd,
        symbols: modeSymbols(nodeEnv),
        importMetaEnv,
        define,
        jsx: jsxSettings(jsx ?? input.jsx),
        decoratorMetadata: "rolldownVersion" in this.meta ? metadataByOxc("rolldown/utils", cwd) : undefined,
        // A watcher's rebuilds are one build, since it keeps the modules that did not change.
        build: this.meta.watchMode ? { group: {}, part: "watch" } : undefined,
        ...framework,
      };
      if (sessionKey !== (sessionKey = JSON.stringify(host)))
        build.session = new PluginSession(options, host);
      others = (await flatten(input.plugins)).filter(Boolean) as Plugin[];
      return { ...input, plugins: arranged(others) };
    },

    buildStart({ plugins }) {
      build.mayBeBypassed = plugins?.some((each) => each.load) ?? true;
      startRollupBuild(this, build.session);
      [previous, current] = [current, build.session.fingerprint];
    },

    // A cache from another build may hold other symbols, and values that no watcher has kept fresh.
    shouldTransformCachedModule({ meta }) {
      const isCurrent = this.meta.watchMode && previous === current && !build.session.settings.config.env;
      return (meta["typefold"] && !isCurrent) || undefined;
    },

    async buildEnd(error) {
      if (error) return;
      const { session } = build;
      if (options.include)
        deliver(
          framework ? await unmatchedOnDisk(session) : unmatchedInBuild(session, moduleFiles(this)),
          warnIn(this),
        );
      await checkModules(this, build);
    },

    // Not closeBundle, which never comes if the caller forgets to close.
    writeBundle: {
      order: "post",
      sequential: true,
      async handler(_, bundle) {
        await warnOfDeclarationPlugins(this, build, others, bundle);
        deliver(await afterWrite(build.session), warnIn(this));
      },
    },
  };

  // Only Vite calls this hook.
  const configResolved = ({ logger }: { logger: Console }): void =>
    logger.warn(
      ruleMessage(
        "unsupported-host",
        "In Vite, typefold's Rollup plugin misses pages, workers and hot updates.",
        'Import the plugin from "typefold/vite".',
      ),
    );
  return Object.assign(plugin, { configResolved });
}
