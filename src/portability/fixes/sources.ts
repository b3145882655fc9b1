// The author's own files, as one profile sees them.
import path from "node:path";
import { foldDirectives } from "../../conditionals/directives/fold.ts";
import type { Settings } from "../../config/settings.ts";
import { isTypeScriptFile } from "../../resolution/extensions.ts";
import { ModuleGraph } from "../../modules/module-graph.ts";
import type { Declared } from "../../modules/module-table.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import { isError } from "../../source/diagnostic.ts";
import { isInNodeModules, isInside } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import type { SourcePlaces } from "../source-places.ts";
import { reachableFrom } from "../analysis/reach.ts";
import { referencesIn } from "../analysis/references.ts";

export class EditableSources {
  readonly graph: ModuleGraph;
  readonly #view: DeclarationGraph;
  readonly #places: SourcePlaces;
  readonly #settings: Settings;
  readonly #resolver: TypeResolver;

  constructor(view: DeclarationGraph, places: SourcePlaces, settings: Settings) {
    const { subject, layout } = view.context;
    this.#view = view;
    this.#places = places;
    this.#settings = settings;
    this.#resolver = new TypeResolver({ files: subject.files, aliases: layout.aliases });
    this.graph = new ModuleGraph({
      read: (file) => this.#folded(file).code,
      resolve: ({ specifier, mode }, from) => this.resolve(specifier, from, mode),
    });
  }

  resolve(specifier: string, from: string, mode?: "import" | "require"): string | undefined {
    const { outcome, file } = this.#resolver.resolve(specifier, from, { mode });
    return outcome === "typed" ? file : undefined;
  }

  /** The file to edit for a change to show in the declaration file `file`: its source, or itself if it has none. */
  sourceOf(file: string): string | undefined {
    const { layout, subject } = this.#view.context;
    const isBuilt =
      this.#view.graph.module(file).text.includes("//# sourceMappingURL=") ||
      (layout
        .outputFoldersOf(file)
        .some((folder) => !/^(?:types|typings|lib)$/.test(path.basename(folder))) &&
        (layout.tsconfigFile !== undefined || subject.manifest.scripts?.["build"] !== undefined));
    const source =
      this.#places.sourceOf(file) ?? layout.placementOf(file)?.source ?? (isBuilt ? undefined : file);
    return source !== undefined && this.#isEditable(source) ? source : undefined;
  }

  /** The one declaration in the sources behind `entrySource` that a built declaration comes from. */
  originalOf({ file, name }: Declared, entrySource: string): Declared | undefined {
    // Declaration bundlers tell equal names apart as `Options$1`.
    const declaredIn = (source: string): Declared[] => {
      const { locals } = this.graph.module(source).top;
      const found = locals.get(name) ?? locals.get(name.replace(/\$\d+$/, ""));
      return found ? [found] : [];
    };
    const likely = this.sourceOf(file);
    const own = likely === undefined ? [] : declaredIn(likely);
    const [only, ...rivals] =
      own.length > 0 ? own : [...reachableFrom([entrySource], this.importsOf).keys()].flatMap(declaredIn);
    return rivals.length === 0 ? only : undefined;
  }

  readonly importsOf = (file: string): string[] =>
    referencesIn(this.graph.module(file))
      .flatMap(({ specifier, kind }) => (kind === "import" && this.resolve(specifier, file)) || [])
      .filter((each) => this.#isEditable(each));

  /** Whether some other profile may lack what stands at this place. */
  isConditional(file: string, offset: number): boolean {
    return this.#folded(file).branches.some(({ start, end }) => start <= offset && offset < end);
  }

  /** Whether `file` exports `name`, or has inactive code that might. */
  mayExport(file: string, name: string): boolean {
    const text = this.#view.context.subject.files.read(file);
    const inactive = this.#folded(file)
      .branches.filter(({ active }) => !active)
      .map(({ start, end }) => text.slice(start, end));
    const mentions = (code: string): boolean =>
      code.includes("export") && code.split(/[^\p{ID_Continue}$]+/u).includes(name);
    return this.graph.exportsOf(file).has(name) || inactive.some(mentions);
  }

  #isEditable(file: string): boolean {
    const { dir, files } = this.#view.context.subject;
    const real = files.realPath(file);
    if (!isTypeScriptFile(file) || !isInside(dir, real) || isInNodeModules(path.relative(dir, real)))
      return false;
    return !this.#folded(file).diagnostics.some(isError) && this.graph.module(file).tree.errors.length === 0;
  }

  readonly #folded = remembered((file: string) =>
    foldDirectives(this.#view.context.subject.files.read(file), { file, symbols: this.#settings.symbols }),
  );
}
