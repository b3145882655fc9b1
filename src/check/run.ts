// One check of a project, which writes nothing.
import { toDiagnostic, type PlacedDiagnostic } from "../compiler/faults.ts";
import { findCompiler } from "../compiler/installation.ts";
import { Sources, type Unsaved } from "../compiler/sources.ts";
import { withCompiler } from "../compiler/start.ts";
import { locateProject, type ProjectPlace } from "../compiler/tsconfigs.ts";
import { loadConfig } from "../config/load.ts";
import type { Define } from "../config/options.ts";
import { applyRuleLevels } from "../config/rules.ts";
import { profileNames, resolveSettings, type Settings } from "../config/settings.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { Adviser, withSymbolAdvice } from "./advice.ts";
import type { Build } from "./build.ts";
import { Compilation, type CompiledBuild, type Progress } from "./compile.ts";
import { uncheckedBranches } from "./coverage.ts";
import { Judge } from "./judge.ts";
import { mergeProfiles, type ProfileDiagnostic } from "./merge.ts";

export interface CheckRequest {
  dir?: string | undefined;
  profile?: string | undefined;
  define?: Define | undefined;
  config?: string | undefined;
  coverage?: boolean | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Is told each file that the outcome depends on, also when the check cannot finish. */
  onInputs?: ((files: readonly string[]) => void) | undefined;
}

export interface CheckOutcome {
  /** The folder that the diagnostics are relative to. */
  root: string;
  diagnostics: Diagnostic[];
  /** The profiles that were checked, with how many of the user's files each holds. */
  profiles: { name: string; files: number }[];
}

/** Everything that is settled before a compiler starts. */
export interface Plan extends ProjectPlace {
  request: CheckRequest;
  reported: Settings[];
  others: Settings[];
}

export function planCheck(request: CheckRequest): Plan {
  const { dir = ".", profile, define, config } = request;
  const place = locateProject(dir);
  const loaded = loadConfig(place.root, config);
  const settingsOf = (name: string): Settings => resolveSettings(loaded, { profile: name, define });
  const names = profileNames(loaded.config);
  const reported = (profile === undefined ? names : [profile]).map(settingsOf);
  const others = profile === undefined ? [] : names.filter((name) => name !== profile).map(settingsOf);
  request.onInputs?.([place.tsconfig, ...[...reported, ...others].flatMap(({ files }) => files)]);
  return { ...place, request, reported, others };
}

const dependsOnGuards = ({ typeErrors, settings }: CompiledBuild): boolean =>
  typeErrors.length > 0 || Boolean(settings.profile.optionalGlobals?.length);

async function compile(plan: Plan, sources: Sources): Promise<{ builds: CompiledBuild[]; others: Build[] }> {
  const { root, tsconfig, reported, request } = plan;
  return withCompiler(findCompiler(root), root, async (compiler) => {
    const compilation = await Compilation.start(compiler, sources, tsconfig, reported[0]!);
    request.onInputs?.(compilation.tsconfigs.flatMap(({ path, fileNames }) => [path, ...fileNames]));
    const builds = await compilation.check(reported, request.onProgress ?? (() => {}));
    request.onInputs?.(builds.flatMap(({ files }) => [...files]));
    return { builds, others: builds.some(dependsOnGuards) ? await compilation.survey(plan.others) : [] };
  });
}

function diagnosticsOf(build: CompiledBuild, judge: Judge, adviser: Adviser): Diagnostic[] {
  const { sources } = build.folded;
  const advised = (error: PlacedDiagnostic): Diagnostic => {
    const help = adviser.helpFor(build, error);
    return { ...toDiagnostic(error, sources), ...(help && { help }) };
  };
  const unparsed = new Set(build.syntaxErrors.map(({ file }) => file));
  const own = [...build.files].flatMap((file) =>
    unparsed.has(file) ? (build.folded.get(file)?.diagnostics ?? []) : judge.diagnosticsOf(build, file),
  );
  return [
    ...own.map(withSymbolAdvice),
    ...build.syntaxErrors
      .filter(({ file }) => !judge.isMisfolded(build, file))
      .map((error) => toDiagnostic(error, sources)),
    ...build.typeErrors.filter(({ file, offset }) => judge.keeps(build, file, offset)).map(advised),
  ];
}

export async function runCheck(plan: Plan, unsaved?: Unsaved): Promise<CheckOutcome> {
  const { root, reported, request } = plan;
  const { builds, others } = await compile(plan, new Sources(root, unsaved));
  const judge = new Judge([...builds, ...others]);
  const adviser = new Adviser(builds, judge);
  const found: ProfileDiagnostic[] = builds.flatMap((build) =>
    diagnosticsOf(build, judge, adviser).map((each) => ({ ...each, profiles: [build.settings.profileName] })),
  );
  const names = reported.map(({ profileName }) => profileName);
  const merged = mergeProfiles([...found, ...(request.coverage ? uncheckedBranches(builds) : [])], names);
  const filesOf = (name: string): number =>
    new Set(builds.flatMap(({ settings, files }) => (settings.profileName === name ? [...files] : []))).size;
  return {
    root,
    diagnostics: applyRuleLevels(merged, reported[0]!.config.rules ?? {}),
    profiles: names.map((name) => ({ name, files: filesOf(name) })),
  };
}
