// Exports a file's types from a namespace that merges with its `export =`. The types stay where they are,
// so whatever refers to them, in any build, still does.
import { braced, quoted } from "../../modules/code-style.ts";
import { nameFromPath } from "../../modules/export-index.ts";
import { isDeclarationFile } from "../../resolution/extensions.ts";
import { bindingText } from "../../modules/import-form.ts";
import { specifierName, type Node, type NodeOf } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import type { TextEdit } from "../../rules/fix.ts";
import type { Fix } from "../rule.ts";
import { indentAt, linesAfter } from "./placement.ts";
import { typeAlias } from "./type-alias.ts";

type Exported = NodeOf<"ExportNamedDeclaration">;

/** The name of the assigned value, and the edits that give it one. */
function nameValue(
  version: BuildFile,
  { start, end, expression }: NodeOf<"TSExportAssignment">,
): { name: string; edits: TextEdit[] } | undefined {
  const { file, module, form, written } = version;
  if (expression.type === "Identifier")
    return module.top.locals.has(expression.name) ? { name: expression.name, edits: [] } : undefined;
  if (isDeclarationFile(file) || expression.type === "MemberExpression") return undefined;
  const ownName = "id" in expression && expression.id ? specifierName(expression.id) : undefined;
  const { values, types } = version.scopes.module;
  // A class is a type as well, which a `const` would not be.
  const isDeclared = ownName !== undefined && !values.has(ownName) && !types.has(ownName);
  if (expression.type === "ClassExpression" && !isDeclared) return undefined;
  let name = isDeclared ? ownName : nameFromPath(file);
  if (!isDeclared) for (name += "Module"; !form.isFree(name);) name += "_";
  const assign = `${form.style.lineEnd}${indentAt(written, start)}export = ${name}${form.style.semicolon}`;
  const edits = [
    { start, end: expression.start, text: isDeclared ? "" : `const ${name} = ` },
    { start: isDeclared ? expression.end : end, end, text: assign },
  ];
  return { name, edits };
}

function namespaceLines(
  { form: { style }, written }: BuildFile,
  at: number,
  name: string,
  members: readonly string[],
): string[] {
  const lines = [
    `declare namespace ${name} {`,
    ...members.map((member) => `${style.indent}export ${member}`),
    "}",
  ];
  return lines.map((line, index) => (index === 0 ? "" : indentAt(written, at)) + line);
}

/** An export list inside the namespace takes local types as they are. Another module's would make it a value. */
function membersFor(version: BuildFile, statement: Exported): string[] | undefined {
  const { top } = version.module;
  const { style } = version.form;
  const listed: string[] = [];
  const aliases: (string | undefined)[] = [];
  for (const clause of statement.specifiers) {
    const [name, local] = [specifierName(clause.local), specifierName(clause.exported)];
    if (!statement.source && top.locals.get(name)?.isValue === false) {
      listed.push(bindingText({ name, local }, style));
      continue;
    }
    const found = version.build.modules.graph.follow(top.exports.get(local)![0]!, top);
    const declared = found.find((each) => each.declared.isType)?.declared;
    const link = statement.source
      ? { specifier: statement.source.value, path: [name] }
      : top.imports.get(name);
    const target =
      link?.specifier === undefined
        ? name
        : [`import(${quoted(link.specifier, style)})`, ...link.path].join(".");
    // Inside the namespace, `type A = A` would refer to itself.
    if (target === local) listed.push(local);
    else aliases.push(declared && typeAlias(version, local, declared, target, () => undefined));
  }
  if (aliases.includes(undefined)) return undefined;
  return [
    ...(listed.length > 0 ? [`type ${braced(listed, style)}${style.semicolon}`] : []),
    ...(aliases as string[]),
  ];
}

/** Statements with no directive between them. They are active in the same builds, so one namespace serves them. */
function runsOf({ folded }: BuildFile, statements: readonly Exported[]): Exported[][] {
  const runs: Exported[][] = [];
  for (const statement of statements) {
    const from = runs.at(-1)?.at(-1)?.end;
    const isApart =
      from === undefined ||
      folded.branches.some(({ start, end }) =>
        [start, end].some((at) => from <= at && at <= statement.start),
      );
    if (isApart) runs.push([statement]);
    else runs.at(-1)!.push(statement);
  }
  return runs;
}

function editsIn(
  version: BuildFile,
  assignment: NodeOf<"TSExportAssignment">,
): { name: string; edits: TextEdit[] } | undefined {
  const { module, form, written } = version;
  const value = nameValue(version, assignment);
  const body: Node[] = module.tree.program.body;
  const isOther = ({ type }: Node): boolean =>
    type === "ExportAllDeclaration" || type === "ExportDefaultDeclaration";
  if (!value || body.some(isOther)) return undefined;
  const { name, edits } = value;
  const exported = body.filter((node) => node.type === "ExportNamedDeclaration");
  for (const statement of exported.filter(({ specifiers }) => specifiers.length > 0)) {
    const { start, end } = statement;
    const members = membersFor(version, statement);
    // A comment or a directive in the list would be lost.
    if (!members || /\/[/*]/.test(written.slice(start, statement.source?.start ?? end))) return undefined;
    edits.push({ start, end, text: namespaceLines(version, start, name, members).join(form.style.lineEnd) });
  }
  for (const run of runsOf(
    version,
    exported.filter(({ declaration }) => declaration),
  )) {
    const names = new Set<string>();
    for (const { start, declaration } of run) {
      if (!("id" in declaration!) || declaration.id?.type !== "Identifier") return undefined;
      names.add(declaration.id.name);
      const needsDeclare =
        isDeclarationFile(version.file) && declaration.type === "TSModuleDeclaration" && !declaration.declare;
      edits.push({ start, end: declaration.start, text: needsDeclare ? "declare " : "" });
    }
    const last = run.at(-1)!;
    const [head, ...rest] = namespaceLines(version, last.start, name, [
      `type ${braced([...names], form.style)}${form.style.semicolon}`,
    ]);
    edits.push(linesAfter(version, last.end, [indentAt(written, last.start) + head, ...rest]));
  }
  return { name, edits };
}

/** One fix for the types of every build, since each may have some of its own. */
export function mergeIntoNamespace(versions: readonly BuildFile[], offset: number): Fix | undefined {
  const results = versions.flatMap((version) => {
    const body: Node[] = version.module.tree.program.body;
    const assignment = body.find((node) => node.type === "TSExportAssignment");
    if (assignment)
      return assignment.start === offset || version.module.top.exports.size > 0
        ? [editsIn(version, assignment)]
        : [];
    // This build exports the usual way, and must keep the types that it shares.
    const isShared = (node: Node): boolean =>
      node.type === "ExportNamedDeclaration" &&
      versions.some((other) => other.isActive(offset) && other.isActive(node.start));
    return body.some(isShared) ? [undefined] : [];
  });
  const [name, ...others] = new Set(results.map((result) => result?.name));
  if (name === undefined || others.length > 0) return undefined;
  const edits = new Map(
    results.flatMap((result) => result!.edits).map((edit) => [JSON.stringify(edit), edit]),
  );
  return {
    title: `Export the types from a namespace ${name}`,
    edits: [...edits.values()].sort((a, b) => a.start - b.start),
  };
}
