// Finds the files that reach webpack's output without having passed the plugin's loaders.
import path from "node:path";
import type { Compilation, Compiler, NormalModule } from "webpack";
import { isStyle, languageOf } from "../../conditionals/languages.ts";
import { isFile, readText } from "../../source/text-file.ts";
import type { Messages } from "../../transform/build-error.ts";
import { fileOf, IMPORTS_MARKERS } from "../../transform/files.ts";
import type { PluginSession } from "../../transform/session.ts";
import { findBypassed, notFolded, wasTransformedWhole, type Bypass } from "../bypass.ts";

const INLINED: Bypass = {
  cause: "a loader inlines it without showing it to plugins, as sass-loader does with @use",
  help: "Import this file from a script, or move the #if to the style sheet that imports it.",
  wasFolded: wasTransformedWhole,
};
const ENTRY_POINT: Bypass = {
  cause: "it is an entry point, and typefold does not know its extension",
  help: "Import it from a script, and make that the entry point.",
};
const STILL_CALLED: Bypass = {
  cause: "a loader has put a call of flag() or precompile() into it, or has read it from disk",
  help: 'Import the marker from "typefold" in the file itself, and give the file an extension that typefold knows.',
};

/** webpack marks a `#` that is part of a path. */
export const unescapePath = (resource: string): string => resource.replace(/[\0\u200b]#/g, "#"); // oxlint-disable-line no-control-regex

export const resourceOf = ({ resource }: NormalModule): string => fileOf(unescapePath(resource));

export const findInlinedStyles = (compilation: Compilation, session: PluginSession): Promise<Messages> =>
  findBypassed(
    session,
    [...compilation.fileDependencies].filter(
      (file) => isStyle(languageOf(file)) && !session.readAtBuildTime.has(file),
    ),
    INLINED,
  );

/** Notes the modules that still import "typefold" once all loaders have run, and the entry points that got none. */
export class MarkerImporters {
  readonly #files = new Set<string>();
  readonly #entries = new Set<string>();

  constructor(compiler: Compiler) {
    compiler.hooks.normalModuleFactory.tap("typefold", (factory) => {
      factory.hooks.beforeResolve.tap("typefold", ({ request, context, contextInfo }) => {
        if (request === "typefold" && contextInfo.issuer) this.#files.add(fileOf(contextInfo.issuer));
        if (!contextInfo.issuer && !languageOf(fileOf(request)))
          this.#entries.add(path.resolve(context, request));
      });
    });
  }

  async findUnfolded(compilation: Compilation, session: PluginSession): Promise<Messages> {
    const files = new Set([...this.#files].filter((file) => session.includes(file) && isFile(file)));
    const entries = await findBypassed(session, this.#entries, ENTRY_POINT);
    if (files.size === 0 || entries.errors.length > 0) return entries;
    const { callsMarker } = await import("../../transform/unfolded.ts");
    const unfolded = ([...compilation.modules] as NormalModule[])
      .filter((module) => module.resource && files.has(resourceOf(module)))
      .filter((module) => callsMarker(String(module.originalSource()?.source() ?? "")));
    return session.describe(
      [...new Set(unfolded.map(resourceOf))].map((file) => {
        const source = readText(file);
        return notFolded(
          session,
          { file, source, offset: Math.max(source.search(IMPORTS_MARKERS), 0) },
          STILL_CALLED,
        );
      }),
    );
  }
}
