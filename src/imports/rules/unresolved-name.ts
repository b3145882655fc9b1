// Finds the import that a "Cannot find name" error is missing.
import type { Route, NameUse } from "../../modules/best-specifier.ts";
import { isDeclarationFile } from "../../resolution/extensions.ts";
import { remembered } from "../../source/remembered.ts";
import type { Reference } from "../../source/scopes.ts";
import type { Node } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import { inactiveDeclaration, inactiveDeclarationHelp, whyLeftOut } from "../conditional-names.ts";
import { statementsFor } from "../fixes/add-import.ts";
import { fixFor, planImport, routeKey, type ImportNeed, type PlannedImport } from "../fixes/plan-import.ts";
import { likelyRoute } from "../likely-route.ts";
import { FIX_HINT, type ReportedImportFinding, type Fix, type CompilerErrorAdvice } from "../rule.ts";

/** With these, the compiler has a likelier suggestion of its own: `this.name`, or a newer `lib`. */
const CODES_WITH_OWN_SUGGESTION = [2583, 2584, 2585, 2662, 2663];

export const UNRESOLVED_CODES: readonly number[] = [
  2304,
  2503,
  2552,
  2580,
  2581,
  2582,
  2591,
  2592,
  2593,
  2686,
  2693,
  2702,
  2749,
  2833,
  18004,
  ...CODES_WITH_OWN_SUGGESTION,
];

const MAX_LISTED = 10;

interface Missing extends ImportNeed {
  code: number;
  name: string;
  identifier: Node;
}

function useOf({ identifier, meaning, erased }: Reference): NameUse {
  const parent = identifier.parent!;
  if (meaning === "both") return "any";
  if (meaning === "value") return erased ? "typeof" : "value";
  return parent.type === "TSQualifiedName" || parent.type === "MemberExpression" ? "namespace" : "type";
}

/** A name that the author has put under an `#if` gets advice, and no search for an import. */
function conditionalNames(versions: readonly BuildFile[]): ReportedImportFinding[] {
  return versions.flatMap((version) =>
    version.errors.flatMap(({ code, offset }) => {
      const binding = UNRESOLVED_CODES.includes(code) && inactiveDeclaration(version, offset, versions);
      if (!binding) return [];
      const help = inactiveDeclarationHelp(version, binding, offset);
      return { in: version, rule: `TS${code}`, offset, end: offset + binding.name.length, message: "", help };
    }),
  );
}

/** Whether another build finds the name at an offset. Unless an `#if` declares it, it is a global there, and needs a guard here. */
function isFoundIn(other: BuildFile, offset: number): boolean {
  const errors = [...other.errors, ...(other.build.excused.get(other.file) ?? [])];
  return other.build.isReported && other.isActive(offset) && !errors.some((error) => error.offset === offset);
}

function missingIn(
  version: BuildFile,
  versions: readonly BuildFile[],
  explained: readonly ReportedImportFinding[],
): Missing[] {
  return version.errors.flatMap(({ code, offset }) => {
    const isExplained = explained.some((each) => each.in === version && each.offset === offset);
    if (!UNRESOLVED_CODES.includes(code) || isExplained || versions.some((other) => isFoundIn(other, offset)))
      return [];
    const { scopes, module } = version;
    const [reference] = scopes.referencesIn({ ...module.tree.program, start: offset, end: offset + 1 });
    if (!reference || reference.binding || reference.writes) return [];
    const { name } = reference.identifier;
    // An import would clash with the file's own type or value of that name.
    if (scopes.module.values.has(name) || scopes.module.types.has(name)) return [];
    return { in: version, offset, code, name, identifier: reference.identifier, use: useOf(reference) };
  });
}

/** One name, in every build that misses it. */
class MissingName {
  readonly places: Missing[] = [];
  readonly #versions: readonly BuildFile[];

  constructor(versions: readonly BuildFile[]) {
    this.#versions = versions;
  }

  readonly routesIn = remembered((version: BuildFile): Route[] => {
    const own = this.places.filter((place) => place.in === version);
    return version.chooser.candidates(own[0]!.name, [...new Set(own.map(({ use }) => use))]);
  });

  readonly #plans = new Map<string, PlannedImport>();

