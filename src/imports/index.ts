// The import rules. They are synchronous and take no compiler, so that the editor runs them too.
import { runRules, type RuleLevels } from "../rules/rule.ts";
import type { Finding } from "../source/diagnostic.ts";
import type { BuildFile } from "./build-file.ts";
import { ImportProject, type BuildErrors, type ImportRequest } from "./project.ts";
import type { CompilerErrorAdvice, Fix, ReportedImportFinding } from "./rule.ts";
import { barrelCycle } from "./rules/barrel-cycle.ts";
import { IMPORT_RULES } from "./rules/index.ts";
import { namespaceBesideType } from "./rules/namespace-beside-type.ts";
import { undeclaredImport } from "./rules/undeclared-import.ts";
import { unresolvedName } from "./rules/unresolved-name.ts";

export type { BuildErrors, ImportBuild } from "./project.ts";

export interface MergedImportFinding {
  file: string;
  /** One whose rule is a compiler's code only adds help and edits to the compiler's error at that offset. */
  finding: Finding;
  profiles: string[];
  /** Findings that one change fixes have equal edits. Different insertions at one offset do not conflict. */
  fix?: Fix;
  /** The codes of the compiler's errors at this offset that say the same. */
  replaces?: number[];
}

const ADVICE: readonly CompilerErrorAdvice[] = [unresolvedName, namespaceBesideType];

/** These rules read none of the compiler's errors, so they need not wait for it. */
const EARLY_RULES = IMPORT_RULES.filter((rule) => [undeclaredImport, barrelCycle].includes(rule));
const LATE_RULES = IMPORT_RULES.filter((rule) => !EARLY_RULES.includes(rule));

export const importFindingsOf = (
  versions: readonly BuildFile[],
  levels?: RuleLevels,
  early: readonly ReportedImportFinding[] = runRules(EARLY_RULES, versions, levels),
): ReportedImportFinding[] =>
  [
    ...early,
    ...runRules(LATE_RULES, versions, levels),
    ...ADVICE.flatMap((advise) => advise(versions)),
  ].filter((found) => found.in.build.isReported);

function mergeBuilds(file: string, findings: readonly ReportedImportFinding[]): MergedImportFinding[] {
  const merged = new Map<string, MergedImportFinding>();
  for (const { in: version, rule, severity, offset, message, help, fix, replaces } of findings) {
    const finding = { rule, severity, offset, message, help };
    const key = JSON.stringify([finding, fix?.edits, replaces]);
    const entry = merged.get(key) ?? {
      file,
      finding,
      profiles: [],
      ...(fix && { fix }),
      ...(replaces && { replaces }),
    };
    if (!entry.profiles.includes(version.build.profile)) entry.profiles.push(version.build.profile);
    merged.set(key, entry);
  }
  return [...merged.values()];
}

/** One run of the import rules over a project. Part of it can be done before the compiler's errors are known. */
export class ImportCheck {
  readonly #project: ImportProject;
  readonly #levels: RuleLevels | undefined;
  readonly #files: readonly string[];
  readonly #early: ReportedImportFinding[][] = [];

  constructor(request: ImportRequest, levels?: RuleLevels) {
    this.#project = new ImportProject(request);
    this.#levels = levels;
    this.#files = [...new Set(request.builds.flatMap((build) => [...build.files]))];
  }

  /** Pauses before each file. */
  *runEarlyRules(): Generator<void, void> {
    for (const file of this.#files.slice(this.#early.length)) {
      yield;
      this.#early.push(runRules(EARLY_RULES, this.#project.versionsOf(file), this.#levels));
    }
  }

  /** `errors` has an entry for each build of the request. */
  finish(errors: readonly BuildErrors[]): MergedImportFinding[] {
    Array.from(this.runEarlyRules());
    this.#project.setErrors(errors);
    return this.#files.flatMap((file, index) =>
      mergeBuilds(file, importFindingsOf(this.#project.versionsOf(file), this.#levels, this.#early[index])),
    );
  }
}
