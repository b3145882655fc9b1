// Lists every name that one file could import, with the best route to each thing of that name.
import { isBuiltin } from "node:module";
import type { BuildFile } from "../imports/build-file.ts";
import { groupByThing, type Route } from "../modules/best-specifier.ts";
import type { Offer } from "../modules/export-index.ts";
import { packageEnteredBy } from "../modules/export-sources.ts";
import { packageTypedBy, typesPackageOf } from "../resolution/specifier.ts";
import { isInNodeModules, toPosix } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";

export interface Suggestion {
  /** The files and `declare module` names through which the compiler may know this thing. */
  places: Set<string>;
  /** Undefined if no specifier works. */
  route: Route | undefined;
}

/** A name, and its lower-case text from the start of one of its words. */
interface NameTail {
  name: string;
  tail: string;
}

/** The first letter of each word in a name such as `addDays` or `MAX_SIZE`. */
const WORD_START = /^.|(?<=_).|(?<!\p{Lu})\p{Lu}/gu;

/** How long one request may spend on reading modules. A later request goes on from there. */
const BUDGET_MS = 1500;

/** Whether an import that the compiler proposes would work. Its specifier may not be settled yet. */
export function isImportable(
  { file: from, build: { modules } }: BuildFile,
  specifier: string | undefined,
  file?: string,
): boolean {
  if (specifier !== undefined && (isInNodeModules(specifier) || isBuiltin(specifier)))
    return isBuiltin(specifier);
  const resolution = specifier === undefined ? undefined : modules.resolver.lookUp(specifier, from);
  if (resolution?.outcome === "blocked") return false;
  const installed = resolution?.through?.name ?? packageEnteredBy(toPosix(resolution?.file ?? file ?? ""));
  if (installed === undefined) return true;
  return [packageTypedBy(installed), typesPackageOf(installed)].some((name) =>
    modules.resolver.declares(from, name),
  );
}

export class Suggestions {
  readonly #version: BuildFile;
  readonly #offers = new Map<string, Offer[]>();
  readonly #known = new Map<string, Suggestion[]>();
  /** For each letter, the names in which a word starts with it. */
  readonly #tailsFrom = remembered((_letter: string) => new Map<string, NameTail>());
  #read = 0;

  constructor(version: BuildFile) {
    this.#version = version;
  }

  /** Reads more modules. True once it has read them all. */
  grow(): boolean {
    const { file, build } = this.#version;
    const sources = build.index.sourcesFor(file);
    const deadline = performance.now() + BUDGET_MS;
    for (; this.#read < sources.length && performance.now() < deadline; this.#read++) {
      for (const offer of build.index.offersOf(sources[this.#read]!)) {
        if (!this.#offers.has(offer.name)) this.#addName(offer.name);
        this.#offers.get(offer.name)!.push(offer);
        this.#known.delete(offer.name);
      }
    }
    return this.#read === sources.length;
  }

  /** The names that have the typed letters in order, the first at the start of a word. */
  namesLike(typed: string): string[] {
    const [first, ...rest] = typed.toLowerCase();
    if (first === undefined) return [...this.#offers.keys()];
    const hasRest = ({ tail }: NameTail): boolean => {
      let at = 0;
      return rest.every((letter) => (at = tail.indexOf(letter, at + 1)) >= 0);
    };
    return [...this.#tailsFrom(first).values()].filter(hasRest).map(({ name }) => name);
  }

  named(name: string): Suggestion[] {
    let known = this.#known.get(name);
    if (!known) {
      known = groupByThing(this.#offers.get(name) ?? []).map((offers) => ({
        route: this.#version.chooser.best(offers),
        places: new Set(
          offers.flatMap(({ source, found }) => [
            source.file,
            source.specifier ?? "",
            ...found.map(({ declared }) => declared.file),
          ]),
        ),
      }));
      this.#known.set(name, known);
    }
    return known;
  }

  #addName(name: string): void {
    this.#offers.set(name, []);
    for (const { 0: initial, index } of name.matchAll(WORD_START)) {
      const tails = this.#tailsFrom(initial.toLowerCase());
      if (!tails.has(name)) tails.set(name, { name, tail: name.slice(index).toLowerCase() });
    }
  }

  readonly canonical = remembered((file: string) => this.#version.build.modules.canonical(file));

  readonly resolve = remembered((specifier: string) =>
    this.#version.build.modules.resolve(specifier, this.#version.file),
  );

  readonly isImportable = remembered((file: string | undefined) =>
    remembered((specifier: string | undefined) => isImportable(this.#version, specifier, file)),
  );
}
