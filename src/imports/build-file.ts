// One of the user's files, as one build sees it.
import type { FoldedSources } from "../compiler/sources.ts";
import { blank } from "../conditionals/directives/blank.ts";
import type { Folded } from "../conditionals/directives/fold.ts";
import { SpecifierChooser } from "../modules/best-specifier.ts";
import { styleOf } from "../modules/code-style.ts";
import type { ExportIndex } from "../modules/export-index.ts";
import { importFormOf, type ImportForm, type TypeMark } from "../modules/import-form.ts";
import { ModuleGraph, type ParsedModule } from "../modules/module-graph.ts";
import type { ProjectModules } from "../modules/project-modules.ts";
import { Scopes } from "../source/scopes.ts";
import type { Program } from "../source/syntax.ts";

export interface CompilerError {
  offset: number;
  code: number;
}

export interface BuildScope {
  profile: string;
  /** False for a profile that was not compiled, whose errors are unknown. */
  isReported: boolean;
  folded: FoldedSources;
  modules: ProjectModules;
  index: ExportIndex;
  errors: ReadonlyMap<string, readonly CompilerError[]>;
  excused: ReadonlyMap<string, readonly { offset: number }[]>;
}

const scopesByProgram = new WeakMap<Program, Scopes>();

export function scopesOf({ tree: { program } }: ParsedModule): Scopes {
  if (!scopesByProgram.has(program)) scopesByProgram.set(program, new Scopes(program));
  return scopesByProgram.get(program)!;
}

/** While someone types, a file often does not parse. Its import statements still do. */
function importsOnly(modules: ProjectModules, file: string): ParsedModule {
  const text = modules.textOf(file);
  const kept = modules.importsOf(file).filter(({ keyword }) => keyword === "import");
  const pieces = kept.map(
    ({ start, end }, at) => blank(text.slice(kept[at - 1]?.end ?? 0, start)) + text.slice(start, end),
  );
  const module = new ModuleGraph({ read: () => pieces.join(""), resolve: () => undefined }).module(file);
  return { ...module, text };
}

function typeMarkIn(modules: ProjectModules, file: string): TypeMark {
  const imports = modules.importsOf(file).filter(({ keyword }) => keyword === "import");
  const isInline = imports.some(({ start, end }) =>
    /[{,]\s*type\s+(?!as\b)[\w$]/.test(modules.textOf(file).slice(start, end)),
  );
  return isInline ? "inline" : imports.some(({ typeOnly }) => typeOnly) ? "statement" : undefined;
}

export class BuildFile {
  readonly file: string;
  readonly folded: Folded;
  readonly build: BuildScope;
  #module: ParsedModule | undefined;
  #chooser: SpecifierChooser | undefined;
  #form: ImportForm | undefined;

  constructor(file: string, folded: Folded, build: BuildScope) {
    this.file = file;
    this.folded = folded;
    this.build = build;
  }

  /** The text as the user wrote it. */
  get written(): string {
    return this.build.folded.sources.linesOf(this.file)!.text;
  }

  get errors(): readonly CompilerError[] {
    return this.build.errors.get(this.file) ?? [];
  }

  get module(): ParsedModule {
    if (!this.#module) {
      const whole = this.build.modules.graph.module(this.file);
      const isLost = whole.tree.errors.length > 0 && whole.tree.program.body.length === 0;
      this.#module = isLost ? importsOnly(this.build.modules, this.file) : whole;
    }
    return this.#module;
  }

  get scopes(): Scopes {
    return scopesOf(this.module);
  }

  get chooser(): SpecifierChooser {
    return (this.#chooser ??= new SpecifierChooser(this.build.index, this.file));
  }

  get form(): ImportForm {
    if (!this.#form) {
      const { modules } = this.build;
      const neighbour = [this.file, ...modules.files].find((file) => modules.importsOf(file).length > 0);
      const model =
        neighbour === undefined || neighbour === this.file ? undefined : modules.graph.module(neighbour);
      this.#form = importFormOf(this.module, modules.resolver, styleOf(this.module, model), this.#typeMark());
    }
    return this.#form;
  }

  /** The file's own habit, or the project's where the file imports no type yet. */
  #typeMark(): TypeMark {
    const { modules } = this.build;
    const own = typeMarkIn(modules, this.file);
    const importsType = this.scopes.bindings.some(
      ({ kind, references }) =>
        kind === "import" && references.length > 0 && references.every(({ erased }) => erased),
    );
    if (own || importsType) return own;
    const marks = [...modules.files]
      .filter((file) => modules.importsOf(file).length > 0)
      .map((file) => typeMarkIn(modules, file));
    const count = (mark: TypeMark): number => marks.filter((each) => each === mark).length;
    // Many files have no type to import, so a third is a habit.
    if (count(undefined) * 3 > marks.length * 2) return undefined;
    return marks.length === 0 ? undefined : count("inline") > count("statement") ? "inline" : "statement";
  }

  isActive(offset: number): boolean {
    return !this.folded.branches.some(({ active, start, end }) => !active && start <= offset && offset < end);
  }
}
