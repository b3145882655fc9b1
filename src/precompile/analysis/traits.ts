// Reads the text of a function that the worker has found, to tell whether calling it can change anything.
import { Scopes } from "../../source/scopes.ts";
import { isFunction, parse, walk, type Node } from "../../source/syntax.ts";
import { isBuiltInMethodName } from "../language.ts";
import { effectsIn, isOnThis } from "./effects.ts";
import { globalPathOf, isLanguageGlobal } from "./globals.ts";
import { calleeOf, isDeferred, isInvocation, methodNameOf } from "./results.ts";

export interface FunctionTraits {
  /** Whether it changes something other than its own variables, its arguments or a cache. */
  changesState: boolean;
  fillsCache: boolean;
  /** Whether it may return an object that it keeps. */
  returnsState: boolean;
  /** Whether it calls something that its own text does not show. */
  callsOthers: boolean;
  /** The names of the methods that it calls on `this`. */
  ownCalls: string[];
}

/** What the function's last statement returns. */
function lastResult(fn: Node): Node | undefined {
  if (!isFunction(fn) || !fn.body) return undefined;
  const last = fn.body.type === "BlockStatement" ? fn.body.body.at(-1) : undefined;
  const result = last?.type === "ReturnStatement" ? last.argument : fn.body;
  return (result?.type === "SequenceExpression" ? result.expressions.at(-1) : result) ?? undefined;
}

/** Whether it returns `this`, or returns one outer variable, such as `self`, whatever its arguments are. */
function isChainable(scopes: Scopes, fn: Node): boolean {
  const result = lastResult(fn);
  if (result?.type !== "Identifier") return result?.type === "ThisExpression";
  let returns = 0;
  walk(fn, (node) => {
    if (node.type === "ReturnStatement") returns++;
    return node === fn || !isFunction(node);
  });
  const takesArguments = isFunction(fn) && fn.params.length > 0;
  return takesArguments && returns <= 1 && !scopes.bindingOf(result) && result.name !== "undefined";
}

/** Reads what `String(fn)` gave for a function, a method or a class. */
export function traitsOf(source: string): FunctionTraits {
  const parsed = [`(${source})`, `({${source}})`]
    .map((text) => parse(text, "js"))
    .find(({ errors }) => errors.length === 0);
  const isClass = /^class\b/.test(source);
  let root: Node | undefined;
  if (parsed)
    walk(parsed.program, (node) => {
      if (isFunction(node) && (!isClass || ("kind" in node.parent! && node.parent.kind === "constructor")))
        root ??= node;
      return !root && !isFunction(node);
    });
  if (!parsed || !root)
    return { changesState: false, fillsCache: false, returnsState: false, callsOthers: true, ownCalls: [] };
  const scopes = new Scopes(parsed.program);
  const kinds = effectsIn(scopes, root, false)
    .filter(({ target }) => target !== "argument")
    .map(({ kind }) => kind);
  let callsOthers = false;
  const ownCalls: string[] = [];
  walk(root, (node) => {
    if (isInvocation(node)) {
      const global = globalPathOf(scopes, calleeOf(node));
      // `this.items.join()` is taken for the array's method, but `this.get()` is the object's own.
      const isOwn = isOnThis(node);
      const method = methodNameOf(node);
      if (isOwn && method) ownCalls.push(method);
      callsOthers ||=
        !(global && isLanguageGlobal(global)) &&
        (isOwn || !isBuiltInMethodName(method ?? "()") || /^(?:call|apply)$/.test(method!));
    }
    return node === root || !isDeferred(node);
  });
  return {
    // A method that is there to be chained is called for its effect.
    changesState: kinds.includes("change") || (callsOthers && isChainable(scopes, root)),
    fillsCache: kinds.includes("fill"),
    returnsState: kinds.includes("return"),
    callsOthers,
    ownCalls,
  };
}

/** A method also changes state if one that it calls on `this` does, however indirectly. */
export function withOwnCalls(
  traits: FunctionTraits,
  traitsOfMethod: (name: string) => FunctionTraits | undefined,
): FunctionTraits {
  const names = new Set(traits.ownCalls);
  for (const name of names) {
    const called = traitsOfMethod(name);
    if (called?.changesState) return { ...traits, changesState: true };
    for (const next of called?.ownCalls ?? []) names.add(next);
  }
  return traits;
}
