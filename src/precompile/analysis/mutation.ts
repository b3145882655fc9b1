// Where a module visibly changes the object that a binding holds. Build-time code would not see the change.
import type { Script } from "../../conditionals/flags/script.ts";
import { statementOf } from "../../conditionals/flags/splice.ts";
import { isAssignedTo } from "../../source/identifier-role.ts";
import { contains } from "../../source/lines.ts";
import type { Binding } from "../../source/scopes.ts";
import {
  memberName,
  specifierName,
  unwrap,
  withWrappers,
  type Node,
  type NodeOf,
} from "../../source/syntax.ts";
import { callsReturning, declaredAs, functionOf, keyName, methodOf, receiversIn } from "./callees.ts";

const MUTATORS =
  "push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|append|delete|clear|set(?:[A-Z]\\w*)?";
const MUTATING_METHOD = new RegExp(`^(?:${MUTATORS})$`);
/** These change their first argument. */
const MUTATING_FUNCTION = new RegExp(
  `^Object\\.(?:assign|definePropert(?:y|ies)|setPrototypeOf)$|^Reflect\\.(?:set|defineProperty|deleteProperty|setPrototypeOf)$|\\.(?:${MUTATORS})\\.(?:call|apply|bind)$`,
);
const VISITS_ITEMS = /^(?:forEach|map|flatMap|filter|find|findLast|some|every)$/;
const GIVES_ITEM = /^(?:at|get|find|findLast|pop|shift)$/;
const COPYING_METHOD = /^(?:filter|slice|concat|flat|toSorted|toReversed|toSpliced|sort|reverse|values)$/;
const COPYING_FUNCTION = /^(?:Object\.values|Array\.from|Set)$/;
const PRIMITIVE = /^(?:Literal|TemplateLiteral|(?:Binary|Unary)Expression)$/;

/**
 * How many new arrays or objects lie around the object, or around its parts: 1 for `[list]` and for
 * `[...list]`. Only a change at 0 is a change to the object.
 */
type Depth = number;

const itemOf = (depth: Depth): Depth => Math.max(depth - 1, 0);
const copyOf = (depth: Depth): Depth => Math.max(depth, 1);

/** Follows the object wherever the module hands it. */
class Search {
  readonly #script: Script;
  readonly #origin: Binding;
  /** The class, or the first value, that the binding was declared with. */
  readonly #declared: Node;
  /** The least depth at which each expression has been followed. */
  readonly #seen = new Map<Node, Depth>();
  /** Expressions that give the object. `direct` says that it came by property access alone. */
  readonly #queue: [node: Node, depth: Depth, direct: boolean][] = [];

  constructor(script: Script, origin: Binding) {
    this.#script = script;
    this.#origin = origin;
    this.#declared = declaredAs(script.scopes, origin.identifier);
  }

