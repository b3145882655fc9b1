// Filters the errors of compiled builds, and runs the compiler again where the filter needs to know more.
import type { PlacedDiagnostic } from "../../compiler/diagnostics.ts";
import type { Settings } from "../../config/settings.ts";
import { TypefoldError } from "../../source/errors.ts";
import { remembered } from "../../source/remembered.ts";
import type { Build } from "../build.ts";
import type { CompiledBuild } from "../compile.ts";
import { ErrorFilter } from "../filter-errors.ts";
import { combinedSettings } from "../../compiler/combined-settings.ts";
import type { OtherErrors } from "./environment-errors.ts";
import type { Scripts } from "./scripts.ts";

/** Checks some files of one tsconfig with these settings. */
export type CheckFiles = (
  settings: Settings,
  tsconfig: string,
  files: readonly string[],
) => Promise<PlacedDiagnostic[]>;

export interface GuardCaches {
  scripts: Scripts;
  /** For the builds that are reported on, and no others. */
  filter: ErrorFilter;
}

export interface FilteredBuild extends CompiledBuild {
  errors: PlacedDiagnostic[];
  excused: PlacedDiagnostic[];
}

/** The errors of one program by file. A file that it has not checked yet is noted, to be checked with the others. */
class ErrorsByFile {
  readonly #known = new Map<string, PlacedDiagnostic[] | undefined>();
  readonly #wanted = new Set<string>();

  add(files: Iterable<string>, errors: readonly PlacedDiagnostic[] | undefined): this {
    for (const file of files) this.#known.set(file, errors && []);
    for (const error of errors ?? []) this.#known.get(error.file)?.push(error);
    return this;
  }

  get(file: string): PlacedDiagnostic[] | undefined {
    if (!this.#known.has(file)) this.#wanted.add(file);
    return this.#known.get(file);
  }

  /** Resolves to whether any file was wanted. */
  async fetch(check: (files: string[]) => Promise<PlacedDiagnostic[]>): Promise<boolean> {
    const files = [...this.#wanted];
    this.#wanted.clear();
    if (files.length === 0) return false;
    const errors = await check(files).catch((error: unknown) => {
      // Settings that the compiler refuses give no answer, and so excuse nothing.
      if (error instanceof TypefoldError) return undefined;
      throw error;
    });
    this.add(files, errors);
    return true;
  }
}

function applyFilter(build: CompiledBuild, filter: ErrorFilter): FilteredBuild {
  const filtered: FilteredBuild = { ...build, errors: [], excused: [] };
  for (const error of build.typeErrors) {
    const level = filter.levelOf(build, error);
    if (level === "off") filtered.excused.push(error);
    else filtered.errors.push(level === "warning" ? { ...error, severity: level } : error);
  }
  for (const file of build.syntaxErrors.length > 0 ? [] : build.files)
    for (const error of filter.errorsHiddenByAny(build, file))
      if (!build.runsAtBuildTime(file, error.offset)) filtered.errors.push({ ...error, severity: "error" });
  return filtered;
}

/** `surveyed` are the builds that are not reported on, whose errors are not known yet. */
export async function filterErrors(
  builds: readonly CompiledBuild[],
  surveyed: readonly Build[],
  caches: GuardCaches,
  checkFiles: CheckFiles,
): Promise<{ filter: ErrorFilter; filtered: FilteredBuild[] }> {
  const all = [...builds, ...surveyed];
  const profiles = [...new Set(all.map(({ settings }) => settings))];
  const own = remembered((_build: Build) => new ErrorsByFile());
  const combined = remembered((_build: Build) => new ErrorsByFile());
  const combinedOf = remembered(({ settings, tsconfig }: Build) =>
    combinedSettings(settings, profiles, tsconfig),
  );
  for (const build of builds)
    own(build).add(build.files, build.syntaxErrors.length > 0 ? undefined : build.typeErrors);
  const otherErrors: OtherErrors = {
    errorsIn: (build, file) => own(build).get(file),
    combinedErrorsIn: (build, file) => combinedOf(build) && combined(build).get(file),
  };
  const filter = surveyed.length > 0 ? new ErrorFilter(all, caches.scripts) : caches.filter;
  filter.compareWith(otherErrors);
  for (;;) {
    const filtered = builds.map((build) => applyFilter(build, filter));
    const learnt = await Promise.all(
      all.flatMap((build) => [
        own(build).fetch((files) => checkFiles(build.settings, build.tsconfig, files)),
        combined(build).fetch((files) => checkFiles(combinedOf(build)!, build.tsconfig, files)),
      ]),
    );
    if (!learnt.includes(true)) return { filter, filtered };
  }
}
