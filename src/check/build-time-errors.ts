// Reports the errors that Node's types give to the code that runs only at build time.
import { toDiagnostic, type PlacedDiagnostic } from "../compiler/diagnostics.ts";
import type { Build } from "./build.ts";
import type { CompiledBuild } from "./compile.ts";
import { ErrorFilter } from "./filter-errors.ts";
import type { Scripts } from "./guards/scripts.ts";
import type { ProfileDiagnostic } from "./merge.ts";

const CANNOT_FIND = /^Cannot find (?:name|module|namespace)/;
const HELP =
  "This code runs in Node at build time, so it has Node's globals and modules, and not the profile's.";

/** Replaces the advice to add a guard or a `lib`, which would be wrong here. */
export const buildTimeHelp = (
  build: CompiledBuild,
  { file, offset, message }: PlacedDiagnostic,
): string | undefined =>
  CANNOT_FIND.test(message) && build.runsAtBuildTime(file, offset) ? HELP : undefined;

export function buildTimeDiagnostics(
  { buildTime, syntaxErrors }: CompiledBuild,
  builds: readonly Build[],
  scripts: Scripts,
): ProfileDiagnostic[] {
  if (!buildTime || syntaxErrors.length > 0) return [];
  // A filter of its own: Node's globals must not excuse the code that ships.
  const filter = new ErrorFilter([buildTime, ...builds], scripts);
  const errors = buildTime.typeErrors.filter((error) => filter.levelOf(buildTime, error) !== "off");
  return [...buildTime.syntaxErrors, ...errors].map((error) => ({
    ...toDiagnostic(error, buildTime.folded.sources),
    ...(buildTimeHelp(buildTime, error) && { help: HELP }),
    profiles: [buildTime.settings.profileName],
  }));
}
