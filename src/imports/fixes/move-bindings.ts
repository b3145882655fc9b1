// Takes some names of an import or a re-export from other modules, and leaves the rest of the statement as it is.
import type { Route, SpecifierChooser } from "../../packages/best-specifier.ts";
import { braced, quoted } from "../../packages/code-style.ts";
import type { Offer } from "../../packages/export-index.ts";
import { bindingText, importStatements, type ImportBinding } from "../../packages/import-form.ts";
import type { Export } from "../../packages/module-graph.ts";
import { specifierName, type NodeOf } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import type { Edit, Fix } from "../rule.ts";
import { indentAt, linesAfter } from "./placement.ts";

export type FromStatement = NodeOf<"ImportDeclaration" | "ExportNamedDeclaration">;
export type Clause = FromStatement["specifiers"][number];

/** The module's name for what a clause takes. "*" is the module itself. */
export function takenName(clause: Clause): string {
  if (clause.type === "ImportSpecifier") return specifierName(clause.imported);
  if (clause.type === "ExportSpecifier") return specifierName(clause.local);
  return clause.type === "ImportDefaultSpecifier" ? "default" : "*";
}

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

function statementsFor(
  version: BuildFile,
  statement: FromStatement,
  moves: readonly [Clause, Route][],
): string[] {
  return [...new Set(moves.map(([, { specifier }]) => specifier))].flatMap((specifier) => {
    const bindings = moves
      .filter(([, route]) => route.specifier === specifier)
      .map(([clause, { kind, name }]) => ({
        kind,
        name,
        local: specifierName(clause.type === "ExportSpecifier" ? clause.exported : clause.local),
        typeOnly: isTypeStatement(statement) || isTypeClause(clause),
      }));
    return statement.type === "ImportDeclaration"
      ? importStatements(bindings, specifier, version.form)
      : exportStatements(version, bindings, specifier);
  });
}

const hasComment = (text: string): boolean => /\/[/*]/.test(text);
const isListed = ({ type }: Clause): boolean => type === "ImportSpecifier" || type === "ExportSpecifier";

/** Takes some clauses out of a statement that keeps others. Undefined if a comment would be lost. */
export function removeClauses(
  { written }: BuildFile,
  statement: FromStatement,
  gone: readonly Clause[],
): Edit[] | undefined {
  const clauses: Clause[] = statement.specifiers;
  const lastKept = clauses.findLastIndex((clause) => !gone.includes(clause));
  const cut = (start: number, end: number): Edit => ({ start, end, text: "" });
  if (!isListed(clauses[lastKept]!)) {
    // A default or a namespace stays, and nothing else.
    const [first, second] = clauses;
    const end = isListed(clauses.at(-1)!) ? written.indexOf("}", clauses.at(-1)!.end) + 1 : second!.end;
    const edit = lastKept === 0 ? cut(first!.end, end) : cut(first!.start, second!.start);
    return hasComment(written.slice(edit.start, edit.end)) ? undefined : [edit];
  }
  const isCommented = hasComment(written.slice(clauses[0]!.start, statement.source!.start));
  return clauses.flatMap((clause, at) => {
    if (!gone.includes(clause)) return [];
    if (isCommented || !isListed(clause))
      return cut(
        clause.start,
        clause.end + /^(?:\s*,[ \t]*)?/.exec(written.slice(clause.end, statement.end))![0].length,
      );
    return at < lastKept ? cut(clause.start, clauses[at + 1]!.start) : cut(clauses[at - 1]!.end, clause.end);
  });
}

/** Whether a statement can be rewritten without losing a directive or an attribute. */
export const isPlain = ({ written, folded }: BuildFile, { start, end, attributes }: FromStatement): boolean =>
  !attributes?.length && written.slice(start, end) === folded.code.slice(start, end);

/** Puts `lines` in place of a statement. Undefined if a comment would be lost. */
export function replaceStatement(
  version: BuildFile,
  { start, end, source }: FromStatement,
  lines: readonly string[],
): Edit[] | undefined {
  const { written, form } = version;
  const text = lines.join(form.style.lineEnd + indentAt(written, start));
  return hasComment(written.slice(start, source!.start)) ? undefined : [{ start, end, text }];
}

function editsFor(
  version: BuildFile,
  statement: FromStatement,
  moves: ReadonlyMap<Clause, Route>,
): Edit[] | undefined {
  const { written } = version;
  const source = statement.source!;
  const all = [...moves];
  // If every name leaves, the statement itself can serve those of one module.
  const heir =
    moves.size === statement.specifiers.length
      ? all.find(([clause, route]) => isUnchanged(clause, route))?.[1].specifier
      : undefined;
  const leaving = all.filter(([clause, route]) => route.specifier !== heir || !isUnchanged(clause, route));
  const lines = statementsFor(version, statement, leaving);
  if (leaving.length === statement.specifiers.length) return replaceStatement(version, statement, lines);
  const renamed =
    heir === undefined
      ? []
      : [{ start: source.start, end: source.end, text: quoted(heir, { quote: written[source.start]! }) }];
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
