// Chooses the module and the specifier from which a file should import a name.
import { isBuiltin } from "node:module";
import path from "node:path";
import { isInside } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import type { ExportIndex, Offer } from "./export-index.ts";
import { FileSpecifiers } from "./file-specifiers.ts";
import type { NameImport } from "./import-habits.ts";
import type { Export } from "./module-graph.ts";
import type { Declared } from "./module-table.ts";
import { isTestCode, isTestSuite, isTestTool } from "./test-files.ts";
import { isRelative } from "../resolution/specifier.ts";

/** Best first. */
const WAYS = ["in-use", "alias", "package", "subpath-import", "relative"] as const;

/** An offer with the specifier that reaches it from one file. */
export interface Route extends Offer {
  specifier: string;
  way: (typeof WAYS)[number];
}

/** What the uses of a name ask of it. "typeof" is a value that only types refer to. */
export type NameUse = "value" | "typeof" | "type" | "namespace" | "any";

const hasMembers = ({ bodies, declarations }: Declared): boolean =>
  bodies.length > 0 || declarations.some(({ type }) => type === "TSEnumDeclaration");

const SERVES: Record<NameUse, (found: Export) => boolean> = {
  value: ({ declared, typeOnly }) => declared.isValue && !typeOnly,
  typeof: ({ declared }) => declared.isValue,
  type: ({ declared }) => declared.isType,
  namespace: ({ declared }) => hasMembers(declared),
  any: () => true,
};

export const serves = ({ found }: Offer, use: NameUse): boolean => found.some(SERVES[use]);

function compareScores(a: readonly (number | string)[], b: readonly (number | string)[]): number {
  const at = a.findIndex((value, index) => value !== b[index]);
  return at < 0 ? 0 : a[at]! < b[at]! ? -1 : 1;
}

/** Groups the offers that lead to the same declaration. */
export function groupByThing(offers: readonly Offer[]): Offer[][] {
  const groups = new Map<Declared, Offer[]>();
  for (const offer of offers) {
    const group = offer.found.map(({ declared }) => groups.get(declared)).find(Boolean) ?? [];
    group.push(offer);
    for (const { declared } of offer.found) if (!groups.has(declared)) groups.set(declared, group);
  }
  return [...new Set(groups.values())];
}

/** Chooses for one importing file. */
export class SpecifierChooser {
  readonly index: ExportIndex;
  readonly #from: string;
  readonly #specifiers: FileSpecifiers;
  #leadingBack: Set<string> | undefined;

  constructor(index: ExportIndex, from: string) {
    this.index = index;
    this.#from = from;
    this.#specifiers = new FileSpecifiers(index.project, from);
  }

  /** The best route to each different thing that goes by `name` and serves all the uses. */
  candidates(name: string, uses: readonly NameUse[]): Route[] {
    const offers = this.#named(name).filter((offer) => uses.every((use) => serves(offer, use)));
    return this.#sorted(groupByThing(offers).flatMap((group) => this.best(group) ?? []));
  }

