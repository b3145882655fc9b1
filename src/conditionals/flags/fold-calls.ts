// The edits for the markers that need nothing run: `flag`, `redeclare` and `makePrecompiled`.
import { countBefore, replace, SEPARATOR, type MappedEdit } from "../../source/edits.ts";
import { contains } from "../../source/lines.ts";
import type { Binding, Scopes } from "../../source/scopes.ts";
import { dataCode } from "../../source/literals.ts";
import { unwrap, type Node, type NodeOf } from "../../source/syntax.ts";
import type { Conditions, DecidedBranch } from "./conditions.ts";
import type { FlagResults } from "./flags.ts";
import type { Markers } from "./markers.ts";
import { isInStatementList, removeStatement, splice, statementOf } from "./splice.ts";

/** Each declaration of a `var`, in source order. */
type VarDeclarations = readonly { start: number; binding: Binding }[];

/** What is left of a dead statement: the `var`s that it declares for the code around it. */
function hoistedFrom(dead: Node | undefined, vars: VarDeclarations): string {
  if (!dead) return "";
  const indexAt = (offset: number): number => countBefore(vars, ({ start }) => start < offset);
  const hoisted = vars
    .slice(indexAt(dead.start), indexAt(dead.end))
    .filter(({ binding }) => !contains(dead, binding.scope.node));
  return hoisted.length > 0
    ? `var ${[...new Set(hoisted.map(({ binding }) => binding.name))].join(", ")};`
    : "";
}

function foldIf({ node, live, dead, pure }: DecidedBranch, allVars: VarDeclarations): MappedEdit[] {
  const vars = hoistedFrom(dead, allVars);
  if (!pure) return dead ? [replace(dead, `{${vars}}`)] : [];
  // These keep an `else`, or a line without a semicolon, from joining what is left.
  const [open, close] = isInStatementList(node) ? [SEPARATOR, SEPARATOR] : ["{", "}"];
  if (!live && !vars) return [removeStatement(node)];
  return [replace(node, open, ...(vars ? [vars] : []), ...(live ? [live] : []), close)];
}

function foldBranch(branch: DecidedBranch, allVars: VarDeclarations): MappedEdit[] {
  const { node, test, live, dead, pure } = branch;
  if (node.type === "IfStatement") return foldIf(branch, allVars);
  if (!pure) return dead ? [replace(dead, " void 0")] : [];
  const statement = live ? undefined : statementOf(node);
  return [statement ? removeStatement(statement) : splice(node, live ?? test)];
}

export function foldFlags(
  program: Node,
  flags: FlagResults,
  conditions: Conditions,
  scopes: Scopes,
): MappedEdit[] {
  if (flags.size === 0) return [];
  const calls = [...flags].flatMap(([call, result]) => {
    if (result.kind === "error") return [];
    return splice(call, result.kind === "fallback" ? result.fallback : dataCode(result.value));
  });
  const vars = scopes.bindings
    .filter(({ kind }) => kind === "var")
    .flatMap((binding) => binding.declarations.map(({ start }) => ({ start, binding })))
    .sort((a, b) => a.start - b.start);
  return [...calls, ...conditions.decidedBranches(program).flatMap((branch) => foldBranch(branch, vars))];
}

/** A name, or a chain of plain properties: all that an assertion can narrow. */
function isPath(wrapped: Node): boolean {
  const node = unwrap(wrapped);
  if (node.type === "MemberExpression")
    return (!node.computed || node.property.type === "Literal") && isPath(node.object);
  return node.type === "Identifier" || node.type === "ThisExpression";
}

function eraseRedeclare(call: NodeOf<"CallExpression">, argument: Node): MappedEdit {
  if (!isPath(argument)) return splice(call, "void (", argument, ")");
  const statement = statementOf(call);
  return statement ? removeStatement(statement) : splice(call, "void 0");
}

export function eraseTypeMarkers({ calls }: Markers): MappedEdit[] {
  return [...calls].flatMap(([call, marker]) => {
    const [argument, ...extra] = call.arguments;
    if (!argument || argument.type === "SpreadElement" || extra.length > 0) return [];
    if (marker === "redeclare") return eraseRedeclare(call, argument);
    return marker === "makePrecompiled" ? splice(call, argument) : [];
  });
}
