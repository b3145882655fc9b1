// Some loaders and plugins read a file from disk themselves. Its inactive code must not ship silently.
import { countDirectiveLike } from "../conditionals/directives/directive-names.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { relativePath } from "../source/paths.ts";
import { isFile, readText } from "../source/text-file.ts";
import type { Messages } from "../transform/build-error.ts";
import { MAY_NEED_WORK, wholeFile } from "../transform/files.ts";
import type { PluginSession } from "../transform/session.ts";

/** A way in which a file can miss the plugin. */
export interface Bypass {
  cause: string;
  cure: string;
  /** Whether a file is sound, given how many directives it has on disk and how many its transform got, if it had one. */
  isSound(onDisk: number, transformed: number | undefined): boolean;
}

export const wasTransformedWhole: Bypass["isSound"] = (onDisk, transformed) =>
  transformed !== undefined && transformed >= onDisk;

/** An error for each of `files` that needs folding and may have missed it. */
export async function findBypassed(
  session: PluginSession,
  files: Iterable<string>,
  { cause, cure, isSound }: Bypass,
): Promise<Messages> {
  const diagnostics: Diagnostic[] = [];
  for (const file of files) {
    const module = wholeFile(file);
    const source =
      module && session.includes(module.file) && isFile(module.file) ? readText(module.file) : "";
    if (
      !module ||
      !MAY_NEED_WORK.test(source) ||
      isSound(countDirectiveLike(source), session.directivesSeen.get(module.file))
    )
      continue;
    const { code, diagnostics: own } = await session.apply(source, module, undefined);
    if (code === source) {
      diagnostics.push(...own);
      continue;
    }
    let offset = 0;
    while (source[offset] === code[offset]) offset++;
    const place = { file: relativePath(session.root, module.file), ...new Lines(source).positionAt(offset) };
    diagnostics.push({
      rule: "not-folded",
      severity: "error",
      ...place,
      message: `This file cannot be folded, because ${cause}.`,
      help: cure,
    });
  }
  return session.describe(diagnostics);
}
