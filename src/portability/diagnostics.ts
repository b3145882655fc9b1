// Turns the places where faults show into one diagnostic for each fault.
import type { Diagnostic } from "../source/diagnostic.ts";
import type { ConsumerView } from "./consumer-view.ts";
import { spread, trailTo } from "./reach.ts";
import { listOf, quoted, type ReportedPackageFinding } from "./rule.ts";
import type { Origins } from "./origins.ts";

function chainTo(view: ConsumerView, { file, entries }: ReportedPackageFinding): string | undefined {
  const reached = entries
    ? spread(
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
  view: ConsumerView,
  origins: Origins,
  first: ReportedPackageFinding,
  rest: readonly ReportedPackageFinding[],
): string | undefined {
  const isPerEntry = first.entries?.length === 1 && first.rule === "missing-reexport";
  const nameOf = (fault: ReportedPackageFinding): string =>
    isPerEntry
      ? quoted(view.specifierOf(fault.entries![0]!))
      : view.nameOf(origins.sourceOf(fault.file) ?? fault.file);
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
  view: ConsumerView,
  origins: Origins,
  [first, ...rest]: readonly ReportedPackageFinding[],
): Diagnostic {
  const { rule, severity, message, help } = first!;
  const { file, line, column } = origins.placeOf(first!);
  const lines = [message, chainTo(view, first!), others(view, origins, first!, rest)];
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
