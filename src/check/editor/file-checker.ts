// Gives an editor what `check --profile` reports, for one file at a time. With TypeScript 7, use `withAnswers`.
//
// Most of it follows from the editor's own errors for the file, by the same filter and rules as in `check`, and is
// quick enough for every keystroke. A file that needs more programs than the editor's goes through `check` itself.
import path from "node:path";
import type { Eventually } from "../../compiler/compiler.ts";
import { FoldedSources, Sources, type Unsaved } from "../../compiler/sources.ts";
import type { RuleLevel } from "../../config/options.ts";
import { applyRuleLevels } from "../../config/rules.ts";
import type { Settings } from "../../config/settings.ts";
import type { BuildFile } from "../../imports/build-file.ts";
import { importFindingsOf } from "../../imports/index.ts";
import { ImportMemory, ImportProject, type ImportBuild } from "../../imports/project.ts";
import type { ReportedImportFinding } from "../../imports/rule.ts";
import { barrelCycle } from "../../imports/rules/barrel-cycle.ts";
import { IMPORT_RULES } from "../../imports/rules/index.ts";
import type { ModuleCache } from "../../modules/module-cache.ts";
import { runRules } from "../../rules/rule.ts";
import { isError, type Diagnostic } from "../../source/diagnostic.ts";
import { remembered } from "../../source/remembered.ts";
import { withSymbolAdvice } from "../advice.ts";
import { checksAssertions, mayHoldAssertions } from "../assertions/index.ts";
import type { Build } from "../build.ts";
import { ProjectImports } from "../file-roles.ts";
import { ErrorFilter } from "../filter-errors.ts";
import { combinedSettings } from "../../compiler/combined-settings.ts";
import type { CompilerTypeError } from "../guards/error-kinds.ts";
import { Scripts } from "../guards/scripts.ts";
import { answered } from "./answers.ts";
import { FileFacts } from "./file-facts.ts";
import { ProgramOutlines, type ProgramOutline, type ProgramSource } from "./program-outlines.ts";

export interface EditedProject extends ProgramSource {
  typescriptVersion: string;
  /** Every profile, the one to report on first. */
  profiles: readonly Settings[];
  /** The text as written, not folded, of each file that the editor holds. */
  unsaved: Unsaved;
  /** What a `SingleFileCheck` finds. Undefined if it cannot run. */
  checkInFull(file: string): Eventually<Diagnostic[] | undefined>;
}

export interface FileReport {
  /** How one of the compiler's errors counts. "error" leaves it as it is. */
  levelOf(error: CompilerTypeError): RuleLevel;
  /** What typefold adds. `end` is an offset. */
  diagnostics: (Diagnostic & { end?: number | undefined })[];
  /** These carry the fixes. Finding one for a missing name reads the whole project. */
  importFindings(): ReportedImportFinding[];
}

/** The level of each of the compiler's errors, in their order, and what is added to them apart from the import rules. */
interface Filtered {
  levels: RuleLevel[];
  added: Diagnostic[];
}

/** `own` is the checked profile's build. */
interface Guards {
  filter: ErrorFilter;
  own: Build;
}

/** A value has no type, which the Node program may know. */
const IMPLICIT_ANY = [7006, 7031, 7053, 18046];
const COMPONENT_IMPORT = /^Cannot find module '.*\.(?:vue|svelte)'/;

const keyOf = ({ offset, code }: CompilerTypeError): string => `${offset} ${code}`;

/** What is known until any text changes. */
class Revision {
  readonly sources: Sources;
  readonly scripts: Scripts;
  /** Holds what the guard analysis has learnt of the code. */
  guards: Guards | undefined;
  readonly reports = new Map<string, FileReport>();
  readonly foldedFor = remembered(({ symbols }: Settings) => new FoldedSources(this.sources, symbols));
  readonly checkInFull: (file: string) => Diagnostic[] | undefined;

  constructor(project: EditedProject, scripts = new Scripts()) {
    this.scripts = scripts;
    this.sources = new Sources(path.dirname(project.tsconfig.path), project.unsaved);
    this.checkInFull = answered((file: string) => project.checkInFull(file));
  }
}

/** Make a new one when the configuration, a tsconfig, a manifest or the set of files on disk changes. */
export class FileChecker {
  readonly #project: EditedProject;
  readonly #settings: Settings;
  readonly #memory: ImportMemory;
  readonly #imports: ProjectImports;
  /** `confirmed` holds the errors that the full check has let stand, so that typing elsewhere does not repeat it. */
  readonly #known = new Map<string, { facts: FileFacts; confirmed: Set<string> }>();
  #revision: Revision;
  #outlines: ProgramOutlines;
  #lastEdited: string | undefined;

