// One check of a project, which writes nothing.
import type { Compiler, CompilerLaunch } from "../compiler/compiler.ts";
import { withComponents } from "../compiler/components/index.ts";
import { findCompiler, type Installation } from "../compiler/installation.ts";
import { Sources, type Unsaved } from "../compiler/sources.ts";
import { withCompiler } from "../compiler/start.ts";
import { locateProject, type ProjectPlace } from "../compiler/tsconfigs.ts";
import { loadConfig } from "../config/load.ts";
import type { Define } from "../config/options.ts";
import { applyRuleLevels } from "../config/rules.ts";
import { profileNames, resolveSettings, type Settings } from "../config/settings.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { BuildProgress, type Progress } from "./build-progress.ts";
import { Compilation, type CompiledBuild } from "./compile.ts";
import type { ProfileDiagnostics, ImportFix } from "./import-findings.ts";
import { mergeProfiles, type ProfileDiagnostic } from "./merge.ts";

export interface CheckRequest extends CompilerLaunch {
  dir?: string | undefined;
  profile?: string | undefined;
  define?: Define | undefined;
  config?: string | undefined;
  coverage?: boolean | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Is told each file that the outcome depends on, also when the check cannot finish. */
  onInputs?: ((files: Iterable<string>) => void) | undefined;
}

export interface CheckOutcome {
  /** The folder that the diagnostics are relative to. */
  root: string;
  diagnostics: Diagnostic[];
  /** The same, as each profile has them. */
  unmerged: ProfileDiagnostic[];
  fixes: ImportFix[];
  /** The profiles that were checked, with how many of the user's files each holds. */
  profiles: { name: string; files: number; hasSyntaxErrors: boolean }[];
}

/** Everything that is settled before a compiler starts. */
export interface CheckPlan extends ProjectPlace {
  request: CheckRequest;
  reported: Settings[];
  others: Settings[];
  /** The one file to check, for an editor. */
  onlyFile?: string | undefined;
}

export function planCheck(request: CheckRequest): CheckPlan {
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

const dependsOnGuards = ({ typeErrors, buildTime, settings }: CompiledBuild): boolean =>
  typeErrors.length > 0 ||
  Boolean(buildTime?.typeErrors.length) ||
  Boolean(settings.profile.optionalGlobals?.length);

async function compileAndAnalyse(
  compiler: Compiler,
  plan: CheckPlan,
  sources: Sources,
  typescriptVersion: string,
): Promise<ProfileDiagnostics & { builds: CompiledBuild[] }> {
  const { tsconfig, reported, others, request } = plan;
  const compilation = await Compilation.start(compiler, {
    sources,
    tsconfig,
    profiles: [...reported, ...others],
    typescriptVersion,
    onlyFile: plan.onlyFile,
  });
  request.onInputs?.(compilation.inputs);
  const progress = new BuildProgress(reported.length, request.onProgress ?? (() => {}));
  const { finished } = await compilation.begin(reported, progress);
  const { builds } = progress;
  request.onInputs?.(compilation.inputs);
  // It is large, so it loads while the compiler works.
  const loading = import("./analyse-builds.ts");
  const project = { builds, imports: compilation.imports, others };
  const [caches] = await Promise.all([
    loading.then(({ workAhead }) => workAhead(project, progress, finished)),
    finished,
  ]);
  const surveyed = builds.some(dependsOnGuards) ? await compilation.survey(others) : [];
  return {
    builds,
    ...(await (
      await loading
    ).analyseBuilds({
      ...project,
      surveyed,
      caches,
      coverage: request.coverage ?? false,
      checkFiles: (settings, project, files) => compilation.errorsOf(settings, project, files),
    })),
  };
}

/** Checks with a compiler that is running already. The levels in `rules` are not applied yet. */
export const checkWith = (
  plain: Compiler,
  installation: Installation,
  plan: CheckPlan,
  sources: Sources,
): ReturnType<typeof compileAndAnalyse> =>
  withComponents(plain, installation, (compiler) =>
    compileAndAnalyse(compiler, plan, sources, installation.version),
  );

export async function runCheck(plan: CheckPlan, unsaved?: Unsaved): Promise<CheckOutcome> {
  const { root, reported } = plan;
  const sources = new Sources(root, unsaved);
  const installation = findCompiler(root);
  const check = (compiler: Compiler): ReturnType<typeof checkWith> =>
    checkWith(compiler, installation, plan, sources);
  const { builds, found, fixes } = await withCompiler(installation, root, check, undefined, plan.request);
  const names = reported.map(({ profileName }) => profileName);
  const merged = mergeProfiles(found, names);
  const { rules = {} } = reported[0]!.config;
  const filesOf = (name: string): number =>
    new Set(builds.flatMap(({ settings, files }) => (settings.profileName === name ? [...files] : []))).size;
  return {
    root,
    diagnostics: applyRuleLevels(merged, rules),
    unmerged: applyRuleLevels(found, rules) as ProfileDiagnostic[],
    fixes,
    profiles: names.map((name) => ({
      name,
      files: filesOf(name),
      hasSyntaxErrors: builds.some(
        (build) => build.settings.profileName === name && build.syntaxErrors.length > 0,
      ),
    })),
  };
}
