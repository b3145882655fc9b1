// Fixes the clash of `import * as R` with `import type { R }`, by making the second a local type alias.
import type { Declared } from "../../modules/module-table.ts";
import type { NodeOf } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import { isPlain, removeClauses, replaceStatement, type Clause } from "../fixes/edit-statement.ts";
import { foundBy } from "../fixes/move-bindings.ts";
import { indentAt, linesAfter } from "../fixes/placement.ts";
import { typeAlias } from "../fixes/type-alias.ts";
import { agreedFix, FIX_HINT, type Fix, type CompilerErrorAdvice } from "../rule.ts";

export const DUPLICATE_NAME = 2300;

interface Imported {
  statement: NodeOf<"ImportDeclaration">;
  clause: NodeOf<"ImportDeclaration">["specifiers"][number];
}

interface Clash {
  name: string;
  namespace: Imported;
  type: Imported;
}

function clashesIn(version: BuildFile): Clash[] {
  const imported = version.module.tree.program.body.flatMap((statement) =>
    statement.type === "ImportDeclaration"
      ? statement.specifiers.map((clause) => ({ statement, clause }))
      : [],
  );
  const isNamespace = ({ clause }: Imported): boolean => clause.type === "ImportNamespaceSpecifier";
  return imported.filter(isNamespace).flatMap((namespace) => {
    const { name } = namespace.clause.local;
    const [type, ...more] = imported.filter((each) => each !== namespace && each.clause.local.name === name);
    if (!type || more.length > 0 || isNamespace(type)) return [];
    const { statement, clause } = type;
    const saysType =
      statement.importKind === "type" || ("importKind" in clause && clause.importKind === "type");
    const found = foundBy(version, statement, clause);
    const isType = found.some(({ declared }) => declared.isType);
    return isType && (saysType || !found.some(({ declared }) => declared.isValue))
      ? { name, namespace, type }
      : [];
  });
}

/** The alias for a clash, if the namespace has the type. */
function aliasFor(version: BuildFile, { name, namespace, type }: Clash): string | undefined {
  const { graph } = version.build.modules;
  const members = foundBy(version, namespace.statement, namespace.clause).flatMap(({ declared }) => [
    ...graph.membersOf(declared),
  ]);
  const nameOf = (wanted: Declared): string | undefined => {
    const names = members
      .filter(([, found]) => found.some(({ declared }) => declared === wanted))
      .map(([member]) => member);
    return names.length === 0 ? undefined : `${name}.${names.includes(wanted.name) ? wanted.name : names[0]}`;
  };
  const { declared } = foundBy(version, type.statement, type.clause).find((each) => each.declared.isType)!;
  const target = nameOf(declared);
  return target && typeAlias(version, name, declared, target, nameOf);
}

/** One fix for all the clashes of a statement, which may leave nothing of it. */
function replaceWithAliases(version: BuildFile, start: number): Fix | undefined {
  const aliases = clashesIn(version)
    .filter(({ type }) => type.statement.start === start)
    .flatMap((clash) => [aliasFor(version, clash) ?? []].flat().map((line) => ({ ...clash.type, line })));
  const statement = aliases[0]?.statement;
  if (!statement || !isPlain(version, statement)) return undefined;
  const lines = aliases.map(({ line }) => line);
  const title = `Replace the type's import with ${lines.join(" ").replace(/;$/, "")}`;
  const clauses: Clause[] = aliases.map(({ clause }) => clause);
  if (clauses.length === statement.specifiers.length) {
    const edits = replaceStatement(version, statement, lines);
    return edits && { title, edits };
  }
  const removals = removeClauses(version, statement, clauses);
  const indented = lines.map((line) => indentAt(version.written, start) + line);
  return removals && { title, edits: [...removals, linesAfter(version, statement.end, indented)] };
}

export const namespaceBesideType: CompilerErrorAdvice = (versions) =>
  versions
    .filter(({ errors }) => errors.some(({ code }) => code === DUPLICATE_NAME))
    .flatMap((version) =>
      clashesIn(version).flatMap(({ name, namespace, type }) => {
        const { start } = type.statement;
        const fix = agreedFix(versions, start, (each) => replaceWithAliases(each, start));
        const advice = fix
          ? `${fix.title}. ${FIX_HINT}`
          : `Replace the type's import with an alias, such as \`type ${name} = ${name}.${name}\`.`;
        return [namespace, type].map(({ clause: { local } }) => ({
          in: version,
          end: local.end,
          fix,
          rule: `TS${DUPLICATE_NAME}`,
          offset: local.start,
          message: "",
          help: `Two imports cannot share a name, but an import and a local type can. ${advice}`,
        }));
      }),
    );
