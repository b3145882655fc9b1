// Follows an object wherever one module hands it, and lists the uses that may change it or a part of it.
import type { Script } from "../../conditionals/flags/script.ts";
import { isAssignedTo } from "../../source/identifier-role.ts";
import type { Binding } from "../../source/scopes.ts";
import { ancestorsOf, isFunction, specifierName, unwrap, withWrappers } from "../../source/syntax.ts";
import type { Node, NodeOf } from "../../source/syntax.ts";
import { CALLS_BACK, GIVES_ITEM, GIVES_ITEMS, isMutatorName, MUTATING_FUNCTIONS } from "../language.ts";
import type { PathKey } from "../language.ts";
import { callsReturning, declaredAs, functionOf, keyName, methodOf, receiversIn } from "./callees.ts";
import { globalPathOf, isLanguageGlobal } from "./globals.ts";
import { copyOf, inside, itemsOf, partOf, type Held, type ObjectUse } from "./held.ts";
import { calleeOf, fateOf, invocationOf, methodNameOf, type CallNode } from "./results.ts";

/** Recursive code would give ever longer paths. */
const LONGEST_PATH = 6;

class UseSearch {
  readonly uses: ObjectUse[] = [];
  readonly #script: Script;
  /** The class, or the first value, that the object was declared with. */
  readonly #declared: Node | undefined;
  readonly #seen = new Map<Node, Set<string>>();
  readonly #queue: [Node, Held][] = [];

  constructor(script: Script, starts: readonly Node[], declared: Node | undefined) {
    this.#script = script;
    this.#declared = declared;
    for (const start of starts) this.#follow(start, { path: [], wrap: [], calls: [] });
    for (const [node, held] of this.#queue) this.#followUse(withWrappers(node), held);
  }

  #keyOf({ property, computed }: NodeOf<"MemberExpression">): PathKey {
    const { scopes } = this.#script;
    const isConstant = computed && scopes.bindingOf(property)?.kind === "const";
    return keyName(isConstant ? declaredAs(scopes, property) : property, computed) ?? null;
  }

  #follow(node: Node, held: Held | undefined): void {
    if (!held || Math.max(held.path.length, held.wrap.length) > LONGEST_PATH) return;
    const { path, wrap, calls, copyWithout, resultOf } = held;
    const state = [
      path.join("/"),
      path.length,
      wrap.join("/"),
      wrap.length,
      calls[0]?.end,
      !copyWithout,
      !resultOf,
    ].join();
    const seen = this.#seen.get(node) ?? new Set();
    if (seen.has(state) || !this.#script.text.keeps(node)) return;
    this.#seen.set(node, seen.add(state));
    this.#queue.push([node, held]);
  }

  #record(kind: ObjectUse["kind"], node: Node, held: Held, key?: PathKey): ObjectUse | undefined {
    if (kind !== "hand" && (held.wrap.length > 0 || held.copyWithout)) return undefined;
    // What a function of this module does is seen in its own text.
    const isOwn = /Function|^Class/.test(this.#declared?.type ?? "") && held.path.length === 0;
    if (kind === "call" && key === undefined && isOwn && !held.resultOf) return undefined;
    const at = held.calls[0] ?? node;
    if (!held.resultOf) return this.uses[this.uses.push({ kind, node, at, path: held.path, key }) - 1];
    if (kind === "write" || isMutatorName(key)) this.uses.push({ ...held.resultOf, at, changesResult: true });
    return undefined;
  }

