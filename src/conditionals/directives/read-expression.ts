// Reads the expression of a directive, and refuses whatever the interpreter has no meaning for.
import { FindingError } from "../../source/errors.ts";
import { MAX_EXPRESSION_LENGTH } from "../../source/limits.ts";
import { suggest } from "../../source/nearest.ts";
import { memberName, parse, stringValue, walk, type Node } from "../../source/syntax.ts";
import { COMPARISONS, PURE_METHODS } from "../operators.ts";

/** Offsets in the tree are this much ahead of offsets in the expression. */
export const PREFIX = "(";

const ALLOWED =
  "It may hold literals, symbols, member access, ! && || ??, comparisons, typeof, defined() and pure string and array methods.";

const malformed = (offset: number, message: string, help = ALLOWED): FindingError =>
  new FindingError({
    rule: "invalid-expression",
    offset: Math.max(offset - PREFIX.length, 0),
    message,
    help,
  });

function checkCall(node: Node & { type: "CallExpression" }): void {
  const { callee } = node;
  if (callee.type === "Identifier" && callee.name === "defined") {
    const [argument] = node.arguments;
    const isName =
      argument && (/^(?:Identifier|MemberExpression)$/.test(argument.type) || stringValue(argument));
    if (isName && node.arguments.length === 1) return;
    throw malformed(node.start, "defined() takes one symbol.", "For example: defined(DEBUG)");
  }
  const name = callee.type === "MemberExpression" ? memberName(callee) : undefined;
  if (name === undefined) throw malformed(node.start, "A directive cannot call a function.");
  if (!PURE_METHODS.includes(name)) {
    throw malformed(node.start, `A directive cannot call the method ${name}().`, suggest(name, PURE_METHODS));
  }
}

function isSupported(node: Node): boolean {
  switch (node.type) {
    case "Identifier":
    case "LogicalExpression":
    case "ConditionalExpression":
    case "ParenthesizedExpression":
    case "ChainExpression":
    case "MemberExpression":
    case "TemplateElement":
      return true;
    case "ArrayExpression":
      return !node.elements.includes(null);
    case "Literal":
      return !("regex" in node || "bigint" in node);
    case "TemplateLiteral":
      return node.expressions.length === 0;
    case "UnaryExpression":
      return ["!", "-", "+", "typeof"].includes(node.operator);
    case "BinaryExpression":
      return node.operator in COMPARISONS;
    case "CallExpression":
      checkCall(node);
      return true;
    default:
      return false;
  }
}

function read(source: string): Node {
  if (source.length > MAX_EXPRESSION_LENGTH) {
    throw malformed(
      0,
      `This expression is longer than ${MAX_EXPRESSION_LENGTH} characters.`,
      "Name its parts with #define.",
    );
  }
  // The line break ends a trailing comment.
  const wrapped = `${PREFIX}${source}\n)`;
  const { program, errors } = parse(wrapped, "js");
  const [statement] = program.body;
  const whole = statement?.type === "ExpressionStatement" ? statement.expression : undefined;
  if (errors.length > 0 || whole?.type !== "ParenthesizedExpression" || whole.end !== wrapped.length) {
    const offset = Math.min(errors[0]?.offset ?? 0, source.length + PREFIX.length);
    throw malformed(offset, `The expression \`${source}\` is malformed.`);
  }
  walk(whole, (node) => {
    if (isSupported(node)) return;
    const text = wrapped.slice(node.start, node.end);
    const help = node.type === "AssignmentExpression" ? "To compare, write ===." : ALLOWED;
    throw malformed(node.start, `A directive cannot hold \`${text}\`.`, help);
  });
  return whole.expression;
}

const MOST_REMEMBERED = 2000;
const remembered = new Map<string, Node>();

/** Throws a `FindingError` whose offset counts from the expression's start. */
export function readExpression(source: string): Node {
  let tree = remembered.get(source);
  if (!tree) {
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    // A copy, since a slice would keep its whole file in memory.
    remembered.set(structuredClone(source), (tree = read(source)));
  }
  return tree;
}
