// Who declares a global or an ambient module, and which entry points load them.
import { isBuiltin } from "node:module";
import path from "node:path";
import type { EntryPoint } from "../../resolution/entry-points.ts";
import { matchStar } from "../../resolution/exports-map.ts";
import { isDeclarationFile } from "../../resolution/extensions.ts";
import { filesUnder } from "../../resolution/file-system.ts";
import { declaredPackages } from "../../resolution/manifest.ts";
import { packageTypedBy } from "../../resolution/specifier.ts";
import { remembered } from "../../source/remembered.ts";
import type { DeclarationGraph } from "./declaration-graph.ts";
import { importersAmong, reachableFrom } from "./reach.ts";
import type { StandardGlobals } from "./standard-globals.ts";

/** A global such as "Buffer" or "NodeJS.Timeout", or a module's specifier. */
export interface AmbientNeed {
  kind: "global" | "module";
  name: string;
}

/** Recognised even where `@types/node` is not installed. */
const NODE_GLOBAL =
  /^(?:Buffer(?:Encoding|Constructor)?|(?:NonShared|AllowShared)Buffer|NodeJS|NodeRequire|NodeModule|process|global|require|setImmediate)(?:\.|$)/;

export const isFromNode = ({ kind, name }: AmbientNeed): boolean =>
  kind === "module" ? name.startsWith("node:") || isBuiltin(name) : NODE_GLOBAL.test(name);

export class AmbientProviders {
  readonly #view: DeclarationGraph;
  readonly #standard: StandardGlobals;
  readonly #assumed: readonly string[];

  constructor(view: DeclarationGraph, standard: StandardGlobals) {
    this.#view = view;
    this.#standard = standard;
    this.#assumed = view.context.assumedTypes;
  }

  /** The entry points whose consumers load nothing that declares it. */
  entriesWithout(need: AmbientNeed): EntryPoint[] {
    return this.#entriesWithout(`${need.kind} ${need.name}`);
  }

  /** The installed type packages that declare it, by the names to reference them with. */
  packagesWith(need: AmbientNeed): string[] {
    const { subject, resolver } = this.#view.context;
    if (isFromNode(need)) return ["node"];
    const hoisted = resolver.files
      .list(path.join(subject.dir, "node_modules/@types"))
      .map((name) => `@types/${name}`);
    const named = [...declaredPackages(subject.manifest), ...hoisted];
    const likely = named.filter((name) => name.includes("types"));
    const listed = this.#view.context.layout.types;
    const having = [...new Set([...listed, ...likely.map(packageTypedBy)])].filter((name) =>
      this.#typesHave(name, need),
    );
    // Many type packages load another, such as Node's. The one that holds the declaration is the one to name.
    const holding = having.filter((name) => this.#typesHave(name, need, true));
    return holding.length > 0 ? holding : having;
  }

  /** One of the package's own declaration files that declares it, reachable or not. */
  ownFileWith(need: AmbientNeed): string | undefined {
    const { subject, resolver } = this.#view.context;
    const word = need.name.split(".").at(-1)!;
    return [...filesUnder(resolver.files, subject.dir)].find(
      (file) =>
        isDeclarationFile(file) && resolver.files.read(file).includes(word) && this.#declares(file, need),
    );
  }

  #declares(file: string, { kind, name }: AmbientNeed): boolean {
    const { graph, edgesOf } = this.#view;
    const { globals, globalName, ambientModules, isModule } = graph.module(file);
    if (kind === "module") {
      // In a module, `declare module` adds to another and declares none.
      return (
        !isModule &&
        ambientModules.some((each) => each.name === name || matchStar(each.name, name) !== undefined)
      );
    }
    const [first = "", member] = name.split(".");
    const hasName = globals.some((block) => {
      const bodies = block.locals.get(first)?.bodies;
      if (bodies === undefined) return block.imports.has(first);
      return (
        member === undefined ||
        bodies.length === 0 ||
        bodies.some((body) => body.exports.has(member) || body.locals.has(member))
      );
    });
    const hasLib = edgesOf(file).some(
      (edge) => edge.kind === "lib" && this.#standard.libHas(edge.specifier, first),
    );
    return hasName || hasLib || globalName === first;
  }

  readonly #typesFile = remembered((name: string): string | undefined => {
    const { subject, resolver } = this.#view.context;
    const { outcome, file } = resolver.resolveTypesReference(name, path.join(subject.dir, "package.json"));
    return outcome === "typed" ? file : undefined;
  });

  #typesHave(name: string, need: AmbientNeed, inItself = false): boolean {
    const start = this.#typesFile(name);
    const { importsOf, context } = this.#view;
    const folderOf = (file: string): string | undefined => context.resolver.packageOf(file)?.dir;
    const files = start === undefined ? [] : [...reachableFrom([start], importsOf).keys()];
    return files.some(
      (file) => this.#declares(file, need) && (!inItself || folderOf(file) === folderOf(start!)),
    );
  }

  /** For each loaded file, those that lead to it directly. Dependencies are read only if `withDependencies`. */
  readonly #importers = remembered((withDependencies: boolean): Map<string, string[]> => {
    const { ownFiles, importsOf, ownImportsOf } = this.#view;
    return importersAmong(ownFiles.keys(), withDependencies ? importsOf : ownImportsOf);
  });

  readonly #entriesWithout = remembered((key: string): EntryPoint[] => {
    const need = {
      kind: key.slice(0, key.indexOf(" ")),
      name: key.slice(key.indexOf(" ") + 1),
    } as AmbientNeed;
    if (this.#assumed.includes("node") && isFromNode(need)) return [];
    let { entries } = this.#view;
    for (const withDependencies of [false, true]) {
      const importers = this.#importers(withDependencies);
      const providers = [...importers.keys()].filter((file) => this.#declares(file, need));
      const served = reachableFrom(providers, (file) => importers.get(file)!);
      entries = entries.filter(({ file }) => !served.has(file));
      if (entries.length === 0) return [];
    }
    return this.#assumed.some((name) => this.#typesHave(name, need)) ? [] : entries;
  });
}
