// Lists what a piece of code does to things that outlive it, as far as its own text shows.
import { isAssignedTo } from "../../source/identifier-role.ts";
import { contains } from "../../source/lines.ts";
import type { Binding, Scopes } from "../../source/scopes.ts";
import {
  ancestorsOf,
  isFunction,
  specifierName,
  unwrap,
  walk,
  type Node,
  type NodeOf,
} from "../../source/syntax.ts";
import {
  GIVES_ITEM,
  GIVES_ITEMS,
  isBuiltInMethodName,
  isMutatorName,
  MUTATING_FUNCTIONS,
} from "../language.ts";
import { keyName, someNode } from "./callees.ts";
import { globalPathOf, isLanguageGlobal } from "./globals.ts";
import {
  calleeOf,
  callThatRuns,
  chainStart,
  fateOf,
  isDeferred,
  methodNameOf,
  type CallNode,
} from "./results.ts";

/** "instance" is `this`, or a variable of an enclosing function. */
export type EffectTarget = { binding: Binding } | { global: string } | "instance" | "argument";

export interface Effect {
  /** A "fill" stores a value that was looked for and missing. A "call" is made only for its effect. */
  kind: "change" | "fill" | "call" | "return";
  target: EffectTarget;
  node: Node;
}

const deferredAround = (node: Node): Node | undefined => [...ancestorsOf(node)].find(isDeferred);

/** The expression that a variable or a callback's parameter takes its object from. */
function sourceOf({ kind, declarations: [declaration] }: Binding): Node | undefined {
  if (kind === "parameter") {
    const call = isFunction(declaration!) ? callThatRuns(declaration) : undefined;
    const callee = call && unwrap(calleeOf(call));
    return callee?.type === "MemberExpression" ? callee.object : undefined;
  }
  if (declaration!.type !== "VariableDeclarator") return undefined;
  const loop = declaration.parent!.parent!;
  return loop.type === "ForOfStatement" ? loop.right : (declaration.init ?? undefined);
}

function targetOfVariable(scopes: Scopes, binding: Binding, place: Node): EffectTarget | undefined {
  if (binding.scope === scopes.module) return { binding };
  const owner = deferredAround(place);
  return owner && !contains(owner, binding.identifier) ? "instance" : undefined;
}

/** Where the object that an expression gives is kept. Undefined for one that the code made itself. */
function targetOf(
  scopes: Scopes,
  wrapped: Node,
  place: Node,
  seen: Binding[] = [],
): EffectTarget | undefined {
  const node = unwrap(wrapped);
  const global = globalPathOf(scopes, node);
  if (global) return { global };
  const from = (inner: Node): EffectTarget | undefined => targetOf(scopes, inner, place, seen);
  if (node.type === "MemberExpression") return from(node.object);
  if (node.type === "AssignmentExpression" || node.type === "LogicalExpression") return from(node.left);
  if (node.type === "ThisExpression") {
    const method = deferredAround(place)?.parent;
    return method?.type === "MethodDefinition" && method.kind === "constructor" ? undefined : "instance";
  }
  if (node.type === "CallExpression") {
    const name = methodNameOf(node) ?? "";
    const isLoopedOver =
      node.parent!.type === "ForOfStatement" && (GIVES_ITEMS.has(name) || name === "entries");
    return GIVES_ITEM.has(name) || isLoopedOver
      ? from(node.arguments[0] && isLoopedOver ? node.arguments[0] : node.callee)
      : undefined;
  }
  const binding = scopes.bindingOf(node);
  if (!binding || seen.includes(binding)) return undefined;
  // A variable that is assigned to again, as in `list = list.slice()`, may hold a copy by now.
  const isReassigned = binding.references.some(
    ({ writes, identifier }) => writes && identifier.start < place.start,
  );
  const source = isReassigned ? undefined : sourceOf(binding);
  const aliased = source && targetOf(scopes, source, place, [...seen, binding]);
  const isArgument = binding.kind === "parameter" && !source && !isReassigned;
  return aliased ?? targetOfVariable(scopes, binding, place) ?? (isArgument ? "argument" : undefined);
}

