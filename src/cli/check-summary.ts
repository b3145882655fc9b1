// The closing lines of `typefold check`.
import { isError, placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { countOf, plural } from "./report.ts";

/** With more diagnostics than this, the first have scrolled out of sight. */
const LONG_OUTPUT = 10;
const MAX_LISTED = 20;

function tally(diagnostics: readonly Diagnostic[]): string {
  const counts = new Map<string, number>();
  for (const { rule } of diagnostics) counts.set(rule, (counts.get(rule) ?? 0) + 1);
  const common = [...counts].sort(([, a], [, b]) => b - a).map(([rule, count]) => `${count} ${rule}`);
  return common.length > 5 ? `${common.slice(0, 5).join(", ")}, and others` : common.join(", ");
}

/** Errors that only some profiles have come first, since plain tsc cannot find those. */
function overview(diagnostics: readonly Diagnostic[], profileCount: number): string[] {
  const errors = diagnostics.filter(isError);
  const warnings = diagnostics.filter((each) => !isError(each));
  const inSome = errors.filter(({ profiles }) => profiles!.length < profileCount);
  const inAll = errors.filter(({ profiles }) => profiles!.length === profileCount);
  const listed = inSome
    .slice(0, MAX_LISTED)
    .map(
      (each) =>
        `  ${placeOf(each)} ${each.rule} [${each.profiles!.join(", ")}]: ${each.message.split("\n")[0]}`,
    );
  return [
    ...(inSome.length > 0
      ? [`${plural(inSome.length, "error")} in only some profiles: ${tally(inSome)}`, ...listed]
      : []),
    ...(inSome.length > MAX_LISTED ? [`  and ${inSome.length - MAX_LISTED} more above`] : []),
    ...(inAll.length > 0
      ? [`${plural(inAll.length, "error")}${profileCount > 1 ? " in every profile" : ""}: ${tally(inAll)}`]
      : []),
    ...(warnings.length > 0 ? [`${plural(warnings.length, "warning")}: ${tally(warnings)}`] : []),
    ...(errors.length > 0
      ? ["To accept these and fail only on new ones, run: typefold check --update-baseline"]
      : []),
    "",
  ];
}

export function checkSummary(
  diagnostics: readonly Diagnostic[],
  profiles: readonly { name: string; files: number }[],
): string[] {
  const width = Math.max(...profiles.map(({ name }) => name.length));
  const totals = profiles.map(({ name, files }) => {
    const own = diagnostics.filter((diagnostic) => diagnostic.profiles?.includes(name));
    return `${`${name}:`.padEnd(width + 1)} ${countOf(own)} in ${plural(files, "file")}`;
  });
  return [...(diagnostics.length > LONG_OUTPUT ? overview(diagnostics, profiles.length) : []), ...totals];
}
