// Works out when a piece of code can run, counted in source offsets of the statements of a scope around it.
import type { Script } from "../../conditionals/flags/script.ts";
import { contains } from "../../source/lines.ts";
import { remembered } from "../../source/remembered.ts";
import type { Binding, Scope } from "../../source/scopes.ts";
import { ancestorsOf, isFunction, unwrap, walk, withWrappers, type Node } from "../../source/syntax.ts";
import type { PathKey } from "../language.ts";
import { bindingsDeclaredBy, keyName } from "./callees.ts";
import { callThatRuns, invocationOf, methodNameOf } from "./results.ts";

/** One way for code to be run. */
export interface Trigger {
  /** What runs it, in the scope's own code. Undefined if only code outside the scope does. */
  node: Node | undefined;
  /** The scope's statement or declarator that holds `node`. */
  statement: Node | undefined;
  first: number;
  /** Infinity for code that may be kept and run later. */
  last: number;
  /** Whether `node` is in a `precompile()` call or a `comptime` block. */
  isBuildTime: boolean;
}

/** Code that runs a function: at once, or at any time from there on. No node means after the scope's last statement. */
interface Caller {
  node: Node | undefined;
  isLate: boolean;
}

/** In a path to a function, the step from a function or a class to what it returns or constructs. */
const RESULT = "()";
const LONGEST_PATH = 4;
const LOOP = /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/;
const SCHEDULES =
  /^(?:setTimeout|setInterval|setImmediate|queueMicrotask|requestAnimationFrame|addEventListener)$/;

const runsWhenCalled = (node: Node): boolean =>
  isFunction(node) || (node.type === "PropertyDefinition" && !node.static);

export function holdsAwait(root: Node): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await);
    return !found && !isFunction(node);
  });
  return found;
}

/** Follows a function, as a value, to the places that call it or let it out of sight. */
class CallerSearch {
  readonly callers: Caller[] = [];
  readonly #script: Script;
  readonly #isAsync: boolean;
  readonly #seen = new Set<string>();

  constructor(script: Script, owner: Node) {
    this.#script = script;
    this.#isAsync = isFunction(owner) && (owner.generator || (owner.async && holdsAwait(owner.body!)));
    if (owner.type === "PropertyDefinition") this.#follow(owner.parent!.parent!, []);
    else this.#follow(owner, []);
  }

