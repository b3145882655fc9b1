// Filters the compiler's errors for each profile: drops those that cannot harm that build, such as errors in
// code that a guard makes unreachable there. It is synchronous and holds no compiler, so the editor shares it.
import { isMisfolded, type Folded } from "../conditionals/directives/fold.ts";
import { readScript } from "../conditionals/flags/script.ts";
import { languageOf } from "../conditionals/languages.ts";
import type { RuleLevel } from "../config/options.ts";
import { runRules } from "../rules/rule.ts";
import type { Diagnostic, Finding } from "../source/diagnostic.ts";
import { FindingError } from "../source/errors.ts";
import type { Build } from "./build.ts";
import { BuildComparison } from "./guards/build-comparison.ts";
import { EnvironmentErrors, type OtherErrors } from "./guards/environment-errors.ts";
import type { CompilerTypeError } from "./guards/error-kinds.ts";
import { mayImportMarkers } from "./guards/mentions.ts";
import type { GuardModules } from "./guards/modules.ts";
import { Scripts } from "./guards/scripts.ts";
import type { FileInBuild } from "./rule.ts";
import { FILE_RULES } from "./rules/index.ts";

const NO_OTHER_ERRORS: OtherErrors = { errorsIn: () => undefined, combinedErrorsIn: () => undefined };

/** What a build would refuse in a file's use of `flag` and `precompile`. */
function markerFindings(file: string, folded: Folded): Finding[] {
  try {
    return readScript(file, languageOf(file)!, folded).findings;
  } catch (error) {
    // The compiler reports syntax errors.
    if (error instanceof FindingError) return [];
    throw error;
  }
}

export class ErrorFilter {
  readonly #comparison: BuildComparison;
  #environmentErrors: EnvironmentErrors;

  /** `builds` is every build of the project, also when only one is reported on. */
  constructor(builds: readonly Build[], scripts = new Scripts(), otherErrors = NO_OTHER_ERRORS) {
    this.#comparison = new BuildComparison(builds, scripts);
    this.#environmentErrors = new EnvironmentErrors(this.#comparison, otherErrors);
  }

  /** Takes other errors to compare with, and keeps what it has learnt of the code. */
  compareWith(otherErrors: OtherErrors): void {
    this.#environmentErrors = new EnvironmentErrors(this.#comparison, otherErrors);
  }

  modulesOf(build: Build): GuardModules {
    return this.#comparison.modulesOf(build);
  }

  /** Whether a file's directives have errors. Its folded text then means nothing, and neither do errors in it. */
  isMisfolded(build: Build, file: string): boolean {
    return isMisfolded(build.folded.get(file));
  }

  /** Finds the file's dead code ahead of time, which is most of what `levelOf` costs. */
  prepareFor(build: Build, file: string): void {
    if (build.folded.get(file) && !this.isMisfolded(build, file))
      this.#comparison.isCheckedElsewhere(build, file, 0);
  }

  /** How a type error counts against a build. "error" leaves it as it is. Syntax errors always count. */
  levelOf(build: Build, error: CompilerTypeError): RuleLevel {
    if (!build.folded.get(error.file)) return "error";
    return this.isMisfolded(build, error.file) ? "off" : this.#environmentErrors.levelOf(build, error);
  }

  /** Errors that the compiler missed, because a value taken under a guard has the type `any` in this build. */
  errorsHiddenByAny(build: Build, file: string): CompilerTypeError[] {
    return this.isMisfolded(build, file) ? [] : this.#environmentErrors.hiddenByAny(build, file);
  }

  /** What typefold itself finds in a file: errors in directives and markers, and what its rules report. */
  diagnosticsOf(build: Build, file: string): Diagnostic[] {
    const folded = build.folded.get(file);
    if (!folded || this.isMisfolded(build, file)) return folded?.diagnostics ?? [];
    const findings = [
      ...(build.folded.sources.mentionsMarkers(file) && mayImportMarkers(folded.code)
        ? markerFindings(file, folded)
        : []),
      ...this.#runFileRules(build, file, folded.code),
    ];
    return [...folded.diagnostics, ...findings.map((finding) => build.folded.sources.locate(finding, file))];
  }

  #runFileRules(build: Build, file: string, code: string): Finding[] {
    const checked: FileInBuild = {
      build,
      file,
      code,
      scopes: () => {
        const { scopes, syntaxError } = this.modulesOf(build).scriptOf(file)!;
        if (syntaxError) throw new FindingError(syntaxError);
        return scopes;
      },
      keeps: (offset) => !this.#comparison.isCheckedElsewhere(build, file, offset),
      isReachedWithout: (name, offset) => this.#comparison.isReachedWithout(build, name, file, offset),
    };
    try {
      return runRules(FILE_RULES, checked, build.settings.config.rules);
    } catch (error) {
      if (error instanceof FindingError) return [error.finding];
      throw error;
    }
  }
}
