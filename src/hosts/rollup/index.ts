// Rollup and Rolldown.
import type { Plugin } from "rollup";
import type { PluginOptions } from "../../config/options.ts";
import { modeSymbols, readReplacements } from "../../transform/host-symbols.ts";
import { finishRollupBuild, resolverOf, rollupHooks, startRollupBuild, watchAll } from "./hooks.ts";
import { PluginSession } from "../../transform/session.ts";
import { pluginsWithOwnParts, type Components } from "../vue-parts.ts";

/** The options that only Rolldown has. */
interface RolldownInput {
  cwd?: string;
  transform?: { define?: Record<string, string> };
}

export function rollupPlugin(options: PluginOptions): Plugin {
  let session: PluginSession;
  let sessionKey: string | undefined;
  let hasLoaders = false;
  let previous: string | undefined;
  let current: string | undefined;
  const components: Components = { texts: new Map(), isLive: false };

  return {
    name: "typefold",
    ...rollupHooks(options, {
      session: () => session,
      resolver: resolverOf,
      watch: watchAll,
      wantsSourceMap: () => true,
      mayBeBypassed: () => hasLoaders,
    }),

    async options(input) {
      const { cwd = process.cwd(), transform } = input as RolldownInput;
      const { nodeEnv, importMetaEnv } = readReplacements(transform?.define);
      const host = { root: cwd, symbols: modeSymbols(nodeEnv), importMetaEnv };
      if (sessionKey !== (sessionKey = JSON.stringify(host))) session = new PluginSession(options, host);
      const plugins = await pluginsWithOwnParts(input.plugins, components);
      return plugins && { ...input, plugins: plugins as Plugin[] };
    },

    buildStart({ plugins }) {
      hasLoaders = plugins?.some((plugin) => plugin.load) ?? true;
      startRollupBuild(this, session);
      [previous, current] = [current, session.fingerprint];
    },

    // A cache from another build may hold other symbols, and values that no watcher has kept fresh.
    shouldTransformCachedModule({ meta }) {
      return (
        (meta["typefold"] &&
          !(this.meta.watchMode && previous === current && !session.settings.config.env)) ||
        undefined
      );
    },

    // Not closeBundle, which never comes if the caller forgets to close.
    writeBundle: {
      order: "post",
      sequential: true,
      handler() {
        return finishRollupBuild(this, session);
      },
    },
  };
}
