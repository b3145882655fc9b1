// Finds what running some code reads and changes: its module's variables, globals and imports.
import { markerOf } from "../../conditionals/flags/markers.ts";
import type { Script } from "../../conditionals/flags/script.ts";
import type { EditedText } from "../../source/edits.ts";
import { contains } from "../../source/lines.ts";
import type { Binding } from "../../source/scopes.ts";
import {
  ancestorsOf,
  isFunction,
  memberName,
  stringValue,
  takenName,
  unwrap,
  withWrappers,
} from "../../source/syntax.ts";
import type { Node } from "../../source/syntax.ts";
import { declaredAs, keyName, someNode } from "./callees.ts";
import { effectsIn, type Effect } from "./effects.ts";
import { pathFrom } from "./globals.ts";
import { valueDeclarations } from "./needs.ts";
import { invocationOf, isDeferred, isInvocation } from "./results.ts";

/** How code uses an export of another module. */
export interface ImportUse {
  specifier: string;
  /** "*" for the whole module. */
  name: string;
  /** The one property that is taken from it, if that is plain to see. */
  member?: string | undefined;
  /** "runs" if it, or a method of it, may be called. "effect" if that is done only for its effect. */
  how: "reads" | "runs" | "effect" | "changes";
}

/** It keeps nothing of the syntax tree. */
export interface Footprint {
  imports: ImportUse[];
  /** The module's variables that may hold state, by name. */
  reads: Set<string>;
  changes: Set<string>;
  /** Those that are called, or whose method is called, for nothing but the effect. */
  calledForEffect: Set<string>;
  /** Those whose own methods or closures may run. */
  run: Set<string>;
  /** Those that a function may return. */
  returns: Set<string>;
  /** Those that are read, and that some code assigns to. */
  reassigned: Set<string>;
  globalsRead: Set<string>;
  globalsChanged: Set<string>;
  /** Whether a method or a closure in it changes its own state. */
  changesInstance: boolean;
  changesArguments: boolean;
  returnsArguments: boolean;
}

/** The module that an import or a `const x = require("...")` comes from, and the name that it has there. */
export function importBehind(binding: Binding): Pick<ImportUse, "specifier" | "name"> | undefined {
  const [declaration] = binding.declarations;
  const statement = declaration!.parent!;
  if (statement.type === "ImportDeclaration")
    return { specifier: statement.source.value, name: takenName(declaration!) };
  const specifier =
    declaration!.type === "VariableDeclarator" && declaration.init && loadedBy(declaration.init);
  const holder = binding.identifier.parent!;
  if (!specifier) return undefined;
  return { specifier, name: (holder.type === "Property" && keyName(holder.key, holder.computed)) || "*" };
}

/** The specifier of `require("...")`, `import("...")` or `await import("...")`. */
export function loadedBy(wrapped: Node): string | undefined {
  const node = unwrap(wrapped);
  if (node.type === "AwaitExpression") return loadedBy(node.argument);
  if (node.type === "ImportExpression") return stringValue(node.source);
  const isRequire =
    node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "require";
  return isRequire && node.arguments[0] ? stringValue(node.arguments[0]) : undefined;
}

/** Whether the value, or a member of it, is called or is given to a call. */
function mayBeCalled(node: Node): boolean {
  const use = withWrappers(node);
  const parent = use.parent!;
  if (parent.type === "MemberExpression") return parent.object === use && mayBeCalled(parent);
  return invocationOf(use) !== undefined || (isInvocation(parent) && node.type === "Identifier");
}

export class FootprintSearch {
  readonly footprint: Footprint = {
    imports: [],
    reads: new Set(),
    changes: new Set(),
    calledForEffect: new Set(),
    run: new Set(),
    returns: new Set(),
    reassigned: new Set(),
    globalsRead: new Set(),
    globalsChanged: new Set(),
    changesInstance: false,
    changesArguments: false,
    returnsArguments: false,
  };
  readonly #script: Script;
  readonly #text: EditedText;
  readonly #seen = new Set<string>();
  readonly #queue: [node: Node, isDeep: boolean, isRun: boolean][] = [];

