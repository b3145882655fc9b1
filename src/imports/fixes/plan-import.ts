// Decides under which `#if`, if any, a name is imported, so that every build gets what it needs and no more.
import type { Route, NameUse } from "../../modules/best-specifier.ts";
import { isProperty } from "../../modules/builtin-properties.ts";
import { needsTypeKeyword } from "../../modules/import-form.ts";
import type { BuildFile } from "../build-file.ts";
import { allOf, anyOf, conditionAt, conditionOfRoute, evaluateCondition, not } from "../conditions.ts";
import type { Fix } from "../rule.ts";
import { addImports, statementsFor, type NewImport } from "./add-import.ts";

/** One place where a build lacks a name. */
export interface ImportNeed {
  in: BuildFile;
  offset: number;
  use: NameUse;
}

export interface PlannedImport extends NewImport {
  condition: string | undefined;
  /** False if the import would break some build. */
  suitsAll: boolean;
}

export const routeKey = ({ specifier, kind, name }: Route): string => `${kind} ${name} ${specifier}`;

const ownBinding = ({ scopes: { module } }: BuildFile, name: string): number | undefined =>
  (module.values.get(name) ?? module.types.get(name))?.identifier.start;

/** The name is used there, and the compiler finds it with no import. */
function isGlobalIn(version: BuildFile, name: string): boolean {
  const errors = [...version.errors, ...(version.build.excused.get(version.file) ?? [])];
  const uses = version.scopes.references.filter(
    ({ identifier, binding }) => identifier.name === name && !binding,
  );
  const hasError = uses.some(({ identifier }) => errors.some(({ offset }) => offset === identifier.start));
  return version.build.isReported && uses.length > 0 && !hasError;
}

/** Whether the import would clash with a name of this build, or not resolve in it. */
function wouldBreak(version: BuildFile, route: Route): boolean {
  const { name } = route;
  if (ownBinding(version, name) !== undefined || isGlobalIn(version, name)) return true;
  const { modules, index } = version.build;
  const file = modules.resolve(route.specifier, version.file) ?? modules.ambientModules.get(route.specifier);
  const isThere = index
    .named(name, version.file)
    .some(({ source, kind }) => source.file === file && kind === route.kind);
  return !isThere;
}

/** The condition of the places that use the name, if each stands under one. */
function conditionOfNeeds(needs: readonly ImportNeed[], versions: readonly BuildFile[]): string | undefined {
  const conditions = needs.map((need) => conditionAt(need.in.folded, need.offset));
  if (conditions.includes(undefined)) return undefined;
  const isEverywhere = versions.every((version) => needs.some((need) => need.in === version));
  return isEverywhere && new Set(conditions).size > 1 ? undefined : anyOf(conditions as string[]);
}

export function planImport(
  route: Route,
  needs: readonly ImportNeed[],
  versions: readonly BuildFile[],
): PlannedImport {
  const version = needs[0]!.in;
  const { kind, name, specifier } = route;
  const isErased = needs.every(({ use }) => use !== "value" && use !== "any");
  const typeOnly = needsTypeKeyword(route, isErased, version.build.modules.resolver.settings, version.form);
  const wanted = {
    specifier,
    isErased,
    binding: { kind, name, local: name, typeOnly, isProperty: route.found.some(isProperty) },
  };

  const needing = versions.filter((each) => needs.some((need) => need.in === each));
  const broken = versions.filter((each) => !needing.includes(each) && wouldBreak(each, route));
  const outcomes = (condition: string): (boolean | undefined)[] => {
    const at = addImports(version, [wanted], condition)[0]!.start;
    return versions.map((each) => evaluateCondition(condition, each, at));
  };
  const suits = (condition: string | undefined): boolean =>
    condition === undefined
      ? broken.length === 0
      : outcomes(condition).every((outcome, at) => {
          const each = versions[at]!;
          return outcome !== undefined && (outcome ? !broken.includes(each) : !needing.includes(each));
        });

  const used = conditionOfNeeds(needs, versions);
  const exists = conditionOfRoute(version.build, route);
  const taken = broken.flatMap((each) => {
    const at = ownBinding(each, name);
    return (at !== undefined && conditionAt(each.folded, at)) || [];
  });
  const isTighter =
    used !== undefined && (exists === undefined || String(outcomes(used)) !== String(outcomes(exists)));
  const stated = [...(isTighter ? [used, exists] : [exists, used]), allOf([used, exists])];
  const options = [
    ...stated.filter((each) => each !== undefined),
    undefined,
    allOf([used, exists, ...taken.map(not)]),
  ];
  const best = options.findIndex(suits);
  return { ...wanted, condition: options[Math.max(best, 0)], suitsAll: best >= 0 };
}

/** One fix for imports that have the same condition. */
export function fixFor(version: BuildFile, plans: readonly PlannedImport[]): Fix {
  const { condition } = plans[0]!;
  const under = condition === undefined ? "" : ` under #if ${condition}`;
  return {
    title: `Add ${statementsFor(version, plans).join(" ").replace(/;$/, "")}${under}`,
    edits: addImports(version, plans, condition),
  };
}
