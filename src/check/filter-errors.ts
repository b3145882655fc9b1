// Decides what each build is blamed for. It is synchronous and holds no compiler, so the editor shares it.
import type { Folded } from "../conditionals/directives/fold.ts";
import { languageOf } from "../conditionals/languages.ts";
import { readScript } from "../conditionals/flags/script.ts";
import { runRules } from "../rules/rule.ts";
import { isError, type Diagnostic, type Finding } from "../source/diagnostic.ts";
import { FindingError } from "../source/errors.ts";
import { remembered } from "../source/remembered.ts";
import { withWrappers } from "../source/syntax.ts";
import { isActive, type Build } from "./build.ts";
import type { GuardModules } from "./guards/definitions.ts";
import { GLOBAL_THIS, globalProperty, isTypeofOperand } from "./guards/global-access.ts";
import { Liveness } from "./guards/liveness.ts";
import { mayImportMarkers } from "./guards/mentions.ts";
import { modulesOf } from "./guards/modules.ts";
import { Scripts } from "./guards/scripts.ts";
import type { CheckedFile } from "./rule.ts";
import { FILE_RULES } from "./rules/index.ts";

/** What a build would refuse in a file's use of `flag` and `precompile`. */
function markerFaults(file: string, folded: Folded): Finding[] {
  try {
    return readScript(file, languageOf(file)!, folded).findings;
  } catch (error) {
    // Syntax is the compiler's to judge.
    if (error instanceof FindingError) return [];
    throw error;
  }
}

export class ErrorFilter {
  readonly #builds: readonly Build[];
  readonly #scripts: Scripts;
  readonly modulesOf = remembered((build: Build): GuardModules => modulesOf(build, this.#scripts));
  readonly #livenessOf = remembered(
    (build: Build) => new Liveness(build, this.modulesOf(build), this.#isDeclared),
  );

  /** `builds` is every build of the project, also when only one is reported on. */
  constructor(builds: readonly Build[], scripts: Scripts = new Scripts()) {
    this.#scripts = scripts;
    this.#builds = builds;
  }

  /** Whether a file's directives are at fault. Its folded text then means nothing, and neither do errors in it. */
  isMisfolded(build: Build, file: string): boolean {
    return (
      build.folded.get(file)?.diagnostics.some((each) => isError(each) && each.rule !== "error-directive") ??
      false
    );
  }

  /** Whether a type error counts against a build. Syntax errors always do. */
  keeps(build: Build, file: string, offset: number): boolean {
    if (this.isMisfolded(build, file)) return false;
    return !this.#testsForeignGlobal(build, file, offset) && !this.#isJudgedElsewhere(build, file, offset);
  }

  /** What typefold itself finds in a file: faults of directives and markers, and unguarded globals. */
  diagnosticsOf(build: Build, file: string): Diagnostic[] {
    const folded = build.folded.get(file);
    if (!folded || this.isMisfolded(build, file)) return folded?.diagnostics ?? [];
    const findings = [
      ...(mayImportMarkers(folded.code) ? markerFaults(file, folded) : []),
      ...this.#runFileRules(build, file, folded.code),
    ];
    return [...folded.diagnostics, ...findings.map((finding) => build.folded.sources.locate(finding, file))];
  }

  /**
   * Dead here, and live in a build that checks it. Code that is dead everywhere is still judged, and the
   * guards inside it still count: it is left to a build in which only some of the same guards fail.
   */
  #isJudgedElsewhere(build: Build, file: string, offset: number): boolean {
    const here = this.#livenessOf(build).deadAround(file, offset);
    const isLessDead = (other: Build): boolean => {
      if (other === build || !other.checks(file) || !isActive(other, file, offset)) return false;
      const there = this.#livenessOf(other).deadAround(file, offset);
      return there.size < here.size && [...there].every((range) => here.has(range));
    };
    return here.size > 0 && this.#builds.some(isLessDead);
  }

  readonly #isDeclared = (name: string): boolean =>
    this.#builds.some((build) => (build.kindOfGlobal(name) ?? "undefined") !== "undefined");

  /** The `window` of `typeof window`, where this build lacks it and another declares it. */
  #testsForeignGlobal(build: Build, file: string, offset: number): boolean {
    const name = this.#testedNames(build)(file).get(offset);
    return name !== undefined && build.kindOfGlobal(name) === "undefined" && this.#isDeclared(name);
  }

  /** By the offsets at which a compiler that lacks them complains. */
  readonly #testedNames = remembered((build: Build) =>
    remembered((file: string): Map<number, string> => {
      const names = new Map<number, string>();
      const scopes = this.modulesOf(build).scriptOf(file)?.scopes;
      for (const { identifier, binding } of scopes?.references ?? []) {
        if (binding) continue;
        if (isTypeofOperand(identifier)) names.set(identifier.start, identifier.name);
        const member = withWrappers(identifier).parent!;
        const property = globalProperty(member, scopes!, GLOBAL_THIS);
        if (property === undefined || member.type !== "MemberExpression" || !isTypeofOperand(member))
          continue;
        names.set(member.start, property).set(member.property.start, property);
      }
      return names;
    }),
  );

  #runFileRules(build: Build, file: string, code: string): Finding[] {
    const checked: CheckedFile = {
      build,
      code,
      scopes: () => {
        const { scopes, fault } = this.modulesOf(build).scriptOf(file)!;
        if (fault) throw new FindingError(fault);
        return scopes;
      },
      isReachedWithout: (name, offset) => {
        if (this.#isJudgedElsewhere(build, file, offset)) return false;
        // In code that is dead everywhere, only a guard on the name itself counts.
        const only = this.#livenessOf(build).isDead(file, offset);
        return !this.#without(build)(name)(only).isDead(file, offset);
      },
    };
    try {
      return runRules(FILE_RULES, checked, build.settings.config.rules);
    } catch (error) {
      if (error instanceof FindingError) return [error.finding];
      throw error;
    }
  }

  readonly #without = remembered((build: Build) =>
    remembered((absent: string) =>
      remembered(
        (only: boolean) => new Liveness(build, this.modulesOf(build), this.#isDeclared, { absent, only }),
      ),
    ),
  );
}
