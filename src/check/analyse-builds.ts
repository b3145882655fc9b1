// Turns what the compiler found in each build into the diagnostics that count.
import { toDiagnostic, type PlacedDiagnostic } from "../compiler/diagnostics.ts";
import type { Settings } from "../config/settings.ts";
import type { ImportBuild } from "../imports/index.ts";
import { runRules } from "../rules/rule.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { Adviser, withSymbolAdvice } from "./advice.ts";
import type { Build } from "./build.ts";
import { buildTimeDiagnostics, buildTimeHelp } from "./build-time-errors.ts";
import type { CompiledBuild } from "./compile.ts";
import type { ProjectImports } from "./file-roles.ts";
import { filterErrors, type CheckFiles, type GuardCaches } from "./guards/other-errors.ts";
import { withImportFindings, type ProfileDiagnostics } from "./import-findings.ts";
import type { ErrorFilter } from "./filter-errors.ts";
import type { ProfileDiagnostic } from "./merge.ts";
import { PROJECT_RULES } from "./rules/index.ts";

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

export interface Evidence {
  builds: readonly CompiledBuild[];
  imports: ProjectImports;
  /** The profiles that are not reported on, and their builds where guards depend on them. */
  others: readonly Settings[];
  surveyed: readonly Build[];
  caches: GuardCaches;
  coverage: boolean;
  checkFiles: CheckFiles;
}

export async function analyseBuilds({
  builds,
  imports,
  others,
  surveyed,
  caches,
  coverage,
  checkFiles,
}: Evidence): Promise<ProfileDiagnostics> {
  const { filter, filtered } = await filterErrors(builds, surveyed, caches, checkFiles);
  const adviser = new Adviser(builds, filter);
  const found = builds.flatMap((build, index) =>
    diagnosticsOf(build, filtered[index]!.errors, filter, adviser),
  );
  const atBuildTime = builds.flatMap((build) =>
    buildTimeDiagnostics(build, [...builds, ...surveyed], caches.scripts),
  );
  const parsed = filtered
    .filter(({ syntaxErrors }) => syntaxErrors.length === 0)
    // The import rules read and edit scripts only.
    .map((build) => ({
      ...build,
      files: new Set([...build.files].filter((file) => build.folded.sources.isOwn(file))),
    }));
  const { folded, settings } = builds[0]!;
  const unreachedFiles = ({ tsconfig, settings: { profile } }: ImportBuild): string[] =>
    (profile.entry ? (imports.tsconfigs.find(({ path }) => path === tsconfig)?.fileNames ?? []) : []).filter(
      (file) => folded.sources.isOwn(file) && ![...builds, ...surveyed].some((build) => build.checks(file)),
    );
  const findings = withImportFindings(
    [
      ...found,
      ...atBuildTime,
      ...runRules(PROJECT_RULES, { builds, imports, coverage }, settings.config.rules),
    ],
    { builds: parsed, others, resolvers: imports.resolvers, unreachedFiles },
    folded.sources,
    settings,
  );
  // A profile that does not parse has no type check, which could show that a fix suits it.
  return parsed.length === builds.length ? findings : { ...findings, fixes: [] };
}
