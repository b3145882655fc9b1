// Works out the `export type` lines that add missing re-exports.
import { braced, quoted, styleOf } from "../../modules/code-style.ts";
import { endingOf, relativeSpecifiers } from "../../modules/file-specifiers.ts";
import type { ParsedModule } from "../../modules/module-graph.ts";
import { isRelative } from "../../resolution/specifier.ts";
import type { TextEdit } from "../../rules/fix.ts";
import { takesExportList, type ReExportOffer } from "../consumer/re-exports.ts";
import { reachableFrom } from "../analysis/reach.ts";
import { referencesIn } from "../analysis/references.ts";
import { exportClause } from "../rules/missing-reexport.ts";
import type { EditableSources } from "./sources.ts";

/** `export type { clause } from specifier`, to add to `file`. */
export interface ExportLine {
  file: string;
  clause: string;
  specifier?: string | undefined;
}

export const exportedName = ({ clause }: ExportLine): string => clause.split(" ").at(-1)!;

/** A specifier that is in use for that file, or else one that ends as the others do. */
function specifierFor(sources: EditableSources, from: string, to: string): string {
  const relativesIn = (file: string): string[] =>
    referencesIn(sources.graph.module(file)).flatMap(({ kind, specifier }) =>
      kind === "import" && isRelative(specifier) ? specifier : [],
    );
  const ending = endingOf([...reachableFrom([from], sources.importsOf).keys()].flatMap(relativesIn)) ?? "js";
  const candidates = [...relativesIn(from), ...relativeSpecifiers(from, to, ending)];
  return candidates.find((specifier) => sources.resolve(specifier, from) === to) ?? candidates.at(-1)!;
}

/** Empty if the source has the re-export already. Undefined if it is not clear what to write. */
export function linesFor(
  sources: EditableSources,
  { entry, declared, specifier, exportedAs }: ReExportOffer,
): ExportLine[] | undefined {
  const { graph } = sources;
  const file = sources.sourceOf(entry);
  if (file === undefined) return undefined;
  const from = specifier === undefined ? undefined : { specifier, name: exportedAs! };
  const dependency = from && sources.resolve(from.specifier, file);
  const original = from
    ? dependency &&
      graph
        .exportsOf(dependency)
        .get(from.name)
        ?.find((each) => each.declared.name === declared.name)?.declared
    : sources.originalOf(declared, file);
  if (!original || original.name === "default") return undefined;
  const namesIn = (module: string): string[] =>
    [...graph.exportsOf(module)].flatMap(([name, found]) =>
      found.some((each) => each.declared === original) ? name : [],
    );
  if (namesIn(file).length > 0) return [];
  const lines: ExportLine[] = [];
  if (from) lines.push({ file, clause: exportClause(from.name, original), specifier: from.specifier });
  else {
    if (sources.isConditional(original.file, original.declarations[0]!.start)) return undefined;
    const [exported] = namesIn(original.file);
    if (exported === undefined) lines.push({ file: original.file, clause: original.name });
    const clause = exportClause(exported ?? original.name, original);
    if (original.file !== file)
      lines.push({ file, clause, specifier: specifierFor(sources, file, original.file) });
  }
  const fits = (line: ExportLine): boolean =>
    takesExportList(graph.module(line.file)) && !sources.mayExport(line.file, exportedName(line));
  return lines.every(fits) ? lines : undefined;
}

/** Adds the lines at the end of `text`, in its own quotes, semicolons and line ends. */
export function exportEdit(text: string, active: ParsedModule, lines: readonly ExportLine[]): TextEdit {
  const style = styleOf(active);
  const { lineEnd, semicolon } = style;
  const added = [...new Set(lines.map(({ specifier }) => specifier))].map((specifier) => {
    const clauses = new Set(lines.filter((line) => line.specifier === specifier).map(({ clause }) => clause));
    const from = specifier === undefined ? "" : ` from ${quoted(specifier, style)}`;
    return `export type ${braced([...clauses].sort(), style)}${from}${semicolon}`;
  });
  const block = added.join(lineEnd);
  return {
    start: text.length,
    end: text.length,
    text: /[\r\n]$/.test(text) ? block + lineEnd : lineEnd + block,
  };
}
