// Recognises uses of a missing global that do no harm: a read that expects `undefined`, and a use whose error is caught.
import { namePath } from "../../modules/module-table.ts";
import type { Binding, Scopes } from "../../source/scopes.ts";
import {
  ancestorsOf,
  isFunction,
  memberName,
  walk,
  withWrappers,
  type Node,
  type NodeOf,
} from "../../source/syntax.ts";
import { keyName } from "./definitions.ts";
import { hasNode } from "./function-results.ts";
import { globalIdentifier, globalObjectName, globalProperty, mustBePresent } from "./global-access.ts";

/** A read of one property of the global object. It gives `undefined` where the global is missing. */
export interface PropertyRead {
  name: string;
  /** `globalThis.name`, or the property of `const { name } = globalThis`. */
  node: Node;
}

/** The read that an error at `node` is about. The compiler points at the property, or at the start of `a["b"]`. */
export function propertyReadAt(node: Node, scopes: Scopes): PropertyRead | undefined {
  const parent = withWrappers(node).parent;
  if (parent?.type === "MemberExpression" && (parent.property === node || parent.computed)) {
    const name = globalProperty(parent, scopes);
    return name === undefined ? undefined : { name, node: parent };
  }
  const property = parent?.type === "AssignmentPattern" ? parent.parent : parent;
  const declarator = property?.parent?.parent;
  if (property?.type !== "Property" || declarator?.type !== "VariableDeclarator") return undefined;
  const isOfGlobal =
    declarator.id === property.parent && declarator.init && globalObjectName(declarator.init, scopes);
  const name = isOfGlobal ? keyName(property) : undefined;
  return name === undefined ? undefined : { name, node: property };
}

const isTest = (node: Node): boolean => "test" in node.parent! && node.parent.test === node;

const allowsUndefined = (type: Node | undefined): boolean =>
  type?.type === "TSUnionType"
    ? type.types.some(allowsUndefined)
    : /^TS(?:Undefined|Unknown)Keyword$/.test(type?.type ?? "");

const TAKES_ANYTHING = /^(?:Boolean|String|Array\.isArray|Object\.prototype\.toString\.call)$/;

/** Follows an `undefined` to where it is used. */
export class UndefinedFlow {
  readonly #scopes: Scopes;
  readonly #isDead: (offset: number) => boolean;
  readonly #followed = new Set<Binding>();

  constructor(scopes: Scopes, isDead: (offset: number) => boolean) {
    this.#scopes = scopes;
    this.#isDead = isDead;
  }

  isHarmless({ node }: PropertyRead): boolean {
    if (node.type !== "Property") return this.#isTolerated(node, false);
    return node.value.type === "AssignmentPattern" || this.#isToleratedVariable(node.value, false);
  }

  /** `mayLeave` says that the author expects `undefined`, as after `?.`, so the value may be returned or passed on. */
  #isTolerated(node: Node, mayLeaveBefore: boolean): boolean {
    if (mustBePresent(node)) return false;
    const whole = withWrappers(node);
    const parent = whole.parent!;
    const mayLeave =
      mayLeaveBefore || (whole.type === "TSAsExpression" && allowsUndefined(whole.typeAnnotation));
    switch (parent.type) {
      case "MemberExpression":
      case "CallExpression": {
        const isOptional = (parent.type === "CallExpression" ? parent.callee : parent.object) === whole;
        if (isOptional)
          return this.#isTolerated(
            [...ancestorsOf(whole)].find(({ type }) => type === "ChainExpression")!,
            true,
          );
        return (
          mayLeave ||
          (parent.type === "CallExpression" && TAKES_ANYTHING.test(namePath(parent.callee)?.join(".") ?? ""))
        );
      }
      case "ArrowFunctionExpression":
      case "ReturnStatement":
        return (
          mayLeave || allowsUndefined([...ancestorsOf(whole)].find(isFunction)?.returnType?.typeAnnotation)
        );
      case "UnaryExpression":
      case "ExpressionStatement":
        return true;
      case "BinaryExpression":
        return mayLeave || /^[=!]=/.test(parent.operator);
      case "LogicalExpression":
        if (parent.left === whole && parent.operator !== "&&") return true;
        return this.#isTolerated(parent, mayLeave || parent.left === whole || parent.operator !== "&&");
      case "ConditionalExpression":
        return isTest(whole) || this.#isTolerated(parent, mayLeave);
      case "AssignmentExpression":
        return mayLeave || (parent.left === whole && /^(?:\?\?|\|\|)?=$/.test(parent.operator));
      case "VariableDeclarator":
        return this.#isToleratedVariable(
          parent.id,
          mayLeave || allowsUndefined(parent.id.typeAnnotation?.typeAnnotation),
        );
      default:
        return mayLeave || isTest(whole);
    }
  }

  #isToleratedVariable(identifier: Node, mayLeave: boolean): boolean {
    const binding = this.#scopes.bindingOf(identifier);
    if (!binding || this.#followed.has(binding)) return binding !== undefined;
    this.#followed.add(binding);
    const isExported = binding.declarations[0]!.parent?.parent?.type === "ExportNamedDeclaration";
    return (
      (mayLeave || !isExported) &&
      binding.references.every(
        (use) =>
          use.erased ||
          use.writes ||
          this.#isDead(use.identifier.start) ||
          this.#isTolerated(use.identifier, mayLeave),
      )
    );
  }
}

/** Whether a handler goes on as if nothing had happened. One that rethrows, exits or reports the error does not. */
function swallows(handler: NodeOf<"CatchClause">, scopes: Scopes): boolean {
  const uses = scopes.referencesIn(handler.body);
  if (uses.some(({ identifier }) => identifier.name === "ReferenceError")) return true;
  const methodCalled = (node: Node | null | undefined): string => {
    const callee = node?.type === "CallExpression" ? node.callee : undefined;
    return callee?.type === "MemberExpression"
      ? `${globalIdentifier(callee.object, scopes)}.${memberName(callee)}`
      : "";
  };
  let fails = hasNode(handler, "ThrowStatement");
  walk(handler.body, (node) => {
    fails ||= /^(?:process\.exit|Promise\.reject)$/.test(methodCalled(node));
  });
  const isOnlyNoted = (node: Node): boolean =>
    [node, ...ancestorsOf(node)].some(
      (each) =>
        each.start > handler.start &&
        (isTest(each) || /^console\.(?:warn|info|log|debug)$/.test(methodCalled(each))),
    );
  const errorUses = uses.filter(({ binding }) => binding?.declarations[0] === handler);
  return !fails && errorUses.every(({ identifier }) => isOnlyNoted(identifier));
}

/** Whether an error thrown at `node` is caught and dropped. A function inside the `try` may run after it has ended. */
export function isCaught(node: Node, scopes: Scopes): boolean {
  let inner = node;
  for (const outer of ancestorsOf(node)) {
    if (isFunction(outer) || outer.type === "ClassBody") return false;
    if (outer.type === "TryStatement" && outer.block === inner && outer.handler) {
      if (swallows(outer.handler, scopes)) return true;
      if (!hasNode(outer.handler, "ThrowStatement")) return false;
    }
    inner = outer;
  }
  return false;
}
