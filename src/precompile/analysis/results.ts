// Tells what the code around a call or a function does with it.
import { isFunction, memberName, unwrap, withWrappers, type Node, type NodeOf } from "../../source/syntax.ts";
import { CALLS_BACK, isBuiltInMethodName, isMutatorName } from "../language.ts";

export type CallNode = NodeOf<"CallExpression" | "NewExpression" | "TaggedTemplateExpression">;

export const isInvocation = (node: Node): node is CallNode =>
  node.type === "CallExpression" || node.type === "NewExpression" || node.type === "TaggedTemplateExpression";

export const calleeOf = (call: CallNode): Node => ("callee" in call ? call.callee : call.tag);

/** The call, `new` or tagged template that invokes `node`. */
export function invocationOf(node: Node): CallNode | undefined {
  const use = withWrappers(node);
  return isInvocation(use.parent!) && calleeOf(use.parent) === use ? use.parent : undefined;
}

/** The `b` of `a.b()`. */
export function methodNameOf(call: CallNode): string | undefined {
  const callee = unwrap(calleeOf(call));
  return callee.type === "MemberExpression" ? memberName(callee) : undefined;
}

/** The call that runs `node` before it returns: as its callee, or as the callback of `map` or the like. */
export function callThatRuns(node: Node): CallNode | undefined {
  const parent = withWrappers(node).parent!;
  const isCallback = parent.type === "CallExpression" && CALLS_BACK.has(methodNameOf(parent) ?? "");
  return isCallback ? parent : invocationOf(node);
}

/** A function, or an instance's field, whose code does not run where it stands. */
export const isDeferred = (node: Node): boolean =>
  isFunction(node) ? !callThatRuns(node) : node.type === "PropertyDefinition" && !node.static;

/** The expression that a chain such as `a.b().c` starts with. */
export function chainStart(wrapped: Node): Node {
  const node = unwrap(wrapped);
  if (node.type === "MemberExpression") return chainStart(node.object);
  if (node.type === "AwaitExpression") return chainStart(node.argument);
  return isInvocation(node) ? chainStart(calleeOf(node)) : node;
}

/** A call whose result is discarded is made for its effect. */
export function fateOf(node: Node): "discarded" | "returned" | "used" {
  if (node.type === "Decorator") return "discarded";
  const use = withWrappers(node);
  const parent = use.parent!;
  switch (parent.type) {
    case "ExpressionStatement":
    case "Decorator":
      return "discarded";
    case "UnaryExpression":
      return parent.operator === "void" ? "discarded" : "used";
    case "SequenceExpression":
      return parent.expressions.at(-1) === use ? fateOf(parent) : "discarded";
    case "AwaitExpression":
    case "ArrayExpression":
      return fateOf(parent);
    case "LogicalExpression":
      return parent.right === use ? fateOf(parent) : "used";
    case "ConditionalExpression":
      return parent.test === use ? "used" : fateOf(parent);
    case "MemberExpression": {
      // In `a.use(x).use(y);` each call is for its effect. In `list().forEach(f);` the first is not.
      const [next, name] = [invocationOf(parent), memberName(parent) ?? ""];
      return next && (isMutatorName(name) || !isBuiltInMethodName(name)) ? fateOf(next) : "used";
    }
    case "CallExpression":
      return /^(?:all|allSettled)$/.test(methodNameOf(parent) ?? "") ? fateOf(parent) : "used";
    case "ReturnStatement":
      return "returned";
    case "ArrowFunctionExpression": {
      const call = callThatRuns(parent);
      return call ? fateOf(call) : "returned";
    }
    default:
      return "used";
  }
}
