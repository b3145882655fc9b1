// Reports `not-folded` for files that a loader, a plugin or a framework reads without showing them to typefold.
import { countDirectiveLike } from "../conditionals/directives/directive-names.ts";
import { languageOf } from "../conditionals/languages.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { relativePath } from "../source/paths.ts";
import { isFile, readText } from "../source/text-file.ts";
import type { Messages } from "../transform/build-error.ts";
import { DATA_ID, fileOf, MAY_NEED_WORK, VERBATIM_QUERY } from "../transform/files.ts";
import type { PluginSession } from "../transform/session.ts";

/** A way in which a file can miss the plugin. */
export interface Bypass {
  /** Completes "This file cannot be folded, because ...". */
  cause: string;
  help: string;
  /** Whether the file was folded all the same, given how many directives it has on disk and how many its transform got. */
  wasFolded?(onDisk: number, transformed: number | undefined): boolean;
}

export const wasTransformedWhole = (onDisk: number, transformed: number | undefined): boolean =>
  transformed !== undefined && transformed >= onDisk;

export const notFolded = (
  session: Pick<PluginSession, "root">,
  { file, source, offset }: { file: string; source: string; offset: number },
  { cause, help }: Bypass,
): Diagnostic => ({
  rule: "not-folded",
  severity: "error",
  file: relativePath(session.root, file),
  ...new Lines(source).positionAt(offset),
  message: `This file cannot be folded, because ${cause}.`,
  help,
});

/** The text on disk of a file that the plugin processes, if it may hold a directive or a marker. */
export function markedSource(session: PluginSession, file: string): string | undefined {
  if (DATA_ID.test(file) || !session.includes(file) || !isFile(file)) return undefined;
  const source = readText(file);
  return MAY_NEED_WORK.test(source) ? source : undefined;
}

function firstDifference(source: string, code: string): number {
  let offset = 0;
  while (source[offset] === code[offset]) offset++;
  return offset;
}

async function checkFile(session: PluginSession, file: string, bypass: Bypass): Promise<Diagnostic[]> {
  const source = markedSource(session, file);
  if (source === undefined) return [];
  if (bypass.wasFolded?.(countDirectiveLike(source), session.directivesSeen.get(file))) return [];
  const language = languageOf(file);
  if (language) {
    const { code, diagnostics } = await session.apply(source, { file, language }, undefined);
    if (code !== source)
      return [notFolded(session, { file, source, offset: firstDifference(source, code) }, bypass)];
    // The markers of MDX show only once it is compiled.
    if (language !== "mdx") return diagnostics;
  }
  const { findConditional, findMarkerImport } = await import("../transform/unfolded.ts");
  const offset = findConditional(source, file) ?? findMarkerImport(source, file);
  return offset === undefined ? [] : [notFolded(session, { file, source, offset }, bypass)];
}

/** An error for each of `ids` that needs folding and may have missed it. */
export async function findBypassed(
  session: PluginSession,
  ids: Iterable<string>,
  bypass: Bypass,
): Promise<Messages> {
  const diagnostics: Diagnostic[] = [];
  for (const id of ids) {
    if (!id.startsWith("\0") && !VERBATIM_QUERY.test(id))
      diagnostics.push(...(await checkFile(session, fileOf(id), bypass)));
  }
  return session.describe(diagnostics);
}
