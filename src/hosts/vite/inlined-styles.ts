// Vite reads the files of CSS `@import`, Sass `@use` and Less `@import` from disk, past every plugin. The
// only trace is that its CSS plugin asks to watch them, so that is where they are caught.
import type { Plugin, Rolldown } from "vite";
import { isStyle, languageOf } from "../../conditionals/languages.ts";
import { BuildError, deliver } from "../../transform/build-error.ts";
import { findBypassed, type Bypass } from "../bypass.ts";
import type { SessionOf } from "./sessions.ts";

const INLINED: Bypass = {
  cause: "Vite inlines a style sheet's @import and @use without showing them to plugins",
  cure: "Import this file from a script, or move the #if to the style sheet that imports it.",
  isSound: () => false,
};

export function guardInlinedStyles(plugins: readonly Plugin[], sessionOf: SessionOf): void {
  const hook = plugins.find(({ name }) => name === "vite:css")?.transform;
  if (typeof hook !== "object")
    throw new BuildError("This version of Vite is not supported: its CSS plugin was not found.");
  const { handler } = hook;
  hook.handler = async function (...args) {
    const inlined = new Set<string>();
    const addWatchFile = (file: string): void => {
      if (isStyle(languageOf(file))) inlined.add(file);
      this.addWatchFile(file);
    };
    const spy = new Proxy(this, {
      get(context, key) {
        const value: unknown = key === "addWatchFile" ? addWatchFile : Reflect.get(context, key);
        return typeof value === "function" ? value.bind(context) : value;
      },
    }) as Rolldown.TransformPluginContext;
    const result = await handler.apply(spy, args);
    inlined.delete(args[1].replace(/\?.*$/s, ""));
    if (inlined.size > 0)
      deliver(await findBypassed(sessionOf(this.environment), inlined, INLINED), () => undefined);
    return result;
  };
}
