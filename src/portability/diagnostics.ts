// Turns the findings into one diagnostic for each cause.
import { sortDiagnostics, type Diagnostic } from "../source/diagnostic.ts";
import type { DeclarationGraph } from "./analysis/declaration-graph.ts";
import { reachableFrom, trailTo } from "./analysis/reach.ts";
import type { ReportedPackageFinding } from "./rule.ts";
import type { SourcePlaces } from "./source-places.ts";
import { listOf, quoted } from "./wording.ts";

/** The finding that is shown comes first. */
type FindingGroup = [ReportedPackageFinding, ...ReportedPackageFinding[]];

function chainTo(view: DeclarationGraph, { file, entries }: ReportedPackageFinding): string | undefined {
  const starts = entries?.map((entry) => entry.file);
  const reached = starts ? reachableFrom(starts, view.ownImportsOf) : view.ownFiles;
  if (!reached.has(file) || view.declarations.isApplication) return undefined;
  const trail = trailTo(reached, file);
  const entry = (entries ?? view.entries).find((each) => each.file === trail[0])!;
  const names = trail.map((step) => view.nameOf(step));
  const shown = names.length > 7 ? [...names.slice(0, 3), "…", ...names.slice(-3)] : names;
  return `Imported as ${[quoted(view.specifierOf(entry)), ...shown].join(" > ")}`;
}

function otherPlaces(
  view: DeclarationGraph,
  places: SourcePlaces,
  [first, ...rest]: FindingGroup,
): string | undefined {
  const isPerEntry = first.distance !== undefined;
  const nameOf = ({ entries, file }: ReportedPackageFinding): string =>
    isPerEntry ? quoted(view.specifierOf(entries![0]!)) : view.nameOf(places.sourceOf(file) ?? file);
  const names = new Set(rest.map(nameOf));
  names.delete(nameOf(first));
  return names.size > 0 ? `Also ${isPerEntry ? "through" : "in"} ${listOf([...names])}` : undefined;
}

function describeGroup(view: DeclarationGraph, places: SourcePlaces, group: FindingGroup): Diagnostic {
  const [first] = group;
  const { rule, severity, message, help } = first;
  const { file, line, column } = places.placeOf(first);
  const text = typeof message === "string" ? message : message([...new Set(group.map(({ about }) => about))]);
  const lines = [text, chainTo(view, first), otherPlaces(view, places, group)];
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

const rankOf = ({ severity, distance = -1 }: ReportedPackageFinding): number =>
  distance * 2 + Number(severity !== "error");

/** In the order of their places, except that those with a distance come last, and nearest first. */
export function describeFindings(
  view: DeclarationGraph,
  places: SourcePlaces,
  findings: readonly ReportedPackageFinding[],
): Diagnostic[] {
  const groups = new Map<string, FindingGroup>();
  for (const finding of findings.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const key = `${finding.rule} ${finding.identity ?? finding.about}`;
    if (!groups.get(key)?.push(finding)) groups.set(key, [finding]);
  }
  const distances = new Map(
    [...groups.values()].map((group) => [describeGroup(view, places, group), group[0].distance ?? -1]),
  );
  return sortDiagnostics([...distances.keys()]).sort((a, b) => distances.get(a)! - distances.get(b)!);
}