  /** One import serves all the builds that have this route. */
  planOf(route: Route): PlannedImport {
    const key = routeKey(route);
    if (!this.#plans.has(key)) {
      const needs = this.places.filter((place) =>
        this.routesIn(place.in).some((each) => routeKey(each) === key),
      );
      this.#plans.set(key, planImport(route, needs, this.#versions));
    }
    return this.#plans.get(key)!;
  }

  readonly #likelyIn = remembered((version: BuildFile): Route | undefined => {
    const uses = this.places.filter((place) => place.in === version).map(({ identifier }) => identifier);
    return likelyRoute(version, this.routesIn(version), uses);
  });

  /** Why importing a value would undo an `#if` in some build that misses it. */
  objectionTo(route: Route): string | undefined {
    if (this.planOf(route).binding.typeOnly) return undefined;
    const needing = this.places
      .filter(({ use }) => use === "value" || use === "any")
      .map((place) => place.in);
    return [...new Set(needing)].map((version) => whyLeftOut(version, route)).find(Boolean);
  }

  /** The import for one build, if it is safe to add without asking. */
  readonly certainPlan = remembered((version: BuildFile): PlannedImport | undefined => {
    const route = this.#likelyIn(version);
    const isAmbiguous = this.places.some(
      (place) =>
        CODES_WITH_OWN_SUGGESTION.includes(place.code) ||
        (this.routesIn(place.in).length > 0 && !this.#likelyIn(place.in)),
    );
    // An import would turn a file of global declarations into a module.
    if (!route || isAmbiguous || (isDeclarationFile(version.file) && !version.module.isModule))
      return undefined;
    const plan = this.planOf(route);
    return plan.suitsAll && !this.objectionTo(route) ? plan : undefined;
  });
}

function helpFor(version: BuildFile, name: MissingName, plan: PlannedImport | undefined): string {
  if (plan) return `${fixFor(version, [plan]).title}. ${FIX_HINT}`;
  const routes = name.routesIn(version);
  const lines = routes
    .slice(0, MAX_LISTED)
    .map((route) => `  ${statementsFor(version, [name.planOf(route)]).join(" ")}`);
  const more = routes.length > MAX_LISTED ? [`  and ${routes.length - MAX_LISTED} more`] : [];
  const objection = routes.length === 1 && name.objectionTo(routes[0]!);
  if (objection) return `${objection} Put this use under that condition, and --fix will import it there.`;
  return [
    routes.length > 1 ? "Different things have this name. Add one of:" : "It could be imported:",
    ...lines,
    ...more,
  ].join("\n");
}

export const unresolvedName: CompilerErrorAdvice = (versions) => {
  const conditional = conditionalNames(versions);
  const missing = versions.flatMap((version) => missingIn(version, versions, conditional));
  const nameOf = remembered<string, MissingName>(() => new MissingName(versions));
  for (const place of missing) nameOf(place.name).places.push(place);

  // Names from one module share a statement, and names with one condition share an `#if`.
  const groupOf = ({ condition, specifier }: PlannedImport): string =>
    condition ? `#if ${condition}` : `from ${specifier}`;
  const planned = missing.map((place) => ({ place, plan: nameOf(place.name).certainPlan(place.in) }));
  const fixOf = remembered((group: string): Fix => {
    const members = planned.filter(({ plan }) => plan && groupOf(plan) === group);
    const isChosen = members.some(({ place }) => nameOf(place.name).routesIn(place.in).length > 1);
    return { ...fixFor(members[0]!.place.in, [...new Set(members.map(({ plan }) => plan!))]), isChosen };
  });

  const importable = planned.flatMap(
    ({ place: { in: version, offset, code, name }, plan }): ReportedImportFinding[] => {
      const entry = nameOf(name);
      if (entry.routesIn(version).length === 0) return [];
      return [
        {
          in: version,
          end: offset + name.length,
          rule: `TS${code}`,
          offset,
          message: "",
          help: helpFor(version, entry, plan),
          fix: plan && fixOf(groupOf(plan)),
          choices: () => entry.routesIn(version).map((route) => fixFor(version, [entry.planOf(route)])),
        },
      ];
    },
  );
  return [...conditional, ...importable];
};