  /** The offers of all of `found`, under whatever name. `hints` are words that a re-export of it would hold. */
  offersOf(found: readonly Export[], hints: readonly string[]): Offer[] {
    const [first] = found;
    const offers = first ? this.index.of(first.declared, hints, this.#from) : [];
    return offers.filter((offer) =>
      found.every(({ declared }) => offer.found.some((each) => each.declared === declared)),
    );
  }

  /** The best route among offers of one declaration. Undefined if no specifier works. */
  best(offers: readonly Offer[]): Route | undefined {
    const routes = offers
      .filter((offer) => !this.#leadsBack(offer) && !this.#isOnlyForTests(offer))
      .flatMap((offer) => this.#routeOf(offer) ?? []);
    return this.#sorted(routes)[0];
  }

  /** The imports of this thing by this name, through whichever module. Those in tests count only for a test. */
  importsOf({ name, found }: Offer): NameImport[] {
    const { project } = this.index;
    const same = this.#named(name).filter((offer) =>
      offer.found.some(({ declared }) => declared === found[0]!.declared),
    );
    const imports = [...new Set(same.flatMap((offer) => project.habits.importsOf(offer)))];
    return imports.filter(({ file }) => this.#isTestCode(this.#from) || !this.#isTestCode(file));
  }

  readonly #named = remembered((name: string) => this.index.named(name, this.#from));

  readonly #isTestCode = remembered((file: string) => isTestCode(this.index.project, file));

  #isOnlyForTests({ source, found }: Offer): boolean {
    const files = [source.file, ...found.map(({ declared }) => declared.file)];
    const isForTests = this.#isTestCode(this.#from)
      ? files.some((file) => this.index.project.files.has(file) && isTestSuite(file))
      : isTestTool(source.specifier ?? "") || files.some(this.#isTestCode);
    // What the file imports from already is its author's choice.
    return isForTests && this.#placeOf(source)?.way !== "in-use";
  }

  #sorted(routes: Route[]): Route[] {
    if (routes.length < 2) return routes;
    const scoreOf = remembered((route: Route) => this.#score(route));
    return routes.sort((a, b) => compareScores(scoreOf(a), scoreOf(b)));
  }

  #leadsBack({ source, found }: Offer): boolean {
    const { project } = this.index;
    if (source.file === this.#from || found.every(({ declared }) => declared.file === this.#from))
      return true;
    if (!project.files.has(source.file) || found.some(({ declared }) => declared.file === source.file))
      return false;
    return (this.#leadingBack ??= project.leadingTo(this.#from)).has(source.file);
  }

  #routeOf(offer: Offer): Route | undefined {
    const place = this.#placeOf(offer.source);
    return place && { ...offer, ...place };
  }

  readonly #placeOf = remembered(
    ({ file, specifier }: Offer["source"]): Pick<Route, "specifier" | "way"> | undefined => {
      const { project } = this.index;
      const isAmbient = specifier !== undefined && project.resolve(specifier, this.#from) !== file;
      const inUse = project.importsOf(this.#from).find((each) => {
        if (specifier !== undefined) return each.specifier === specifier;
        const isSound = !isRelative(each.specifier) || this.#specifiers.relative(file) !== undefined;
        return project.files.has(file) && project.resolve(each.specifier, this.#from) === file && isSound;
      });
      const ways: Record<Route["way"], () => string | undefined> = {
        "in-use": () => inUse?.specifier,
        alias: () => (isAmbient ? undefined : this.#specifiers.aliased(file)),
        package: () => specifier,
        "subpath-import": () => this.#specifiers.subpathImport(file),
        relative: () => this.#specifiers.relative(file),
      };
      for (const way of WAYS) {
        const found = ways[way]();
        if (found !== undefined) return { way, specifier: found };
      }
      return undefined;
    },
  );

  readonly #packageDirOf = remembered((file: string) => this.index.project.resolver.packageOf(file)?.dir);

  /** Lower is better, and an earlier figure outweighs all later ones. */
  #score(route: Route): (number | string)[] {
    const { source, found, kind, specifier, way } = route;
    const origin = found[0]!.declared.file;
    const isBarrel = source.file !== origin;
    // The barrel of a folder around the importer is apt to export the importer one day.
    const isNearBarrel = isBarrel && way !== "package" && isInside(path.dirname(source.file), this.#from);
    return [
      Number(found.some(({ declared, typeOnly }) => typeOnly && declared.isValue)),
      Number(way !== "in-use"),
      isNearBarrel ? 0 : -this.index.project.habits.importsOf(route).length,
      Number(this.#packageDirOf(source.file) !== this.#packageDirOf(origin)),
      WAYS.indexOf(way),
      Number(source.isDev ?? false),
      Number(kind !== "named"),
      Number(isBuiltin(specifier) && !specifier.startsWith("node:")),
      Number(isNearBarrel),
      specifier.split("/").length,
      Number(isBarrel),
      specifier.length,
      specifier,
    ];
  }
}