/** Whether `change` looks like the filling of a cache: `a ??= b`, or a store after a test of the same variable. */
function fillsCache(scopes: Scopes, change: Node, changed: Node): boolean {
  const isStore = change.type === "CallExpression" && methodNameOf(change) === "set";
  const value = isStore
    ? change.arguments[1]
    : change.type === "AssignmentExpression"
      ? change.right
      : undefined;
  if (!value || ("operator" in change && !/^(?:\?\?|\|\|)?=$/.test(change.operator))) return false;
  if ("operator" in change && change.operator !== "=") return true;
  const [owner, start] = [deferredAround(change), chainStart(changed)];
  const nameOf = (node: Node): string => (node.type === "Identifier" ? node.name : node.type);
  let [isRead, isTested] = [false, false];
  walk(owner ?? change, (node) => {
    if (node.start >= change.start) return false;
    isRead ||= nameOf(node) === nameOf(start);
    isTested ||= /^(?:IfStatement|ConditionalExpression|LogicalExpression)$/.test(node.type);
    return true;
  });
  const stored = unwrap(value);
  const isGiven = scopes.bindingOf(stored)?.kind === "parameter";
  // A count, as in `seen.set(key, (seen.get(key) ?? 0) + 1)`, is made from what was there.
  const mentions = (root: Node): boolean => someNode(root, (node) => nameOf(node) === nameOf(start));
  const isFromOld = (node: Node): boolean => {
    const source = node.type === "Identifier" && scopes.bindingOf(node) && sourceOf(scopes.bindingOf(node)!);
    return mentions(source || node);
  };
  const isCount = stored.type === "BinaryExpression" && someNode(stored, isFromOld);
  return isRead && isTested && !isGiven && !isCount;
}

/** `Money.add(a, b)` and `this.set(...)` often return a new value, where `list.pop()` never does. */
function mayBeFunctional(scopes: Scopes, call: CallNode): boolean {
  if (!/^(?:add|set|append|write)/.test(methodNameOf(call)!) || fateOf(call) === "discarded") return false;
  return isOnThis(call) || scopes.bindingOf(chainStart(call))?.kind === "import";
}

export function isOnThis(call: CallNode): boolean {
  const callee = unwrap(calleeOf(call));
  return callee.type === "MemberExpression" && callee.object.type === "ThisExpression";
}

/** The effects in `root`. Those of the functions in it count only with `isDeep`. */
export function effectsIn(scopes: Scopes, root: Node, isDeep: boolean): Effect[] {
  const effects: Effect[] = [];
  const add = (kind: Effect["kind"], target: EffectTarget | undefined, node: Node): void => {
    if (target) effects.push({ kind, target, node });
  };
  const change = (node: Node, changed: Node, target = targetOf(scopes, changed, node)): void =>
    target && add(fillsCache(scopes, node, changed) ? "fill" : "change", target, node);

  walk(root, (node) => {
    if (!isDeep && node !== root && isDeferred(node)) return false;
    const parent = node.parent!;
    if (node.type === "Identifier" && scopes.referenceOf(node)?.writes) {
      const binding = scopes.bindingOf(node);
      const target = binding ? targetOfVariable(scopes, binding, node) : { global: node.name };
      if (target) change(parent, node, target);
    } else if (node.type === "MemberExpression") {
      if (isAssignedTo(node) || (parent.type === "UnaryExpression" && parent.operator === "delete"))
        change(parent, node);
    } else if (node.type === "CallExpression") {
      const [callee, name] = [unwrap(node.callee), methodNameOf(node)];
      const global = globalPathOf(scopes, callee);
      if (global && MUTATING_FUNCTIONS.has(global) && node.arguments[0]) change(node, node.arguments[0]);
      else if (global && isLanguageGlobal(global)) return true;
      else if (callee.type === "MemberExpression" && isMutatorName(name) && !mayBeFunctional(scopes, node))
        change(node, callee.object);
      else if (fateOf(node) === "discarded" && !isBuiltInMethodName(name ?? "()"))
        add("call", targetOf(scopes, chainStart(callee), node), node);
    }
    const isResult =
      parent?.type === "ReturnStatement" ||
      (parent?.type === "ArrowFunctionExpression" && parent.body === node);
    if (isResult) add("return", targetOf(scopes, node, node), node);
    return true;
  });
  // `depth++` with a `depth--` after it leaves nothing changed.
  const steps = effects
    .filter(({ node }) => node.type === "UpdateExpression")
    .map(({ node }) => node as NodeOf<"UpdateExpression">);
  const nameOf = ({ argument }: NodeOf<"UpdateExpression">): string | undefined =>
    argument.type === "MemberExpression"
      ? keyName(argument.property, argument.computed)
      : specifierName(argument);
  const isUndone = (node: Node): boolean =>
    node.type === "UpdateExpression" &&
    steps.some(
      (other) =>
        other.operator !== node.operator &&
        nameOf(other) === nameOf(node) &&
        deferredAround(other) === deferredAround(node),
    );
  return effects.filter(({ node }) => !isUndone(node));
}