  /** Only code that is kept in `text` counts. */
  constructor(script: Script, text: EditedText = script.text) {
    this.#script = script;
    this.#text = text;
  }

  /** Adds code that runs. With `isDeep`, the functions in it may run too. */
  run(node: Node, isDeep: boolean): this {
    this.#queue.push([node, isDeep, true]);
    return this.#drain();
  }

  /** Adds a use of a variable. */
  use(binding: Binding, how: ImportUse["how"], member?: string): this {
    this.#use(binding, how, member);
    return this.#drain();
  }

  #drain(): this {
    for (let next; (next = this.#queue.pop());) this.#visit(...next);
    return this;
  }

  #isNew(...state: unknown[]): boolean {
    return this.#seen.size < this.#seen.add(state.join()).size;
  }

  #use(binding: Binding, how: ImportUse["how"], member?: string): void {
    const { scopes } = this.#script;
    if (!this.#isNew(binding.identifier.start, how, member) || markerOf(binding, scopes)) return;
    const imported = importBehind(binding);
    if (imported) return void this.footprint.imports.push({ ...imported, member, how });
    const declared = declaredAs(scopes, binding.identifier);
    const isReassigned = binding.references.some(({ writes }) => writes);
    const isConstant = isFunction(declared) || /^(?:Literal|TemplateLiteral)$/.test(declared.type);
    if (binding.scope === scopes.module && (isReassigned || !isConstant)) {
      this.footprint.reads.add(binding.name);
      if (isReassigned) this.footprint.reassigned.add(binding.name);
      if (how === "changes") this.footprint.changes.add(binding.name);
      if (how === "effect") this.footprint.calledForEffect.add(binding.name);
      if (how === "runs" && declared.type !== "ArrayExpression") this.footprint.run.add(binding.name);
    }
    if (binding.kind === "parameter") return;
    const property =
      declared.type === "ObjectExpression" && member !== undefined
        ? declared.properties.findLast(
            (each) => each.type !== "Property" || keyName(each.key, each.computed) === member,
          )
        : undefined;
    const standsAlone =
      property?.type === "Property" && !someNode(property, ({ type }) => type === "ThisExpression");
    const isRun = how === "runs" || how === "effect";
    for (const node of standsAlone ? [property] : valueDeclarations(binding))
      if (this.#isNew(node.start, node.end, node.type, isRun)) this.#queue.push([node, isRun, isRun]);
  }

  #note({ kind, target }: Effect): void {
    const { footprint } = this;
    if (kind === "fill") return;
    if (target === "instance") footprint.changesInstance ||= kind === "change";
    else if (target === "argument")
      footprint[kind === "return" ? "returnsArguments" : "changesArguments"] = true;
    else if ("global" in target) {
      if (kind === "change") footprint.globalsChanged.add(target.global);
    } else if (kind === "return") footprint.returns.add(target.binding.name);
    else this.#use(target.binding, kind === "call" ? "effect" : "changes");
  }

  #visit(root: Node, isDeep: boolean, isRun: boolean): void {
    const { scopes } = this.#script;
    if (!isDeep && isFunction(root)) return;
    if (isRun)
      for (const effect of effectsIn(scopes, root, isDeep))
        if (this.#text.keeps(effect.node)) this.#note(effect);
    for (const { identifier, binding, erased } of scopes.referencesIn(root)) {
      if (erased || !this.#text.keeps(identifier) || (binding && contains(root, binding.identifier)))
        continue;
      if (!isDeep && [...ancestorsOf(identifier)].some((node) => contains(root, node) && isDeferred(node)))
        continue;
      if (!binding) {
        this.footprint.globalsRead.add(pathFrom(identifier, identifier.name));
        continue;
      }
      const access = withWrappers(identifier).parent!;
      const member =
        access.type === "MemberExpression" && contains(access.object, identifier)
          ? memberName(access)
          : undefined;
      const runs = mayBeCalled(identifier) || (isDeep && isFunction(declaredAs(scopes, identifier)));
      this.#use(binding, runs ? "runs" : "reads", member);
    }
  }
}
