// Turns what the compiler found in each build into the diagnostics that count.
import { toDiagnostic, type PlacedDiagnostic } from "../compiler/diagnostics.ts";
import { runRules } from "../rules/rule.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { Adviser, withSymbolAdvice } from "./advice.ts";
import type { Build } from "./build.ts";
import { buildTimeDiagnostics, buildTimeHelp } from "./build-time-errors.ts";
import type { CompiledBuild } from "./compile.ts";
import { filterErrors, type CheckFiles } from "./guards/other-errors.ts";
import {
  isParsed,
  newImportCheck,
  withImportFindings,
  type CompiledProject,
  type ProfileDiagnostics,
} from "./import-findings.ts";
import type { ErrorFilter } from "./filter-errors.ts";
import type { ProfileDiagnostic } from "./merge.ts";
import { PROJECT_RULES } from "./rules/index.ts";
import type { WorkDone } from "./work-ahead.ts";

export { workAhead } from "./work-ahead.ts";

function diagnosticsOf(
  build: CompiledBuild,
  errors: PlacedDiagnostic[],
  filter: ErrorFilter,
  adviser: Adviser,
): ProfileDiagnostic[] {
  const { sources } = build.folded;
  const advised = (error: PlacedDiagnostic): Diagnostic => {
    const help = buildTimeHelp(build, error) ?? adviser.helpFor(build, error);
    return { ...toDiagnostic(error, sources), ...(help && { help }) };
  };
  const unparsed = new Set(build.syntaxErrors.map(({ file }) => file));
  const own = [...build.files].flatMap((file) =>
    unparsed.has(file) ? (build.folded.get(file)?.diagnostics ?? []) : filter.diagnosticsOf(build, file),
  );
  const syntax = build.syntaxErrors.filter(({ file }) => !filter.isMisfolded(build, file));
  const all = [
    ...own.map(withSymbolAdvice),
    ...syntax.map((error) => toDiagnostic(error, sources)),
    ...errors.map(advised),
  ];
  return all.map((diagnostic) => ({ ...diagnostic, profiles: [build.settings.profileName] }));
}

export interface Evidence extends CompiledProject {
  /** The builds of the profiles that are not reported on, where guards depend on them. */
  surveyed: readonly Build[];
  caches: WorkDone;
  coverage: boolean;
  checkFiles: CheckFiles;
}

export async function analyseBuilds(evidence: Evidence): Promise<ProfileDiagnostics> {
  const { builds, imports, surveyed, caches, coverage, checkFiles } = evidence;
  const { filter, filtered } = await filterErrors(builds, surveyed, caches, checkFiles);
  const adviser = new Adviser(builds, filter);
  const found = builds.flatMap((build, index) =>
    diagnosticsOf(build, filtered[index]!.errors, filter, adviser),
  );
  const atBuildTime = builds.flatMap((build) =>
    buildTimeDiagnostics(build, [...builds, ...surveyed], caches.scripts),
  );
  const { folded, settings } = builds[0]!;
  const allParse = builds.every(isParsed);
  const importCheck =
    allParse && surveyed.length === 0 ? caches.importCheck : newImportCheck(evidence, surveyed);
  const findings = withImportFindings(
    [
      ...found,
      ...atBuildTime,
      ...runRules(PROJECT_RULES, { builds, imports, coverage }, settings.config.rules),
    ],
    importCheck.finish(filtered.filter(isParsed)),
    folded.sources,
  );
  // A profile that does not parse has no type check, which could show that a fix suits it.
  return allParse ? findings : { ...findings, fixes: [] };
}