  /** A call of code that this module does not hold. */
  #recordCall(call: Node, held: Held, method?: PathKey): void {
    const resultOf = this.#record("call", call, held, method);
    if (resultOf) this.#follow(call, { ...held, resultOf });
  }

  #followBinding(binding: Binding | undefined, held: Held | undefined): void {
    if (!binding || !held) return;
    // A variable of the module outlives the call that filled it.
    const kept = binding.scope === this.#script.scopes.module ? { ...held, calls: [] } : held;
    for (const { identifier, erased } of binding.references) if (!erased) this.#follow(identifier, kept);
  }

  /** The names in a pattern, or the object that a member expression starts at, now hold `held`. */
  #followPattern(wrapped: Node | null | undefined, held: Held | undefined): void {
    const pattern = wrapped && unwrap(wrapped);
    if (!held) return;
    switch (pattern?.type) {
      case "Identifier":
        return this.#followBinding(this.#script.scopes.bindingOf(pattern), held);
      case "VariableDeclaration":
        return this.#followPattern(pattern.declarations[0]!.id, held);
      case "AssignmentPattern":
        return this.#followPattern(pattern.left, held);
      case "TSParameterProperty":
        this.#followThis(pattern, inside(held, specifierName(pattern.parameter) || null));
        return this.#followPattern(pattern.parameter, held);
      case "ThisExpression":
        return this.#followThis(pattern, held);
      case "MemberExpression":
        return this.#followPattern(pattern.object, inside(held, this.#keyOf(pattern)));
      case "ArrayPattern":
        for (const each of pattern.elements) {
          if (each?.type === "RestElement") this.#followPattern(each.argument, itemsOf(held));
          else this.#followPattern(each, partOf(held, null));
        }
        return;
      case "ObjectPattern":
        for (const each of pattern.properties) {
          if (each.type === "RestElement") this.#followPattern(each.argument, copyOf(held));
          else this.#followPattern(each.value, partOf(held, keyName(each.key, each.computed) ?? null));
        }
    }
  }

  /** The object was stored on `this`, where each method of the class or the object finds it. */
  #followThis(place: Node, held: Held | undefined): void {
    const owner = [...ancestorsOf(place)].find(
      ({ type }) => type === "ClassBody" || type === "ObjectExpression",
    );
    const members: Node[] =
      owner?.type === "ClassBody" ? owner.body : owner?.type === "ObjectExpression" ? owner.properties : [];
    for (const member of held ? members : []) {
      const method = "value" in member ? (member.value as Node | null) : undefined;
      if (method?.type === "FunctionExpression" && isFunction(method))
        for (const receiver of receiversIn(method)) this.#follow(receiver, { ...held!, calls: [] });
    }
  }

  /** The method, if the call is on the object as a whole and the module defines it. */
  #ownMethod(member: NodeOf<"MemberExpression">, held: Held): ReturnType<typeof methodOf> {
    const owner =
      member.object.type === "Super"
        ? [...ancestorsOf(member)].find((node) => "superClass" in node)?.superClass
        : this.#declared;
    if (!owner || held.path.length > 0 || held.wrap.length > 0 || held.resultOf) return undefined;
    const { scopes } = this.#script;
    return methodOf(scopes, declaredAs(scopes, owner), this.#keyOf(member) ?? undefined);
  }

  #followMethodCall(call: CallNode, member: NodeOf<"MemberExpression">, held: Held): void {
    const name = this.#keyOf(member);
    const own = this.#ownMethod(member, held);
    if (own) {
      for (const receiver of receiversIn(own))
        this.#follow(receiver, { ...held, calls: [...held.calls, call] });
      return;
    }
    if (held.wrap.length === 1 && held.wrap[0] === name) this.#recordCall(call, { ...held, wrap: [] });
    else this.#recordCall(call, held, name === "call" || name === "apply" ? undefined : name);
    if (name === null || !("arguments" in call)) return;
    const [callback] = call.arguments;
    if (callback && CALLS_BACK.has(name)) {
      const item = partOf(held, null);
      const visitor = functionOf(this.#script.scopes, callback);
      const entered = item && { ...item, calls: [...held.calls, call] };
      this.#followPattern(visitor?.params[Number(name.startsWith("reduce"))], entered);
      if (item && !visitor && name === "forEach") this.#record("hand", call, item);
    }
    if (GIVES_ITEM.has(name)) this.#follow(call, partOf(held, null));
    if (GIVES_ITEMS.has(name)) this.#follow(call, itemsOf(held));
    if (name === "entries") this.#follow(call, inside(itemsOf(held), null));
    if (/^(?:sort|reverse|fill|subarray)$/.test(name)) this.#follow(call, held);
  }

  #followLanguageCall(call: CallNode, name: string, index: number, held: Held): void {
    const locks = /^Object\.(?:freeze|seal)$/.test(name) && fateOf(call) === "discarded";
    if (index === 0 && (locks || MUTATING_FUNCTIONS.has(name))) this.#record("write", call, held, null);
    if (name === "Object.assign" && index > 0 && "arguments" in call) {
      this.#followPattern(call.arguments[0], copyOf(held));
      this.#follow(call, copyOf(held));
    } else if (/^(?:Object\.(?:assign|freeze|seal)|Promise\.resolve|Proxy|DataView)$/.test(name))
      this.#follow(call, held);
    else if (/^Reflect\.(?:apply|construct)$/.test(name) && index === 0) this.#recordCall(call, held);
    else if (/^(?:Object\.values|Array\.from|Set|Map)$/.test(name)) this.#follow(call, itemsOf(held));
    else if (name === "Object.entries") this.#follow(call, inside(itemsOf(held), null));
    const entry = /^(?:Object\.fromEntries|Map)$/.test(name) ? partOf(held, null) : undefined;
    if (entry) this.#follow(call, itemsOf(entry));
  }

  #followArgument(call: NodeOf<"CallExpression" | "NewExpression">, index: number, held: Held): void {
    const { scopes, markers, text } = this.#script;
    if (call.type === "CallExpression" && markers.calls.has(call)) return;
    const borrowed = /(\w+)\.(?:call|apply|bind)$/.exec(
      text.source.slice(call.callee.start, call.callee.end),
    );
    if (index === 0 && isMutatorName(borrowed?.[1])) return void this.#record("write", call, held, null);
    const global = globalPathOf(scopes, call.callee);
    if (global && (isLanguageGlobal(global) || global === "Proxy"))
      return this.#followLanguageCall(call, global, index, held);

    const own = functionOf(scopes, call.callee);
    const entered = { ...held, calls: [...held.calls, call] };
    if (own) {
      const parameters = own.params.filter((each) => specifierName(each) !== "this");
      const parameter = parameters[index] ?? parameters.at(-1);
      if (parameter?.type === "RestElement") this.#followPattern(parameter.argument, inside(entered, null));
      else this.#followPattern(parameters[index], entered);
      return;
    }
    const [callee, method] = [unwrap(call.callee), methodNameOf(call) ?? ""];
    const borrower =
      index === 0 &&
      /^(?:call|apply)$/.test(method) &&
      "object" in callee &&
      functionOf(scopes, callee.object);
    if (borrower) return receiversIn(borrower).forEach((receiver) => this.#follow(receiver, entered));
    if (index === 0 && CALLS_BACK.has(method)) return this.#recordCall(call, held);
    // If it is a function, the callee may call it.
    this.#record("call", call, held);
    if (method.startsWith("reduce") && index === 1) {
      this.#follow(call, held);
      return this.#followPattern(functionOf(scopes, call.arguments[0]!)?.params[0], entered);
    }
    if (callee.type === "MemberExpression" && /^(?:push|unshift|add|set)$/.test(method))
      this.#followPattern(callee.object, inside(held, null));
    if (method === "concat") this.#follow(call, itemsOf(held));
    const resultOf = this.#record("hand", call, held);
    if (resultOf) this.#follow(call, { ...held, wrap: [], copyWithout: undefined, resultOf });
  }

  #followMember(member: NodeOf<"MemberExpression">, held: Held): void {
    const outer = withWrappers(member).parent!;
    const call = invocationOf(member);
    if (isAssignedTo(member) || (outer.type === "UnaryExpression" && outer.operator === "delete")) {
      this.#record("write", outer, held, this.#keyOf(member));
      // `(groups[key] ??= []).push(item)`
      if (outer.type === "AssignmentExpression" && outer.operator !== "=")
        this.#follow(outer, partOf(held, this.#keyOf(member)));
    } else if (call) this.#followMethodCall(call, member, held);
    else this.#follow(member, partOf(held, this.#keyOf(member)));
  }

  #followSpread(spread: Node, held: Held): void {
    const whole = spread.parent!;
    if (whole.type === "ArrayExpression") return this.#follow(whole, itemsOf(held));
    if (whole.type === "CallExpression" || whole.type === "NewExpression") {
      const item = partOf(held, null);
      return item && this.#followArgument(whole, (whole.arguments as Node[]).indexOf(spread), item);
    }
    const later =
      whole.type === "ObjectExpression" ? whole.properties.filter((each) => each.start > spread.start) : [];
    const replaced = later.flatMap((each) => ("key" in each && keyName(each.key, each.computed)) || []);
    this.#follow(whole, copyOf(held, replaced));
  }

  #followReturn(result: Node, held: Held): void {
    const call = held.calls.at(-1);
    if (!call) return callsReturning(this.#script.scopes, result).forEach((each) => this.#follow(each, held));
    const isMapped = call.type === "CallExpression" && /^(?:map|flatMap)$/.test(methodNameOf(call) ?? "");
    const returned = { ...held, calls: held.calls.slice(0, -1) };
    this.#follow(call, isMapped ? inside(returned, null) : returned);
  }

  /** Records what `use` does to the object, and follows whatever else gives the object now. */
  #followUse(use: Node, held: Held): void {
    const parent = use.parent!;
    switch (parent.type) {
      case "MemberExpression":
        return parent.object === use ? this.#followMember(parent, held) : undefined;
      case "CallExpression":
      case "NewExpression":
      case "TaggedTemplateExpression":
        if (calleeOf(parent) === use) return this.#recordCall(parent, held);
        if ("arguments" in parent)
          this.#followArgument(parent, (parent.arguments as Node[]).indexOf(use), held);
        return;
      case "Decorator":
        return this.#recordCall(parent, held);
      case "Property": {
        if (parent.value !== use || parent.parent!.type !== "ObjectExpression") return;
        const stored = inside(held, keyName(parent.key, parent.computed) ?? null);
        this.#followThis(parent, stored);
        return this.#follow(parent.parent!, stored);
      }
      case "YieldExpression":
        return this.#followReturn(use, parent.delegate ? held : inside(held, null)!);
      case "PropertyDefinition":
        return this.#followThis(parent, inside(held, keyName(parent.key, parent.computed) ?? null));
      case "ArrayExpression":
        return this.#follow(parent, inside(held, null));
      case "SpreadElement":
        return this.#followSpread(parent, held);
      case "VariableDeclarator":
        return this.#followPattern(parent.id, held);
      case "AssignmentExpression":
      case "AssignmentPattern":
        return parent.right === use ? this.#followPattern(parent.left, held) : undefined;
      case "ForOfStatement":
        return parent.right === use ? this.#followPattern(parent.left, partOf(held, null)) : undefined;
      case "ArrowFunctionExpression":
      case "ReturnStatement":
        return this.#followReturn(use, held);
      case "ConditionalExpression":
      case "LogicalExpression":
      case "SequenceExpression":
      case "AwaitExpression":
        if (!("test" in parent) || parent.test !== use) this.#follow(parent, held);
    }
  }
}

/** The uses of what the expressions `starts` give. */
export const usesFrom = (script: Script, starts: readonly Node[], declared?: Node): ObjectUse[] =>
  new UseSearch(script, starts, declared).uses;

const PRIMITIVE = /^(?:Literal|TemplateLiteral|(?:Binary|Unary)Expression)$/;

export function usesOf(script: Script, binding: Binding): ObjectUse[] {
  const declared = declaredAs(script.scopes, binding.identifier);
  const references = binding.references.filter(({ erased }) => !erased);
  if (PRIMITIVE.test(declared.type) && !("regex" in declared) && !references.some(({ writes }) => writes))
    return [];
  return usesFrom(
    script,
    references.map(({ identifier }) => identifier),
    declared,
  );
}

/** Whether a use is a change, provided that the object is what its methods' names suggest. */
export const looksLikeChange = ({ kind, key, changesResult }: ObjectUse): boolean =>
  kind === "write" || (kind === "call" && !changesResult && isMutatorName(key));
