// Refuses directives in the files of CSS `@import`, Sass `@use` and Less `@import`, which Vite reads past every
// plugin. The only trace is that the plugin which inlines them asks to watch them, so that is where they are caught.
import type { Plugin } from "vite";
import { isStyle, languageOf } from "../../conditionals/languages.ts";
import { deliver, unsupportedHost } from "../../transform/build-error.ts";
import { fileOf, VERBATIM_QUERY } from "../../transform/files.ts";
import { findBypassed, type Bypass } from "../bypass.ts";
import { handlerOf, withHandler, type Hook } from "../wrap-hook.ts";
import type { Environments } from "./environments.ts";

const INLINED: Bypass = {
  cause: "Vite inlines a style sheet's @import and @use without showing them to plugins",
  help: "Import this file from a script, or move the #if to the style sheet that imports it.",
};

/** Besides Vite's own, these compile style sheets by themselves. */
const INLINES_STYLES =
  /^(?:vite:css$|astro:build$|vite-plugin-svelte(?::preprocess)?$|@tailwindcss\/vite:generate)/;

/** A plugin may serve several configurations in turn, and is wrapped once. */
const guarded = new WeakMap<Plugin, Environments>();

function guard(plugin: Plugin, hook: Hook, idAt: number): Hook {
  const handler = handlerOf(hook);
  return withHandler(hook, async function (...args) {
    const id = args[idAt] as string;
    const inlined = new Set<string>();
    const addWatchFile = (file: string): void => {
      if (isStyle(languageOf(file)) && fileOf(file) !== fileOf(id)) inlined.add(file);
      (this as { addWatchFile(file: string): void }).addWatchFile(file);
    };
    const spy = new Proxy(this, {
      get(context, key) {
        const value: unknown = key === "addWatchFile" ? addWatchFile : Reflect.get(context, key);
        return typeof value === "function" ? value.bind(context) : value;
      },
    });
    const result = await handler.apply(spy, args);
    if (inlined.size > 0 && !VERBATIM_QUERY.test(id))
      deliver(await findBypassed(guarded.get(plugin)!.of(this).session, inlined, INLINED), () => undefined);
    return result;
  });
}

export function guardInlinedStyles(plugins: readonly Plugin[], environments: Environments): void {
  if (!plugins.some(({ name, transform }) => name === "vite:css" && transform)) {
    throw unsupportedHost(
      "This version of Vite has no CSS plugin that typefold knows, so imported style sheets could ship unfolded.",
      "Update typefold, or use Vite 5 to 8.",
    );
  }
  for (const plugin of plugins.filter(({ name }) => INLINES_STYLES.test(name))) {
    const hooks = plugin as { transform?: Hook; load?: Hook };
    if (!guarded.has(plugin) && hooks.transform) hooks.transform = guard(plugin, hooks.transform, 1);
    if (!guarded.has(plugin) && hooks.load && plugin.name === "astro:build")
      hooks.load = guard(plugin, hooks.load, 0);
    guarded.set(plugin, environments);
  }
}
