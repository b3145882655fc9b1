// Gives Nuxt the folded text of the pages and plugins whose settings it reads from disk before any build.
import path from "node:path";
import { foldDirectives } from "../../conditionals/directives/fold.ts";
import { languageOf } from "../../conditionals/languages.ts";
import { isInside } from "../../source/paths.ts";
import { deliver } from "../../transform/build-error.ts";
import type { PluginSession } from "../../transform/session.ts";
import { markedSource, notFolded, type Bypass } from "../bypass.ts";
import type { Nuxt, NuxtPage } from "./nuxt.ts";

const READ_FROM_DISK: Bypass = {
  cause: "this version of Nuxt reads definePageMeta in a way that typefold does not know",
  help: "Update typefold, or set `experimental.scanPageMeta` to false.",
};

const filesOf = (pages: readonly NuxtPage[]): string[] =>
  pages.flatMap(({ file, children = [] }) => [...(file ? [path.normalize(file)] : []), ...filesOf(children)]);

export function foldPageMeta(nuxt: Nuxt, session: PluginSession): void {
  const asked = new Set<string>();

  /** Errors are left to the file's own transform. A marker is no literal, so Nuxt leaves it to the build. */
  function foldedText(file: string): string | undefined {
    if (!path.isAbsolute(file) || !languageOf(file) || isInside(nuxt.options.buildDir, file))
      return undefined;
    asked.add(file);
    const source = markedSource(session, file);
    return source && foldDirectives(source, { file, symbols: session.settings.symbols }).code;
  }

  // Nuxt asks `vfs` before it reads such a file. A real entry there would make the file a virtual module.
  const extend = (given: Nuxt["vfs"]): Nuxt["vfs"] =>
    new Proxy(given, {
      get: (texts, key) =>
        typeof key === "string" && !(key in texts)
          ? foldedText(path.normalize(key))
          : Reflect.get(texts, key),
    });
  let vfs = extend(nuxt.vfs);
  // Nuxt replaces it with Nitro's later on.
  Object.defineProperty(nuxt, "vfs", {
    get: () => vfs,
    set(given: Nuxt["vfs"]) {
      vfs = extend(given);
    },
  });

  nuxt.hook("pages:resolved", (pages) => {
    if (!nuxt.options.experimental?.scanPageMeta) return;
    const diagnostics = filesOf(pages).flatMap((file) => {
      const source = asked.has(file) ? undefined : markedSource(session, file);
      const offset = source?.indexOf("definePageMeta") ?? -1;
      return offset < 0 ? [] : notFolded(session, { file, source: source!, offset }, READ_FROM_DISK);
    });
    deliver(session.describe(diagnostics), () => undefined);
  });
}
