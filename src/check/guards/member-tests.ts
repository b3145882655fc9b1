// Recognises code that tests for a member before it relies on it, as in `timer.unref?.()`.
import {
  ancestorsOf,
  memberName,
  stringValue,
  unwrap,
  walk,
  withWrappers,
  type Node,
} from "../../source/syntax.ts";
import type { ParsedScript } from "./scripts.ts";

/** The member that a test proves to be there when it is true. Each part of an `&&` counts. */
function provedBy(wrapped: Node): Node[] {
  const test = unwrap(wrapped);
  if (test.type === "LogicalExpression")
    return test.operator === "&&" ? [test.left, test.right].flatMap(provedBy) : [];
  if (test.type !== "BinaryExpression") return [test];
  const [left, kind] = [unwrap(test.left), stringValue(test.right)];
  if (left.type !== "UnaryExpression" || left.operator !== "typeof" || kind === undefined) return [];
  return test.operator.startsWith(kind === "undefined" ? "!=" : "==") ? [unwrap(left.argument)] : [];
}

/** The test that must be true for `node` to run, if its parent has one. */
function testBefore(node: Node): Node | undefined {
  const { parent } = node;
  if (parent?.type === "LogicalExpression")
    return parent.operator === "&&" && parent.right === node ? parent.left : undefined;
  return parent && "alternate" in parent && parent.consequent === node ? parent.test : undefined;
}

/** Whether reading a member does no harm where it is missing: the read is a test, or stands under one. */
export function isTestedMember(read: Node, { code }: ParsedScript): boolean {
  const whole = withWrappers(read);
  const parent = whole.parent!;
  const isTest =
    (parent.type === "UnaryExpression" && ["typeof", "!"].includes(parent.operator)) ||
    ("test" in parent && parent.test === whole) ||
    (parent.type === "LogicalExpression" && parent.left === whole) ||
    (parent.type === "CallExpression" && parent.optional && parent.callee === whole) ||
    (parent.type === "MemberExpression" && parent.optional && parent.object === whole);
  const textOf = ({ start, end }: Node): string => code.slice(start, end);
  const tests = [read, ...ancestorsOf(read)].flatMap((each) => testBefore(each) ?? []);
  return isTest || tests.flatMap(provedBy).some((proved) => textOf(proved) === textOf(read));
}

/** Whether `typeof` is applied to a member of this name earlier in the blocks around `node`. That proves nothing. */
export function followsTestOfMember(node: Node, name: string): boolean {
  let found = false;
  const statements = [...ancestorsOf(node)].flatMap((each) =>
    each.type === "BlockStatement" ? each.body : [],
  );
  for (const statement of statements) {
    if (statement.type !== "IfStatement" || statement.test.end > node.start) continue;
    walk(statement.test, (each) => {
      const operand = each.type === "UnaryExpression" && each.operator === "typeof" && unwrap(each.argument);
      found ||= operand && operand.type === "MemberExpression" && memberName(operand) === name;
    });
  }
  return found;
}
