// Writes the fixes that are not ambiguous.
import path from "node:path";
import type { Settings } from "../../config/settings.ts";
import { isDeclarationFile } from "../../resolution/extensions.ts";
import { remembered } from "../../source/remembered.ts";
import { readTextFile } from "../../source/text-file.ts";
import { writeTextFile } from "../../source/write-file.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import type { PackageFix } from "../rule.ts";
import type { SourcePlaces } from "../source-places.ts";
import { withReference } from "./add-reference.ts";
import { withDependencyMoved } from "./move-dependency.ts";
import { exportedName, linesFor, withExportLines, type ExportLine } from "./re-export.ts";
import { EditableSources } from "./sources.ts";

export interface Applied {
  written: string[];
  /** The fixes that the sources had before this call, and that only a new build can bring into the declarations. */
  inSource: Set<PackageFix>;
}

/** Two types of one name cannot both be exported, and which one deserves the name is the author's choice. */
function withoutRivals(plans: readonly ExportLine[][]): ExportLine[] {
  const claims = new Map<string, Set<string>>();
  const claimOf = (line: ExportLine): string => `${exportedName(line)} ${line.file}`;
  for (const line of plans.flat()) {
    claims.set(
      claimOf(line),
      (claims.get(claimOf(line)) ?? new Set<string>()).add(`${line.clause} ${line.specifier}`),
    );
  }
  return plans.filter((plan) => plan.every((line) => claims.get(claimOf(line))!.size === 1)).flat();
}

export function applyCures(
  view: DeclarationGraph,
  places: SourcePlaces,
  settings: Settings,
  fixes: readonly PackageFix[],
): Applied {
  const sources = new EditableSources(view, places, settings);
  const original = remembered((file: string) => readTextFile(file, view.nameOf(file)));
  const edited = new Map<string, string>();
  const textOf = (file: string): string => edited.get(file) ?? original(file).text;
  const inSource = new Set<PackageFix>();
  const plans: ExportLine[][] = [];
  const references = new Map<string, string>();
  for (const cure of fixes) {
    if (cure.kind === "move-dependency") {
      const file = path.join(view.context.subject.dir, "package.json");
      edited.set(file, withDependencyMoved(textOf(file), cure.name));
    } else if (cure.kind === "add-reference") {
      const file = sources.sourceOf(cure.file) ?? sources.sourceOf(cure.entry);
      if (file === undefined) continue;
      const { text } = original(file);
      // One a pass for each file, since it moves the text after it.
      if (withReference(text, sources.graph.module(file), cure.types) !== text)
        references.set(file, cure.types);
      else if (!isDeclarationFile(file) && !view.isEmittedSource(file)) inSource.add(cure);
    } else {
      const plan = linesFor(sources, cure);
      if (plan) plans.push(plan);
      if (plan?.length === 0 && !view.declarations.emitted.has(cure.entry)) inSource.add(cure);
    }
  }
  const lines = withoutRivals(plans);
  for (const file of new Set(lines.map((line) => line.file))) {
    edited.set(
      file,
      withExportLines(
        textOf(file),
        sources.graph.module(file),
        lines.filter((line) => line.file === file),
      ),
    );
  }
  for (const [file, types] of references)
    edited.set(file, withReference(textOf(file), sources.graph.module(file), types));
  // Every file has been read by now, so one that cannot be read stops this before anything is written.
  const written = [...edited.keys()].filter((file) => edited.get(file) !== original(file).text);
  for (const file of written) writeTextFile(file, { ...original(file), text: edited.get(file)! });
  return { written, inSource };
}
