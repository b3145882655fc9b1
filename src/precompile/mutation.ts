// Where a module visibly changes the object that a binding holds. Build-time code would not see the change.
import type { Script } from "../conditionals/script.ts";
import { statementOf } from "../conditionals/splice.ts";
import { isAssignedTo } from "../source/identifier-role.ts";
import type { Binding } from "../source/scopes.ts";
import {
  isFunction,
  memberName,
  specifierName,
  unwrap,
  walk,
  withWrappers,
  type Node,
  type NodeOf,
} from "../source/syntax.ts";

const MUTATING_METHOD =
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|append|delete|clear|set(?:[A-Z]\w*)?)$/;
const MUTATING_FUNCTION =
  /^(?:Object\.(?:assign|definePropert(?:y|ies)|setPrototypeOf)|Reflect\.(?:set|defineProperty|deleteProperty|setPrototypeOf))$/;
const VISITS_ITEMS = /^(?:forEach|map|flatMap|filter|find|findLast|some|every)$/;
const GIVES_ITEMS = /^(?:at|get|find|findLast|values|entries)$/;
const LISTS_ITEMS = /^Object\.(?:values|entries)$/;

class Search {
  readonly #script: Script;
  readonly #origin: Binding;
  readonly #seen = new Set<Binding>();
  readonly #followed = new Set<Node>();

  constructor(script: Script, origin: Binding) {
    this.#script = script;
    this.#origin = origin;
  }

  inBinding(binding: Binding): Node | undefined {
    if (this.#seen.has(binding) || this.#seen.size > 500) return undefined;
    this.#seen.add(binding);
    for (const { identifier, erased } of binding.references) {
      const found =
        !erased && this.#script.text.keeps(identifier) && this.#inUse(identifier, binding === this.#origin);
      if (found) return found;
    }
    return undefined;
  }

  /** The names in a pattern now hold the object, or a part of it. */
  #inPattern(pattern: Node | undefined): Node | undefined {
    const { scopes } = this.#script;
    let found: Node | undefined;
    if (!pattern) return undefined;
    walk(pattern, (node) => {
      const alias =
        node.type === "Identifier" && !scopes.referenceOf(node) ? scopes.bindingOf(node) : undefined;
      found ??= alias && this.inBinding(alias);
    });
    return found;
  }

  #parameterOf(callee: Node | undefined, index: number): Node | undefined {
    let target = callee && unwrap(callee);
    if (target?.type === "Identifier") target = this.#script.scopes.bindingOf(target)?.declarations.at(-1);
    if (target?.type === "VariableDeclarator" && target.init) target = unwrap(target.init);
    return target && isFunction(target) ? target.params[index] : undefined;
  }

  #inMethodCall(call: NodeOf<"CallExpression">, name: string, direct: boolean): Node | undefined {
    if (VISITS_ITEMS.test(name)) {
      const found = this.#inPattern(this.#parameterOf(call.arguments[0], 0));
      return found ?? (GIVES_ITEMS.test(name) ? this.#inUse(call, false) : undefined);
    }
    if (GIVES_ITEMS.test(name)) return this.#inUse(call, false);
    const outer = withWrappers(call).parent!;
    const forEffect = statementOf(outer.type === "AwaitExpression" ? outer : call) !== undefined;
    const [declaration] = this.#origin.declarations;
    const isModule =
      this.#origin.kind === "import" ||
      /require\(|import\(/.test(this.#script.text.source.slice(declaration!.start, declaration!.end));
    // `_.set(a, b)` and `Money.add(a, b)` are plain functions. A method called for nothing but its effect has one.
    if (isModule) return forEffect && MUTATING_METHOD.test(name) ? call : undefined;
    return ((forEffect && direct) || MUTATING_METHOD.test(name)) && !this.#isOwnPureMethod(name)
      ? call
      : undefined;
  }

  /** The class, or the first value, that the binding was declared with. */
  get #declared(): Node {
    const declaration = this.#origin.declarations[0]!;
    return declaration.type === "VariableDeclarator" && declaration.init
      ? unwrap(declaration.init)
      : declaration;
  }

  /** Whether a class or an object literal defines the method itself, and has no `this` to change. */
  #isOwnPureMethod(name: string): boolean {
    if (!/^(?:Class|ObjectExpression)/.test(this.#declared.type)) return false;
    let [defines, usesThis] = [false, false];
    walk(this.#declared, (node) => {
      usesThis ||= node.type === "ThisExpression";
      defines ||= "key" in node && node.key.type === "Identifier" && node.key.name === name;
    });
    return defines && !usesThis;
  }

  /** What an unknown function does cannot be seen, but an empty collection is handed over to be filled. */
  get #startsEmpty(): boolean {
    const { start, end } = this.#declared;
    return /^(?:\[\s*\]|\{\s*\}|new (?:Map|Set)(?:<.*>)?\(\))$/s.test(
      this.#script.text.source.slice(start, end),
    );
  }

  /** For `const holder = { list }`, follows `holder.list`. */
  #inHolder(property: NodeOf<"Property">): Node | undefined {
    const declarator = withWrappers(property.parent!).parent!;
    const holder =
      declarator.type === "VariableDeclarator" ? this.#script.scopes.bindingOf(declarator.id) : undefined;
    if (!holder) return undefined;
    return holder.references
      .map(({ identifier }) => withWrappers(identifier).parent!)
      .filter(
        (use) =>
          use.type === "MemberExpression" &&
          memberName(use) === specifierName(property.key) &&
          this.#script.text.keeps(use),
      )
      .map((use) => !this.#followed.has(use) && this.#followed.add(use) && this.#inUse(use, false))
      .find((found) => found !== false && found !== undefined);
  }

  /** `node` gives the object or a part of it. `direct` says that it came by property access alone. */
  #inUse(node: Node, direct: boolean): Node | undefined {
    const use = withWrappers(node);
    const parent = use.parent!;
    switch (parent.type) {
      case "MemberExpression": {
        if (parent.object !== use) return undefined;
        const member = withWrappers(parent);
        const outer = member.parent!;
        if (isAssignedTo(parent) || (outer.type === "UnaryExpression" && outer.operator === "delete"))
          return parent;
        const isCalled = outer.type === "CallExpression" && outer.callee === member;
        return isCalled
          ? this.#inMethodCall(outer, memberName(parent) ?? "", direct)
          : this.#inUse(parent, direct);
      }
      case "CallExpression": {
        const index = (parent.arguments as Node[]).indexOf(use);
        const callee = this.#script.text.source.slice(parent.callee.start, parent.callee.end);
        if (index === 0 && MUTATING_FUNCTION.test(callee)) return parent;
        if (index === 0 && LISTS_ITEMS.test(callee)) return this.#inUse(parent, false);
        if (index < 0) return undefined;
        const parameter = this.#parameterOf(parent.callee, index);
        if (parameter) return this.#inPattern(parameter);
        return this.#startsEmpty && !/^(?:console|JSON|Object|Array)\./.test(callee) ? parent : undefined;
      }
      case "Property":
        return parent.value === use ? this.#inHolder(parent) : undefined;
      case "VariableDeclarator":
        return this.#inPattern(parent.id);
      case "ForOfStatement":
        return parent.right === use ? this.#inPattern(parent.left) : undefined;
      case "LogicalExpression":
        return this.#inUse(parent, direct);
      case "ConditionalExpression":
        return parent.test === use ? undefined : this.#inUse(parent, direct);
      default:
        return undefined;
    }
  }
}

export const findMutation = (script: Script, binding: Binding): Node | undefined =>
  new Search(script, binding).inBinding(binding);
