// Style sheets that other style sheets import, which no rule reaches.
import type { Compilation, Compiler } from "webpack";
import { isStyle, languageOf } from "../../conditionals/languages.ts";
import type { Messages } from "../../transform/build-error.ts";
import { findBypassed, wasTransformedWhole, type Bypass } from "../bypass.ts";
import { fileOf } from "../../transform/files.ts";
import type { PluginSession } from "../../transform/session.ts";

/** css-loader requests an `@import` as `-!css-loader!./a.css`, which switches the rules off. */
export function addLoaderToInlineRequests(compiler: Compiler, loader: string): void {
  const ident = loader.slice(loader.lastIndexOf("??"));
  compiler.hooks.normalModuleFactory.tap("typefold", (factory) => {
    factory.hooks.beforeResolve.tap("typefold", (data) => {
      const { request } = data;
      if (!request.startsWith("-!") || request.includes(`${ident}!`)) return;
      const resourceStart = request.lastIndexOf("!") + 1;
      if (!isStyle(languageOf(fileOf(request.slice(resourceStart))))) return;
      data.request = `${request.slice(0, resourceStart)}${loader}!${request.slice(resourceStart)}`;
    });
  });
}

const INLINED: Bypass = {
  cause: "a loader inlines it without showing it to plugins, as sass-loader does with @use",
  cure: "Import this file from a script, or move the #if to the style sheet that imports it.",
  isSound: wasTransformedWhole,
};

export const findInlinedStyles = (
  compilation: Compilation,
  session: PluginSession,
  readAtBuildTime: ReadonlySet<string>,
): Promise<Messages> =>
  findBypassed(
    session,
    [...compilation.fileDependencies].filter(
      (file) => isStyle(languageOf(file)) && !readAtBuildTime.has(file),
    ),
    INLINED,
  );
