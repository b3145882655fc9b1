// Puts an expression in another's place so that it is right in any position.
import { replace, SEPARATOR, type MappedEdit, type Part } from "../../source/edits.ts";
import { ancestorsOf, withWrappers, type Node } from "../../source/syntax.ts";

export const isInStatementList = ({ parent }: Node): boolean =>
  /^(?:Program|BlockStatement|StaticBlock|SwitchCase|TSModuleBlock)$/.test(parent!.type);

/** In code without semicolons, a `(` here would call the end of the line before. */
function startsStatement(node: Node): boolean {
  for (const ancestor of ancestorsOf(node)) {
    if (ancestor.start !== node.start) break;
    if (ancestor.type === "ExpressionStatement") return isInStatementList(ancestor);
  }
  return false;
}

/** Where a bare `a.b` or `a` would bring its own `this`, be deleted, or be excused for not existing. */
function takesReference(node: Node): boolean {
  const outer = withWrappers(node);
  const parent = outer.parent!;
  if (parent.type === "UnaryExpression") return parent.operator === "delete" || parent.operator === "typeof";
  return (
    (parent.type === "CallExpression" && parent.callee === outer) ||
    parent.type === "TaggedTemplateExpression"
  );
}

export const splice = (node: Node, ...parts: Part[]): MappedEdit =>
  replace(node, `${startsStatement(node) ? ";" : ""}(${takesReference(node) ? "0, " : ""}`, ...parts, ")");

/** Outside a list, as after `else`, a statement is required, and an empty one stands in. */
export const removeStatement = (statement: Node): MappedEdit =>
  replace(statement, isInStatementList(statement) ? SEPARATOR : ";");

/** The statement that `node` is all of, if there is one. */
export function statementOf(node: Node): Node | undefined {
  const { parent } = withWrappers(node);
  return parent?.type === "ExpressionStatement" ? parent : undefined;
}
