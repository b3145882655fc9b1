// Takes some names of an import or a re-export from other modules, and leaves the rest of the statement as it is.
import type { Route, SpecifierChooser } from "../../modules/best-specifier.ts";
import { braced, quoted } from "../../modules/code-style.ts";
import type { Offer } from "../../modules/export-index.ts";
import { bindingText, importStatements, type ImportBinding } from "../../modules/import-form.ts";
import type { Export } from "../../modules/module-graph.ts";
import { specifierName, takenName } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import { branchAt } from "../conditions.ts";
import type { TextEdit } from "../../rules/fix.ts";
import type { Fix } from "../rule.ts";
import { joinLists } from "./add-import.ts";
import {
  hasComment,
  isPlain,
  removeClauses,
  replaceStatement,
  type Clause,
  type FromStatement,
} from "./edit-statement.ts";
import { indentAt, linesAfter } from "./placement.ts";

export const isTypeClause = (clause: Clause): boolean =>
  ("importKind" in clause && clause.importKind === "type") ||
  ("exportKind" in clause && clause.exportKind === "type");

const isTypeStatement = (node: FromStatement): boolean =>
  (node.type === "ImportDeclaration" ? node.importKind : node.exportKind) === "type";

/** The declarations behind a clause. */
export function foundBy({ build, module }: BuildFile, statement: FromStatement, clause: Clause): Export[] {
  const name = takenName(clause);
  const link = {
    specifier: statement.source!.value,
    path: name === "*" ? [] : [name],
    typeOnly: false,
    node: clause,
  };
  return build.modules.graph.follow(link, module.top);
}

function isUnchanged(clause: Clause, { kind, name }: Offer): boolean {
  const taken = takenName(clause);
  return kind === "named" ? name === taken : taken === (kind === "namespace" ? "*" : "default");
}

/** The best offer that can stand in for a clause. One that keeps its spelling comes first. */
export function replacementFor(
  chooser: SpecifierChooser,
  statement: FromStatement,
  clause: Clause,
  offers: readonly Offer[],
): Route | undefined {
  const isType = isTypeStatement(statement) || isTypeClause(clause);
  const usable = offers.filter(
    ({ found }) => isType || !found.some(({ declared, typeOnly }) => typeOnly && declared.isValue),
  );
  return chooser.best(usable.filter((offer) => isUnchanged(clause, offer))) ?? chooser.best(usable);
}

function exportStatements(
  { form: { style } }: BuildFile,
  bindings: ImportBinding[],
  specifier: string,
): string[] {
  const from = `from ${quoted(specifier, style)}${style.semicolon}`;
  return [true, false].flatMap((typeOnly) => {
    const keyword = typeOnly ? "export type" : "export";
    const own = bindings.filter((binding) => binding.typeOnly === typeOnly);
    const names = own
      .filter(({ kind }) => kind !== "namespace")
      .map(({ kind, name, local }) =>
        bindingText({ name: kind === "named" ? name : "default", local }, style),
      );
    return [
      ...own
        .filter(({ kind }) => kind === "namespace")
        .map(({ local }) => `${keyword} * as ${local} ${from}`),
      ...(names.length > 0 ? [`${keyword} ${braced(names, style)} ${from}`] : []),
    ];
  });
}

const bindingOf = (statement: FromStatement, clause: Clause, { kind, name }: Route): ImportBinding => ({
  kind,
  name,
  local: specifierName(clause.type === "ExportSpecifier" ? clause.exported : clause.local),
  typeOnly: isTypeStatement(statement) || isTypeClause(clause),
});

function statementsFor(
  version: BuildFile,
  statement: FromStatement,
  moves: readonly [Clause, Route][],
): string[] {
  return [...new Set(moves.map(([, { specifier }]) => specifier))].flatMap((specifier) => {
    const bindings = moves
      .filter(([, route]) => route.specifier === specifier)
      .map(([clause, route]) => bindingOf(statement, clause, route));
    return statement.type === "ImportDeclaration"
      ? importStatements(bindings, specifier, version.form)
      : exportStatements(version, bindings, specifier);
  });
}

/** Drops an import that has a line to itself, if lists that are there can take all its names. */
function mergeIntoOtherImports(
  version: BuildFile,
  statement: FromStatement,
  moves: readonly [Clause, Route][],
): TextEdit[] | undefined {
  const { written, folded, module } = version;
  const lineEnd = /^(?:\r\n|\n|\r)/.exec(written.slice(statement.end, statement.end + 2))?.[0];
  // A comment above it would come to stand above something else.
  const standsAlone = lineEnd && /(?:^|[;"'][\r\n]+)$/.test(written.slice(0, statement.start));
  if (statement.type !== "ImportDeclaration" || moves.length < statement.specifiers.length) return undefined;
  if (!standsAlone || hasComment(written.slice(statement.start, statement.source.start))) return undefined;
  const peers = module.tree.program.body.filter(
    (node) => node !== statement && branchAt(folded, node.start) === branchAt(folded, statement.start),
  );
  const wanted = moves.map(([clause, route]) => {
    const binding = bindingOf(statement, clause, route);
    return { specifier: route.specifier, binding, isErased: binding.typeOnly };
  });
  const { edits, rest } = joinLists(version, peers, wanted);
  return rest.length > 0
    ? undefined
    : [{ start: statement.start, end: statement.end + lineEnd.length, text: "" }, ...edits];
}

function editsFor(
  version: BuildFile,
  statement: FromStatement,
  moves: ReadonlyMap<Clause, Route>,
): TextEdit[] | undefined {
  const { written } = version;
  const source = statement.source!;
  const all = [...moves];
  const merged = mergeIntoOtherImports(version, statement, all);
  if (merged) return merged;
  // If every name leaves, the statement itself can serve those of one module.
  const keptSpecifier =
    moves.size === statement.specifiers.length
      ? all.find(([clause, route]) => isUnchanged(clause, route))?.[1].specifier
      : undefined;
  const leaving = all.filter(
    ([clause, route]) => route.specifier !== keptSpecifier || !isUnchanged(clause, route),
  );
  const lines = statementsFor(version, statement, leaving);
  if (leaving.length === statement.specifiers.length) return replaceStatement(version, statement, lines);
  const renamed =
    keptSpecifier === undefined
      ? []
      : [
          {
            start: source.start,
            end: source.end,
            text: quoted(keptSpecifier, { quote: written[source.start]! }),
          },
        ];
  if (leaving.length === 0) return renamed;
  const removals = removeClauses(
    version,
    statement,
    leaving.map(([clause]) => clause),
  );
  const indent = indentAt(written, statement.start);
  return (
    removals && [
      ...removals,
      ...renamed,
      linesAfter(
        version,
        statement.end,
        lines.map((line) => indent + line),
      ),
    ]
  );
}

/** `routeOf` gives each clause's new route. There is no fix unless it has one for all. */
export function moveBindings(
  version: BuildFile,
  statement: FromStatement,
  clauses: readonly Clause[],
  routeOf: (clause: Clause) => Route | undefined,
): Fix | undefined {
  const moves = new Map<Clause, Route>();
  for (const clause of clauses) {
    const route = routeOf(clause);
    if (!route) return undefined;
    moves.set(clause, route);
  }
  const edits =
    moves.size > 0 && isPlain(version, statement) ? editsFor(version, statement, moves) : undefined;
  const specifiers = new Set([...moves.values()].map(({ specifier }) => JSON.stringify(specifier)));
  return edits && { title: `Import from ${[...specifiers].join(" and ")}`, edits };
}