  #followBinding(binding: Binding, path: PathKey[] | undefined): void {
    const [declaration] = binding.declarations;
    const statement = declaration!.type === "VariableDeclarator" ? declaration!.parent! : declaration!;
    if (statement.parent!.type.startsWith("Export") || this.#script.component?.mentions(binding.name))
      this.callers.push({ node: undefined, isLate: true });
    for (const { identifier, erased } of binding.references)
      if (!erased && this.#script.text.keeps(identifier)) this.#follow(identifier, path);
  }

  /** Whatever is declared with the help of `use` may hold the function too. */
  #escape(use: Node): void {
    this.callers.push({ node: use, isLate: true });
    const holder = [...ancestorsOf(use)].find(
      (node) => isFunction(node) || node.type === "VariableDeclarator",
    );
    if (holder?.type !== "VariableDeclarator") return;
    for (const binding of bindingsDeclaredBy(this.#script.scopes, holder))
      this.#followBinding(binding, undefined);
  }

  /** The function is the member `key` of an object or a class, whose other members reach it through `this`. */
  #followMembers(owner: Node, key: PathKey, path: PathKey[]): void {
    walk(owner, (node) => {
      if (node.type === "ThisExpression") this.#follow(node, [key, ...path]);
    });
  }

  /** `node` gives a value from which `path` leads to the function. Undefined stands for any path. */
  #follow(node: Node, path: PathKey[] | undefined): void {
    const state = `${node.start} ${node.end} ${node.type} ${path?.length} ${path}`;
    if (this.#seen.has(state)) return;
    this.#seen.add(state);
    if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") {
      const binding = node.id && this.#script.scopes.bindingOf(node.id);
      if (binding) return this.#followBinding(binding, path);
    }
    const use = withWrappers(node);
    const parent = use.parent!;
    if (parent.type.startsWith("Export")) return void this.callers.push({ node: undefined, isLate: true });
    if (!path || path.length > LONGEST_PATH) return this.#escape(use);

    const isMarked = parent.type === "CallExpression" && this.#script.markers.calls.has(parent);
    const call = isMarked ? parent : callThatRuns(use);
    if (call && path.length === 0) return void this.callers.push({ node: call, isLate: this.#isAsync });
    if (invocationOf(use)) return path[0] === RESULT ? this.#follow(parent, path.slice(1)) : undefined;
    if (!isMarked) this.#followInto(parent, use, path);
  }

  #followInto(parent: Node, use: Node, path: PathKey[]): void {
    switch (parent.type) {
      case "MemberExpression": {
        const key = keyName(parent.property, parent.computed);
        if (parent.object !== use) return;
        if (path.length === 0) return key === "name" || key === "length" ? undefined : this.#escape(use);
        if (path[0] === null && invocationOf(parent) && key !== undefined) return this.#escape(use);
        const matches = key === undefined || path[0] === null || key === path[0];
        return matches ? this.#follow(parent, path.slice(1)) : undefined;
      }
      case "Property":
      case "MethodDefinition":
      case "PropertyDefinition": {
        const key = keyName(parent.key, parent.computed) ?? null;
        const owner = parent.type === "Property" ? parent.parent! : parent.parent!.parent!;
        const kind = "kind" in parent ? parent.kind : undefined;
        if (kind === "constructor") return this.#follow(owner, path);
        if (kind === "get" || kind === "set") return this.#follow(owner, undefined);
        this.#followMembers(owner, key, path);
        return this.#follow(
          owner,
          parent.type === "Property" || parent.static ? [key, ...path] : [RESULT, key, ...path],
        );
      }
      case "ClassDeclaration":
      case "ClassExpression":
        return this.#follow(parent, undefined);
      case "ArrayExpression":
        return this.#follow(parent, [null, ...path]);
      case "ReturnStatement":
      case "ArrowFunctionExpression": {
        const owner = [...ancestorsOf(use)].find(isFunction);
        return owner ? this.#follow(owner, [RESULT, ...path]) : undefined;
      }
      case "VariableDeclarator":
        for (const binding of bindingsDeclaredBy(this.#script.scopes, parent))
          this.#followBinding(binding, parent.id.type === "Identifier" ? path : undefined);
        return;
      case "ConditionalExpression":
      case "LogicalExpression":
      case "AwaitExpression":
        return this.#follow(parent, path);
      case "UnaryExpression":
      case "BinaryExpression":
      case "ExpressionStatement":
        return;
      case "CallExpression": {
        const callee = unwrap(parent.callee);
        const name = methodNameOf(parent) ?? (callee.type === "Identifier" ? callee.name : "");
        const text = this.#script.text.source.slice(callee.start, callee.end);
        if (/^(?:Object\.keys|console\.\w+|JSON\.stringify)$/.test(text)) return;
        // A timer or an event has to wait until the module has run, unless the module waits for something.
        if (SCHEDULES.test(name) && !holdsAwait(this.#script.program))
          return void this.callers.push({ node: undefined, isLate: true });
      }
    }
    this.#escape(use);
  }
}

export class Timing {
  readonly #callersOf: (owner: Node) => Caller[];
  readonly #buildTime: ReadonlySet<Node>;

  /** `buildTime` holds the script's `precompile()` calls and `comptime` blocks. */
  constructor(script: Script, buildTime: ReadonlySet<Node>) {
    this.#callersOf = remembered((owner: Node) => new CallerSearch(script, owner).callers);
    this.#buildTime = buildTime;
  }

  /** The ways in which `node` can run. With `ownTime`, for build-time code, those in which the plain program reaches it. */
  triggersOf(node: Node, scope: Scope, ownTime = false): Trigger[] {
    const afterwards = scope.node.end + 1;
    const triggers: Trigger[] = [];
    const queue: Caller[] = [{ node, isLate: false }];
    const seen = [new Set<Node>(), new Set<Node>()];
    for (const { node: each, isLate } of queue) {
      if (!each || !contains(scope.node, each)) {
        triggers.push({
          node: undefined,
          statement: undefined,
          first: afterwards,
          last: Infinity,
          isBuildTime: false,
        });
        continue;
      }
      const around = [each, ...ancestorsOf(each)];
      around.length = Math.max(around.indexOf(scope.node), 0);
      const isBuildTime = !ownTime && around.some((outer) => this.#buildTime.has(outer));
      const owner = isBuildTime ? undefined : around.slice(1).find(runsWhenCalled);
      if (!owner) {
        const loop = around.findLast(({ type }) => LOOP.test(type));
        const declares = /^(?:Variable|ExportNamed)Declaration$/.test(around.at(-1)?.type ?? "");
        const declarator = declares
          ? around.findLast(({ type }) => type === "VariableDeclarator")
          : undefined;
        const [first, last] = [loop?.start ?? each.end, isLate ? Infinity : (loop ?? each).end];
        triggers.push({ node: each, statement: declarator ?? around.at(-1), first, last, isBuildTime });
      } else if (!seen[Number(isLate)]!.has(owner)) {
        seen[Number(isLate)]!.add(owner);
        for (const caller of this.#callersOf(owner))
          queue.push({ ...caller, isLate: isLate || caller.isLate });
      }
    }
    return triggers;
  }

  /** The earliest and the latest time at which the plain program can reach `node`. */
  spanOf(node: Node, scope: Scope): Pick<Trigger, "first" | "last"> {
    const triggers = this.triggersOf(node, scope, true);
    return {
      first: triggers.reduce((least, { first }) => Math.min(least, first), scope.node.end + 1),
      last: triggers.length > 0 ? triggers.reduce((most, { last }) => Math.max(most, last), 0) : Infinity,
    };
  }
}
