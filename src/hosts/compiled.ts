// Folds the markers in the JavaScript that other plugins made of a file, whatever its extension.
import { isStyle, languageOf } from "../conditionals/languages.ts";
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import { isFile } from "../source/text-file.ts";
import { BuildError } from "../transform/build-error.ts";
import {
  DATA_ID,
  fileOf,
  IMPORTS_MARKERS,
  MAY_NEED_WORK,
  needsCompiling,
  VERBATIM_QUERY,
  type HostModule,
} from "../transform/files.ts";
import type { PluginSession, TransformOutcome } from "../transform/session.ts";
import { markedSource, notFolded, type Bypass } from "./bypass.ts";

/** A compiler may drop comments or move them, so directives in its output cannot be trusted. */
const COMPILED_FIRST: Bypass = {
  cause: "typefold can read it only once another plugin has compiled it",
  help: "Use flag(), or put the #if around the import of this file. If the comment is no directive, name the file in `exclude`.",
};

/** The module for compiled text that should be folded. `type` is what the bundler takes the text for. */
export function compiledModule(
  session: PluginSession,
  id: string,
  type: string = "js",
): HostModule | undefined {
  const file = fileOf(id);
  const language = languageOf(file);
  if (!/^[jt]sx?$/.test(type) || id.startsWith("\0") || VERBATIM_QUERY.test(id) || DATA_ID.test(id))
    return undefined;
  if (isStyle(language) || !session.includes(file) || !isFile(file)) return undefined;
  // Vue hands each import of a script to its template, a marker that has been folded already too.
  if (language === "vue" && IMPORTS_MARKERS.test(markedSource(session, file) ?? "")) return undefined;
  return { file, language: type === "ts" || language === "ts" ? "ts" : "jsx", isCompiled: true };
}

/** Undefined if there is nothing to fold. Throws if the file has directives that can no longer be applied. */
export async function foldCompiled(
  session: PluginSession,
  code: string,
  module: HostModule,
  resolve: HostResolve,
): Promise<TransformOutcome | undefined> {
  const { file } = module;
  // MDX is the one language that is folded before it is compiled and read only afterwards.
  const wasFolded = languageOf(file) && (!needsCompiling(file) || session.directivesSeen.has(file));
  const source = wasFolded ? undefined : markedSource(session, file);
  if (source !== undefined && source !== code.replace(/^\uFEFF/, "")) {
    const offset = (await import("../transform/unfolded.ts")).findConditional(source, file);
    if (offset !== undefined) {
      const { errors } = session.describe([notFolded(session, { file, source, offset }, COMPILED_FIRST)]);
      throw new BuildError(errors[0]!);
    }
  }
  if (needsCompiling(file)) session.compiledScripts.set(file, code);
  return MAY_NEED_WORK.test(code) ? session.transform(code, module, resolve) : undefined;
}
