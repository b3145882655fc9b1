// Notes the `onLoad` callbacks of later plugins, so that typefold can ask them itself. In esbuild the first
// callback that answers is the only one, and typefold must not switch those plugins off for the files that it folds.
import type { OnLoadArgs, OnLoadOptions, OnLoadResult, Plugin, PluginBuild } from "esbuild";

type Callback = Parameters<PluginBuild["onLoad"]>[1];

export type LoadByOthers = (args: OnLoadArgs) => Promise<OnLoadResult | undefined>;

/** Call it during setup, before the `later` plugins are set up. */
export function noteLaterLoaders(later: readonly Plugin[], own: PluginBuild): LoadByOthers {
  const loaders: [OnLoadOptions, Callback][] = [];
  for (const plugin of later) {
    const { setup } = plugin;
    // One plugin object can serve several builds, so this steps aside after one call.
    Reflect.set(plugin, "setup", (build: PluginBuild) => {
      if (build.initialOptions !== own.initialOptions) return setup(build);
      plugin.setup = setup;
      const onLoad: PluginBuild["onLoad"] = (options, callback) => {
        loaders.push([options, callback]);
        build.onLoad(options, callback);
      };
      return setup({ ...build, onLoad });
    });
  }
  return async (args) => {
    for (const [{ filter, namespace }, callback] of loaders) {
      const result =
        (!namespace || namespace === args.namespace) && args.path.search(filter) >= 0
          ? await callback(args)
          : undefined;
      if (result?.contents !== undefined || result?.errors?.length) return result;
    }
    return undefined;
  };
}