  run(within: Node | undefined): Node | undefined {
    if (PRIMITIVE.test(this.#declared.type) && !("regex" in this.#declared)) return undefined;
    this.#followBinding(this.#origin, 0);
    for (const [node, depth, direct] of this.#queue) {
      const use = withWrappers(node);
      if (depth === 0 && (!within || contains(within, use)) && this.#changes(use, direct)) return use.parent!;
      this.#followUse(use, depth, direct);
    }
    return undefined;
  }

  #textOf({ start, end }: Node): string {
    return this.#script.text.source.slice(start, end);
  }

  #follow(node: Node, depth: Depth, direct = false): void {
    if ((this.#seen.get(node) ?? Infinity) <= depth || !this.#script.text.keeps(node)) return;
    this.#seen.set(node, depth);
    this.#queue.push([node, depth, direct]);
  }

  #followBinding(binding: Binding | undefined, depth: Depth): void {
    for (const { identifier, erased } of binding?.references ?? [])
      if (!erased) this.#follow(identifier, depth, binding === this.#origin);
  }

  /** Whether this use changes the object itself. */
  #changes(use: Node, direct: boolean): boolean {
    const parent = use.parent!;
    if (parent.type === "CallExpression" && parent.callee !== use) {
      const callee = this.#textOf(parent.callee);
      if (parent.arguments[0] === use && MUTATING_FUNCTION.test(callee)) return true;
      // What an unknown function does cannot be seen, but an empty collection is handed over to be filled.
      return (
        /^(?:\[\s*\]|\{\s*\}|new (?:Map|Set)(?:<.*>)?\(\))$/s.test(this.#textOf(this.#declared)) &&
        !/^(?:console|JSON|Object|Array)\./.test(callee) &&
        !this.#script.markers.calls.has(parent) &&
        !functionOf(this.#script.scopes, parent.callee)
      );
    }
    if (parent.type !== "MemberExpression" || parent.object !== use) return false;
    const member = withWrappers(parent);
    const outer = member.parent!;
    if (isAssignedTo(parent) || (outer.type === "UnaryExpression" && outer.operator === "delete"))
      return true;
    return (
      outer.type === "CallExpression" && outer.callee === member && this.#methodChanges(outer, parent, direct)
    );
  }

  /** The method, if the call is on the object as a whole and the module defines it. */
  #ownMethod(member: NodeOf<"MemberExpression">): ReturnType<typeof methodOf> {
    const object = unwrap(member.object);
    const isWhole =
      object.type === "ThisExpression" || this.#script.scopes.bindingOf(object) === this.#origin;
    return isWhole
      ? methodOf(this.#script.scopes, this.#declared, keyName(member.property, member.computed))
      : undefined;
  }

  #methodChanges(call: Node, member: NodeOf<"MemberExpression">, direct: boolean): boolean {
    const name = memberName(member) ?? "";
    const own = this.#ownMethod(member);
    if (VISITS_ITEMS.test(name) || (own && receiversIn(own).length === 0)) return false;
    const outer = withWrappers(call).parent!;
    const forEffect = statementOf(outer.type === "AwaitExpression" ? outer : call) !== undefined;
    const isModule =
      this.#origin.kind === "import" ||
      /require\(|import\(/.test(this.#textOf(this.#origin.declarations[0]!));
    // `_.set(a, b)` and `Money.add(a, b)` are plain functions. A method called for nothing but its effect has one.
    return isModule
      ? forEffect && MUTATING_METHOD.test(name)
      : (forEffect && direct) || MUTATING_METHOD.test(name);
  }

  /** The names in a pattern now hold the object, or a part of it. */
  #followPattern(pattern: Node | null | undefined, depth: Depth): void {
    switch (pattern?.type) {
      case "Identifier":
        return this.#followBinding(this.#script.scopes.bindingOf(pattern), depth);
      case "VariableDeclaration":
        return this.#followPattern(pattern.declarations[0]!.id, depth);
      case "AssignmentPattern":
        return this.#followPattern(pattern.left, depth);
      case "TSParameterProperty":
        return this.#followPattern(pattern.parameter, depth);
      case "RestElement":
        return this.#followPattern(pattern.argument, depth + 1);
      case "Property":
        return this.#followPattern(pattern.value, depth);
      case "ArrayPattern":
        return pattern.elements.forEach((each) => this.#followPattern(each, itemOf(depth)));
      case "ObjectPattern":
        return pattern.properties.forEach((each) => this.#followPattern(each, itemOf(depth)));
      case "MemberExpression":
        return this.#followMember(pattern.object, memberName(pattern), depth);
    }
  }

  /** After `const holder = { list }` or `holder.list = list`, follows `holder.list` and no other member. */
  #followMember(holder: Node, key: string | undefined, depth: Depth): void {
    for (const { identifier } of this.#script.scopes.bindingOf(unwrap(holder))?.references ?? []) {
      const use = withWrappers(identifier).parent!;
      if (use.type === "MemberExpression" && memberName(use) === key) this.#follow(use, depth);
      if (use.type !== "VariableDeclarator" || use.id.type !== "ObjectPattern") continue;
      for (const each of use.id.properties)
        if (each.type === "Property" && specifierName(each.key) === key) this.#followPattern(each, depth);
    }
  }

  #followMethodCall(call: NodeOf<"CallExpression">, member: NodeOf<"MemberExpression">, depth: Depth): void {
    const own = depth === 0 && this.#ownMethod(member);
    for (const receiver of own ? receiversIn(own) : []) this.#follow(receiver, 0, true);
    const name = memberName(member) ?? "";
    const [callback] = call.arguments;
    if (callback && VISITS_ITEMS.test(name))
      this.#followPattern(functionOf(this.#script.scopes, callback)?.params[0], itemOf(depth));
    if (GIVES_ITEM.test(name)) this.#follow(call, itemOf(depth));
    if (COPYING_METHOD.test(name)) this.#follow(call, copyOf(depth));
    if (name === "entries") this.#follow(call, copyOf(depth) + 1);
  }

  #followArgument(call: NodeOf<"CallExpression" | "NewExpression">, index: number, depth: Depth): void {
    const callee = this.#textOf(call.callee);
    if (COPYING_FUNCTION.test(callee)) return this.#follow(call, copyOf(depth));
    if (callee === "Object.entries") return this.#follow(call, copyOf(depth) + 1);
    const parameters = functionOf(this.#script.scopes, call.callee)?.params.filter(
      (each) => specifierName(each) !== "this",
    );
    const last = parameters?.at(-1);
    this.#followPattern(parameters?.[index] ?? (last?.type === "RestElement" ? last : undefined), depth);
  }

  /** Follows whatever else gives the object, now that `use` does. */
  #followUse(use: Node, depth: Depth, direct: boolean): void {
    const parent = use.parent!;
    switch (parent.type) {
      case "MemberExpression": {
        if (parent.object !== use) return;
        const member = withWrappers(parent);
        const outer = member.parent!;
        const isCalled = outer.type === "CallExpression" && outer.callee === member;
        return isCalled
          ? this.#followMethodCall(outer, parent, depth)
          : this.#follow(parent, itemOf(depth), direct);
      }
      case "CallExpression":
      case "NewExpression":
        if (parent.callee !== use)
          this.#followArgument(parent, (parent.arguments as Node[]).indexOf(use), depth);
        return;
      case "Property": {
        const declarator = withWrappers(parent.parent!).parent!;
        if (parent.value === use && declarator.type === "VariableDeclarator")
          this.#followMember(declarator.id, specifierName(parent.key), depth);
        return;
      }
      case "ArrayExpression":
        return this.#follow(parent, depth + 1);
      case "SpreadElement":
        if (/^(?:Array|Object)Expression$/.test(parent.parent!.type))
          this.#follow(parent.parent!, copyOf(depth));
        return;
      case "VariableDeclarator":
        return this.#followPattern(parent.id, depth);
      case "AssignmentExpression":
      case "AssignmentPattern":
        if (parent.right === use) this.#followPattern(unwrap(parent.left), depth);
        return;
      case "ForOfStatement":
        if (parent.right === use) this.#followPattern(parent.left, itemOf(depth));
        return;
      case "ArrowFunctionExpression":
      case "ReturnStatement":
        return callsReturning(this.#script.scopes, use).forEach((call) => this.#follow(call, depth));
      case "ConditionalExpression":
      case "LogicalExpression":
      case "AwaitExpression":
        if (!("test" in parent) || parent.test !== use) this.#follow(parent, depth, direct);
    }
  }
}

export const findMutation = (script: Script, binding: Binding, within?: Node): Node | undefined =>
  new Search(script, binding).run(within);
