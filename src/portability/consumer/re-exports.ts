// Works out the re-exports that might let consumers name a type, and adds them to the declarations for a trial.
import { relativeSpecifiers } from "../../modules/file-specifiers.ts";
import type { ParsedModule } from "../../modules/module-graph.ts";
import { isLink, type Declared } from "../../modules/module-table.ts";
import { entryPoints } from "../../resolution/entry-points.ts";
import { javaScriptFileOf } from "../../resolution/extensions.ts";
import { shipsWith } from "../../resolution/manifest.ts";
import { packageTypedBy } from "../../resolution/specifier.ts";
import { relativePath } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import { typedTarget } from "../analysis/declaration-graph.ts";
import type { ConsumerProject } from "./project.ts";

export interface ReExportOffer {
  /** The declaration file of the entry point. */
  entry: string;
  declared: Declared;
  /** The module to take it from. */
  file: string;
  /** Its name in that module. Undefined if that module must first export it. */
  exportedAs: string | undefined;
  /** How to import that module, if it is a dependency's. */
  specifier?: string;
  /** The package that must first be added to "dependencies". */
  undeclared?: string;
}

type DependencySource = Omit<ReExportOffer, "entry" | "declared">;

/** An export list cannot stand beside `export =`, and in a declaration file it would hide what is exported implicitly. */
export function takesExportList({ top, isModule }: ParsedModule): boolean {
  const isImplicit = ({ declarations }: Declared): boolean =>
    declarations.some(
      (node) => (node.type === "VariableDeclarator" ? node.parent! : node).parent?.type === "Program",
    );
  return (
    isModule &&
    !top.assignment &&
    ![...top.exports.values()].flat().some((target) => !isLink(target) && isImplicit(target))
  );
}

function outermost(declared: Declared): Declared {
  const owner = declared.home?.owner;
  return owner?.home ? outermost(owner) : declared;
}

export class ReExportFinder {
  readonly #project: ConsumerProject;

  constructor(project: ConsumerProject) {
    this.#project = project;
  }

  /** The type itself, and then the namespace around it. */
  offersFor(entry: string, type: Declared): ReExportOffer[] {
    const { graph, ownFiles } = this.#project.view;
    if (!takesExportList(graph.module(entry))) return [];
    return [...new Set([type, outermost(type)])].flatMap((declared): ReExportOffer[] => {
      const { file, home } = declared;
      if (!ownFiles.has(file))
        return this.#sourcesOf(declared).map((source) => ({ entry, declared, ...source }));
      const exportedAs = this.#namesIn(file).get(declared);
      const canExport = home === graph.module(file).top && takesExportList(graph.module(file));
      return exportedAs !== undefined || canExport ? [{ entry, declared, file, exportedAs }] : [];
    });
  }

  /** The new text of each file that the offers change. The name of a re-export does not matter, so each is new. */
  withOffers(offers: readonly ReExportOffer[]): Map<string, string> {
    const { view, installation } = this.#project;
    const edited = new Map<string, string>();
    const append = (file: string, line: string): void => {
      edited.set(file, `${edited.get(file) ?? view.graph.module(file).text}\n${line}`);
    };
    offers.forEach(({ entry, declared, file, exportedAs, specifier, undeclared }, index) => {
      const alias = `Offered${index}`;
      if (exportedAs === undefined) append(file, `export type { ${declared.name} as ${alias} };`);
      if (file === entry) return;
      // A package that is not declared yet is out of reach by name, but its path leads to the same module.
      const [from, to] = [entry, file].map((each) => installation.placeOf(each) ?? each);
      const module = (undeclared === undefined && specifier) || relativeSpecifiers(from!, to!, "js")[0];
      append(entry, `export type { ${exportedAs ?? alias} as ${alias} } from ${JSON.stringify(module)};`);
    });
    return edited;
  }

  readonly #namesIn = remembered((file: string): Map<Declared, string> => {
    const { graph, exportsOf } = this.#project.view;
    const names = [...exportsOf(file)].flatMap(([name, found]) =>
      found.map(({ declared }) => [declared, name] as const),
    );
    const assigned = graph.module(file).top.assignment ? graph.moduleValue(file) : [];
    // A type's own name wins over another that it is also exported by.
    const ranked = [...assigned.map(({ declared }) => [declared, "default"] as const), ...names];
    return new Map([...ranked, ...names.filter(([declared, name]) => declared.name === name)]);
  });

  /** The modules of dependencies that the declarations import already, with their specifiers. */
  readonly #imported = remembered(() => {
    const edges = this.#project.view.ownEdges.filter(
      ({ packageName, cause, kind }) => packageName && !cause && kind === "import",
    );
    return [
      ...new Map(edges.flatMap((edge) => typedTarget(edge).map((file) => [file, edge.specifier] as const))),
    ];
  });

  /** The first of `modules`, which are pairs of a file and its specifier, that exports it. */
  #sourceAmong(modules: readonly (readonly [string, string])[], declared: Declared): DependencySource[] {
    const [file, specifier] = modules.find(([each]) => this.#namesIn(each).has(declared)) ?? [];
    return file && specifier ? [{ file, specifier, exportedAs: this.#namesIn(file).get(declared) }] : [];
  }

  /** The best module of a dependency to take it from, if there is one. */
  readonly #sourcesOf = remembered((declared: Declared): DependencySource[] => {
    const { resolver, subject } = this.#project.view.context;
    const imported = this.#sourceAmong(this.#imported(undefined), declared);
    const owner = resolver.packageOf(declared.file);
    const name = owner?.manifest.name;
    if (imported.length > 0 || !owner || name === undefined) return imported;
    const subpaths = entryPoints(resolver, owner).map(
      ({ file, subpath }) => [file, subpath.slice(1)] as const,
    );
    const deepPath = [declared.file, `/${javaScriptFileOf(relativePath(owner.dir, declared.file))}`] as const;
    const modules = [...subpaths, ...(owner.manifest.exports === undefined ? [deepPath] : [])];
    const named = modules.map(([file, subpath]) => [file, packageTypedBy(name) + subpath] as const);
    const undeclared = shipsWith(subject.manifest, name) ? {} : { undeclared: name };
    return this.#sourceAmong(named, declared).map((source) => ({ ...source, ...undeclared }));
  });
}
