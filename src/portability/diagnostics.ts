// Turns the places where faults show into one diagnostic for each fault.
import type { Diagnostic } from "../source/diagnostic.ts";
import type { DeclarationGraph } from "./analysis/declaration-graph.ts";
import { reachableFrom, trailTo } from "./analysis/reach.ts";
import { listOf, quoted, type ReportedPackageFinding } from "./rule.ts";
import type { SourcePlaces } from "./source-places.ts";

function chainTo(view: DeclarationGraph, { file, entries }: ReportedPackageFinding): string | undefined {
  const reached = entries
    ? reachableFrom(
        entries.map((entry) => entry.file),
        view.ownImportsOf,
      )
    : view.ownFiles;
  if (!reached.has(file)) return undefined;
  const trail = trailTo(reached, file);
  const entry = (entries ?? view.entries).find((each) => each.file === trail[0])!;
  return `Imported as ${[quoted(view.specifierOf(entry)), ...trail.map((step) => view.nameOf(step))].join(" > ")}`;
}

function others(
  view: DeclarationGraph,
  places: SourcePlaces,
  first: ReportedPackageFinding,
  rest: readonly ReportedPackageFinding[],
): string | undefined {
  const isPerEntry = first.entries?.length === 1 && first.rule === "missing-reexport";
  const nameOf = (fault: ReportedPackageFinding): string =>
    isPerEntry
      ? quoted(view.specifierOf(fault.entries![0]!))
      : view.nameOf(places.sourceOf(fault.file) ?? fault.file);
  const names = new Set(rest.map(nameOf));
  names.delete(nameOf(first));
  return names.size > 0 ? `Also ${isPerEntry ? "through" : "in"} ${listOf([...names])}` : undefined;
}

export function groupFaults(faults: readonly ReportedPackageFinding[]): ReportedPackageFinding[][] {
  const groups = new Map<string, ReportedPackageFinding[]>();
  for (const fault of faults) {
    const key = `${fault.rule} ${fault.identity ?? fault.about}`;
    if (!groups.get(key)?.push(fault)) groups.set(key, [fault]);
  }
  return [...groups.values()];
}

export function describeFault(
  view: DeclarationGraph,
  places: SourcePlaces,
  [first, ...rest]: readonly ReportedPackageFinding[],
): Diagnostic {
  const { rule, severity, message, help } = first!;
  const { file, line, column } = places.placeOf(first!);
  const lines = [message, chainTo(view, first!), others(view, places, first!, rest)];
  return {
    rule,
    severity,
    file: view.nameOf(file),
    line,
    column,
    message: lines.filter(Boolean).join("\n"),
    help,
  };
}