  constructor(project: EditedProject, cache: ModuleCache) {
    this.#project = project;
    this.#settings = project.profiles[0]!;
    this.#memory = new ImportMemory(project.typescriptVersion, cache);
    this.#imports = new ProjectImports([project.tsconfig], project.typescriptVersion);
    this.#revision = new Revision(project);
    this.#outlines = new ProgramOutlines(project, this.#foldedFor);
  }

  /** `isReshaped` tells that the edit may change which files the programs load, or their globals. */
  noteEdit(file: string, isReshaped: boolean): void {
    // While the typing stays in one file, its guards lead to the same others, which need not be parsed again.
    const scripts = file === this.#lastEdited ? this.#revision.scripts : undefined;
    scripts?.forget(file);
    this.#lastEdited = file;
    this.#revision = new Revision(this.#project, scripts);
    for (const each of this.#known.keys()) if (isReshaped || each !== file) this.#known.delete(each);
    if (!isReshaped) return;
    this.#outlines.release();
    this.#outlines = new ProgramOutlines(this.#project, this.#foldedFor);
  }

  outlineOf(settings: Settings): ProgramOutline {
    return this.#outlines.of(settings);
  }

  /** False for a file that a profile leaves out, or takes only types from. */
  checks(file: string, settings: Settings = this.#settings): boolean {
    return this.#knownOf(file).facts.isCheckedBy(settings);
  }

  /** Whether the file's directives are wrong, so that not even a syntax error in its folded text counts. */
  isMisfolded(file: string): boolean {
    const own = this.#buildOf(this.#settings);
    return new ErrorFilter([own]).isMisfolded(own, file);
  }

  /** A file for the import rules: first as the checked profile sees it, then as the others do. */
  versionsOf(
    file: string,
    errors: readonly CompilerTypeError[] = [],
    excused: readonly CompilerTypeError[] = [],
  ): BuildFile[] {
    const { files, programFiles } = this.outlineOf(this.#settings);
    const { settings, tsconfig, folded } = this.#buildOf(this.#settings);
    const build: ImportBuild = { settings, tsconfig, folded, files, programFiles, errors, excused };
    const others = this.#project.profiles.slice(1);
    const unreached = this.#knownOf(file).facts.unreachedFiles();
    const request = { builds: [build], others, unreachedFiles: () => unreached };
    const versions = new ImportProject(request, this.#memory).versionsOf(file);
    return versions[0]?.build.isReported ? versions : [];
  }

  /** Does the part of `report` that does not depend on the errors, for while the compiler looks for them. */
  prepare(file: string): void {
    this.report(file, []);
    // A file in which someone is typing has an error most of the time.
    if (file === this.#lastEdited) this.#withGuards(({ filter, own }) => filter.prepareFor(own, file));
  }

  /** `errors` are the compiler's, for the file's folded text. */
  report(file: string, errors: readonly CompilerTypeError[]): FileReport {
    const { reports } = this.#revision;
    const key = [file, ...errors.map(keyOf)].join("\n");
    if (!reports.has(key)) reports.set(key, this.#report(file, errors));
    return reports.get(key)!;
  }

  #report(file: string, errors: readonly CompilerTypeError[]): FileReport {
    const { levels, added } = this.#withGuards((guards) => this.#filter(guards, file, errors));
    const [kept, excused] = [false, true].map((isOff) =>
      errors.filter((_, at) => (levels[at] === "off") === isOff),
    );
    const versions = this.versionsOf(file, kept, excused);
    // Looking for cycles reads every file that this one leads to.
    const mayBeInCycle = versions[0] && this.#knownOf(file).facts.mayBeInCycle(versions[0]);
    const rules = {
      ...this.#settings.config.rules,
      ...(!mayBeInCycle && { [barrelCycle.name]: "off" as const }),
    };
    const findings = runRules(IMPORT_RULES, versions, rules).filter((each) => each.in.build.isReported);
    const importFindings = remembered<void, ReportedImportFinding[]>(() => importFindingsOf(versions, rules));
    const shown = new Map(errors.map((error, at) => [keyOf(error), levels[at]!]));
    const diagnostics: FileReport["diagnostics"] = [...added];
    for (const finding of findings) {
      const diagnostic = this.#revision.sources.locate(finding, file);
      diagnostics.push({ ...diagnostic, end: finding.end });
      // A mere warning must not hide the compiler's error.
      if (isError(diagnostic))
        for (const code of finding.replaces ?? []) shown.delete(`${finding.offset} ${code}`);
    }
    return { levelOf: (error) => shown.get(keyOf(error)) ?? "off", diagnostics, importFindings };
  }

  /** Work that is abandoned for want of an answer may leave the analysis half done, so then it is not kept. */
  #withGuards<Result>(work: (guards: Guards) => Result): Result {
    const revision = this.#revision;
    let { guards } = revision;
    if (!guards) {
      const builds = this.#project.profiles.map((settings) => this.#buildOf(settings));
      guards = { filter: new ErrorFilter(builds, revision.scripts), own: builds[0]! };
    }
    revision.guards = undefined;
    const result = work(guards);
    revision.guards = guards;
    return result;
  }

  #filter({ filter, own }: Guards, file: string, errors: readonly CompilerTypeError[]): Filtered {
    const { sources, checkInFull } = this.#revision;
    const { confirmed } = this.#knownOf(file);
    const levelsIf = (others: readonly CompilerTypeError[] | undefined): RuleLevel[] => {
      filter.compareWith({
        errorsIn: (build, each) => (build === own ? (each === file ? errors : []) : others),
        combinedErrorsIn: () => (others && this.#hasCombinedProgram() ? others : undefined),
      });
      return errors.map((error) => filter.levelOf(own, error));
    };
    // The other programs' errors are unknown. An error needs them only if the two extremes give it different levels.
    const [best, levels] = [levelsIf([]), levelsIf(undefined)];
    const lines = sources.linesOf(file)!;
    const signatureOf = ({ code, message, offset }: CompilerTypeError): string =>
      [code, message, lines.lineText(lines.positionAt(offset).line)].join("\n");
    const isUnsure = (error: CompilerTypeError, at: number): boolean =>
      !confirmed.has(signatureOf(error)) && (best[at] !== levels[at] || this.#mayBeCuredInFull(error));
    const full = this.#needsMorePrograms(file) || errors.some(isUnsure) ? checkInFull(file) : undefined;
    if (!full) {
      const added = filter.diagnosticsOf(own, file).map(withSymbolAdvice);
      return { levels, added: applyRuleLevels(added, this.#settings.config.rules ?? {}) };
    }
    const isSame = (error: CompilerTypeError, diagnostic: Diagnostic): boolean =>
      diagnostic.rule === `TS${error.code}` && lines.offsetAt(diagnostic) === error.offset;
    const found = errors.map(
      (error) => full.find((diagnostic) => isSame(error, diagnostic))?.severity ?? "off",
    );
    for (const [at, error] of errors.entries()) if (found[at] === "error") confirmed.add(signatureOf(error));
    for (const [at, error] of errors.entries())
      if (found[at] !== "error") confirmed.delete(signatureOf(error));
    return {
      levels: found,
      added: full.filter((diagnostic) => !errors.some((error) => isSame(error, diagnostic))),
    };
  }

  #mayBeCuredInFull({ file, code, message }: CompilerTypeError): boolean {
    if (COMPONENT_IMPORT.test(message)) return true;
    return IMPLICIT_ANY.includes(code) && this.#knownOf(file).facts.buildTimeFiles().length > 0;
  }

  /** Whether `check` may find errors in the file that the editor's own program cannot show. */
  #needsMorePrograms(file: string): boolean {
    const { facts } = this.#knownOf(file);
    const folded = this.#foldedFor(this.#settings);
    const { programFiles } = this.outlineOf(this.#settings);
    const mayAssert = mayHoldAssertions(file, folded.get(file)?.code ?? "");
    if (mayAssert && checksAssertions(programFiles, this.#settings)) return true;
    if (folded.hasBuildTimeCode(file) || facts.isBuildTimeHelper() || facts.leaksEnvironment()) return true;
    // A value from `precompile` has the type that Node gives it.
    const callers = facts.buildTimeFiles();
    const imported = callers.length > 0 ? this.versionsOf(file)[0]?.build.modules.ownTargets(file) : [];
    return imported?.some((each) => callers.includes(each)) ?? false;
  }

  readonly #hasCombinedProgram = remembered<void, boolean>(
    () => combinedSettings(this.#settings, this.#project.profiles, this.#project.tsconfig.path) !== undefined,
  );

  readonly #foldedFor = (settings: Settings): FoldedSources => this.#revision.foldedFor(settings);

  #knownOf(file: string): { facts: FileFacts; confirmed: Set<string> } {
    if (!this.#known.has(file)) {
      const { profiles } = this.#project;
      const sources = {
        profiles,
        imports: this.#imports,
        outlines: this.#outlines,
        foldedFor: this.#foldedFor,
      };
      this.#known.set(file, { facts: new FileFacts(file, sources), confirmed: new Set() });
    }
    return this.#known.get(file)!;
  }

  /** Another profile's program is opened only once a guard asks about it. */
  #buildOf(settings: Settings): Build {
    return {
      settings,
      tsconfig: this.#project.tsconfig.path,
      folded: this.#foldedFor(settings),
      checks: (file) => this.checks(file, settings),
      kindOfGlobal: (name) => this.outlineOf(settings).kindOfGlobal(name),
    };
  }
}
