// Which modules export a name. It needs no type checker, and parses only the files that mention the name.
import { isBuiltin } from "node:module";
import path from "node:path";
import { remembered } from "../source/remembered.ts";
import { isBuiltinExport, propertiesOf } from "./builtin-properties.ts";
import { exportSources, type ExportSource } from "./export-sources.ts";
import { withoutExtension } from "../resolution/extensions.ts";
import type { Export } from "./module-graph.ts";
import type { ModuleBlock, Declared } from "./module-table.ts";
import type { ProjectModules } from "./project-modules.ts";

/** "assigned" is the value of `export =`, and "namespace" is the module as a whole. */
export type ExportKind = "named" | "default" | "assigned" | "namespace";

/** One way in which a module exports one declaration. */
export interface Offer {
  source: ExportSource;
  kind: ExportKind;
  /** What an importer would call it. */
  name: string;
  /** Several where a value and a type of this name come from different places. */
  found: Export[];
}

export const isIdentifier = (name: string): boolean => /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name);

/** "./date-picker/index.ts" gives "datePicker". */
export function nameFromPath(place: string): string {
  const stem = path.posix.basename(
    withoutExtension(place)
      .replace(/\/index$/, "")
      .replace(/^node:/, ""),
  );
  const name = stem.replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next: string) => next.toUpperCase());
  return isIdentifier(name) ? name : `_${name}`;
}

function namesFromPath({ file, specifier }: ExportSource): string[] {
  const name = nameFromPath(specifier ?? file);
  // A component is named with a capital, whatever its file is called.
  return /\.[jt]sx$/.test(file) ? [name, name[0]!.toUpperCase() + name.slice(1)] : [name];
}

/** Names that a compiler or a minifier made up, which no importer means. */
const isGenerated = (name: string): boolean => /^(?:\*|_?default|_exports?|[a-z])$/.test(name);

export class ExportIndex {
  readonly project: ProjectModules;
  readonly #sources = new Map<string, ExportSource[]>();

  constructor(project: ProjectModules) {
    this.project = project;
  }

  sourcesFor(from: string): ExportSource[] {
    const { resolver } = this.project;
    const [nearest] = resolver.packagesAround(from);
    const key = `${nearest?.dir} ${resolver.formatOf(from)}`;
    if (!this.#sources.has(key)) this.#sources.set(key, exportSources(this.project, from));
    return this.#sources.get(key)!;
  }

  /** All that one module offers. */
  readonly offersOf = remembered((source: ExportSource): Offer[] =>
    this.#offers(source, (owner) => this.project.graph.membersOf(owner)),
  );

  named(name: string, from: string): Offer[] {
    const { graph } = this.project;
    const membersOf = (owner: Declared): [string, Export[]][] =>
      [name, "default"].map((each) => [each, graph.member(owner, each)]);
    return this.sourcesFor(from)
      .filter((source) => this.#mentions(source, name) || namesFromPath(source).includes(name))
      .flatMap((source) => this.#offers(source, membersOf))
      .filter((offer) => offer.name === name);
  }

  /** The offers of `declared` under any name, among the modules that mention one of `hints`. */
  of(declared: Declared, hints: readonly string[], from: string): Offer[] {
    return this.sourcesFor(from)
      .filter((source) => source.file === declared.file || hints.some((hint) => this.#mentions(source, hint)))
      .flatMap(this.offersOf)
      .filter(({ found }) => found.some((each) => each.declared === declared));
  }

  #mentions({ file }: ExportSource, text: string): boolean {
    return this.#filesNamingExports(file).some((each) => this.project.textOf(each).includes(text));
  }

  /** A module and the files behind its `export *` and `export =`: each name that it exports is in their text. */
  readonly #filesNamingExports = remembered((file: string): string[] => {
    const { project } = this;
    const files = new Set([file]);
    for (const each of files) {
      const assigns = /\bexport\s*=/.test(project.textOf(each));
      for (const { isStar, specifier } of project.importsOf(each)) {
        if (!isStar && !assigns) continue;
        const target = project.resolve(specifier, each) ?? project.ambientModules.get(specifier);
        if (target !== undefined) files.add(target);
      }
    }
    return [...files];
  });

  readonly #propertiesOf = remembered((variable: Declared) => propertiesOf(this.project.graph, variable));

  #topOf({ file, specifier }: ExportSource): ModuleBlock | undefined {
    const { top, isModule, ambientModules } = this.project.graph.module(file);
    return isModule ? top : ambientModules.find(({ name }) => name === specifier)?.bodies[0];
  }

  #offers(source: ExportSource, membersOf: (owner: Declared) => Iterable<[string, Export[]]>): Offer[] {
    const { graph } = this.project;
    const top = this.#topOf(source);
    if (!top) return [];
    const offers: Offer[] = [];
    const add = (kind: ExportKind, names: readonly (string | undefined)[], exports: Export[]): void => {
      const found = source.typeOnly ? exports.map(({ declared }) => ({ declared, typeOnly: true })) : exports;
      for (const name of found.length > 0 ? new Set(names) : [])
        if (name !== undefined && isIdentifier(name)) offers.push({ source, kind, name, found });
    };
    // The importer names these. A package's goes by the package's name as well as by its own.
    const likelyNames = ([first]: Export[]): string[] => {
      const own = first && !isGenerated(first.declared.name) ? [first.declared.name] : [];
      return own.length > 0 && source.specifier === undefined ? own : [...own, ...namesFromPath(source)];
    };
    const whole = graph.follow(top.assignment ?? top.owner, top);
    const { globalName } = graph.module(source.file);
    if (top.assignment) add("assigned", [...likelyNames(whole), globalName], whole);
    else
      add(
        "namespace",
        [globalName, ...(source.specifier?.startsWith("node:") ? namesFromPath(source) : [])],
        whole,
      );
    for (const { declared } of whole) {
      for (const [name, found] of membersOf(declared)) {
        if (name === "default") add("default", likelyNames(found), found);
        else add("named", [name], found);
      }
      if (source.specifier === undefined || !isBuiltin(source.specifier)) continue;
      for (const [name, found] of this.#propertiesOf(declared))
        if (isBuiltinExport(source.specifier, name)) add("named", [name], found);
    }
    return offers;
  }
}
