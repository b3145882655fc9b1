// Works out how a function ends in one build, where guards alone decide that.
import { isFunction, unwrap, walk, type Node } from "../../source/syntax.ts";
import type { GuardConditions } from "./guard-conditions.ts";

export interface Completion {
  /** "next" runs on into the next statement. */
  kind: "return" | "throw" | "next";
  result?: Node | undefined;
  /** A guard chose this path. */
  decided: boolean;
}

/** Whether `root` has a node of this type outside the functions that it holds. */
export function hasNode(root: Node, type: Node["type"]): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= node.type === type;
    return !isFunction(node);
  });
  return found;
}

/** The first thing that a statement or an expression evaluates. */
function evaluatedFirst(wrapped: Node): Node {
  const node = unwrap(wrapped);
  let first: Node | null | undefined;
  if (node.type === "ExpressionStatement") first = node.expression;
  else if (node.type === "ReturnStatement") first = node.argument;
  else if (node.type === "VariableDeclaration") first = node.declarations[0]?.init;
  else if (node.type === "MemberExpression") first = node.object;
  else if (node.type === "CallExpression" || node.type === "NewExpression") first = node.callee;
  else if (node.type === "BinaryExpression" || node.type === "LogicalExpression") first = node.left;
  else if (node.type === "UnaryExpression" && node.operator === "!") first = node.argument;
  return first ? evaluatedFirst(first) : node;
}

function runAll(statements: readonly Node[], conditions: GuardConditions): Completion | undefined {
  let decided = false;
  for (const statement of statements) {
    const completion = run(statement, conditions);
    if (!completion) return undefined;
    decided ||= completion.decided;
    if (completion.kind !== "next") return { ...completion, decided };
  }
  return { kind: "next", decided };
}

/** Undefined where the statement may or may not return. */
function run(node: Node, conditions: GuardConditions): Completion | undefined {
  if (conditions.environment.kindOf(evaluatedFirst(node)) === "undefined")
    return { kind: "throw", decided: true };
  if (node.type === "ReturnStatement")
    return { kind: "return", result: node.argument ?? undefined, decided: false };
  if (node.type === "ThrowStatement") return { kind: "throw", decided: false };
  if (node.type === "BlockStatement") return runAll(node.body, conditions);
  const outcome = node.type === "IfStatement" ? conditions.outcomeOf(node.test) : undefined;
  if (node.type === "IfStatement" && outcome) {
    const side = outcome.truthy ? node.consequent : node.alternate;
    const completion = runAll(side ? [side] : [], conditions);
    return completion && { ...completion, decided: completion.decided || outcome.decided };
  }
  if (node.type === "TryStatement" && node.handler && !node.finalizer) {
    const tried = run(node.block, conditions);
    const caught = tried?.kind === "throw" ? run(node.handler.body, conditions) : undefined;
    if (caught) return { ...caught, decided: caught.decided || tried!.decided };
    // A lone test that calls nothing, and whose answer is known, does not throw.
    const result =
      node.block.body.length === 1 && !hasNode(node.block, "CallExpression") ? tried?.result : undefined;
    if (result && conditions.outcomeOf(result)?.decided) return tried;
  }
  return hasNode(node, "ReturnStatement") ? undefined : { kind: "next", decided: false };
}

/** Undefined if `node` is no plain function, or if its end depends on more than guards. */
export function completionOf(node: Node, conditions: GuardConditions): Completion | undefined {
  if (!isFunction(node) || node.async || node.generator || !node.body) return undefined;
  return node.body.type === "BlockStatement"
    ? run(node.body, conditions)
    : { kind: "return", result: node.body, decided: false };
}
