// Recognises the ways in which code names a global.
import type { Binding, Scopes } from "../../source/scopes.ts";
import { ancestorsOf, memberName, unwrap, withWrappers, type Node } from "../../source/syntax.ts";

/** The names of the global object. All but the first exist only in some environments. */
export const GLOBAL_OBJECTS: readonly string[] = ["globalThis", "window", "self", "global"];

/** `declare const Cypress: any` declares no variable, so at run time the name is still the global. */
const isAmbient = ({ declarations }: Binding): boolean =>
  declarations.every((declaration) =>
    [declaration, ...ancestorsOf(declaration)].some((node) => "declare" in node && node.declare === true),
  );

/** The name, if `node` is an identifier that means a global at run time. */
export function globalIdentifier(node: Node, scopes: Scopes): string | undefined {
  const reference = scopes.referenceOf(node);
  if (!reference || reference.identifier.name === "arguments") return undefined;
  return !reference.binding || isAmbient(reference.binding) ? reference.identifier.name : undefined;
}

/** The name by which `wrapped` reaches the global object: itself, through `const root = globalThis`, or as `globalThis.window`. */
export function globalObjectName(wrapped: Node, scopes: Scopes): string | undefined {
  let node = unwrap(wrapped);
  const binding = scopes.bindingOf(node);
  const alias = binding?.kind === "const" ? binding.declarations[0] : undefined;
  if (alias?.type === "VariableDeclarator" && alias.id.type === "Identifier" && alias.init)
    node = unwrap(alias.init);
  const name =
    node.type === "MemberExpression" && globalIdentifier(unwrap(node.object), scopes) === "globalThis"
      ? memberName(node)
      : globalIdentifier(node, scopes);
  return name !== undefined && GLOBAL_OBJECTS.includes(name) ? name : undefined;
}

/** The `name` of `globalThis.name`, `window.name` and the like. */
export function globalProperty(node: Node, scopes: Scopes): string | undefined {
  return node.type === "MemberExpression" && globalObjectName(node.object, scopes)
    ? memberName(node)
    : undefined;
}

export function isTypeofOperand(node: Node): boolean {
  const { parent } = withWrappers(node);
  return parent?.type === "UnaryExpression" && parent.operator === "typeof";
}

/** Whether evaluating what is around `node` throws if `node` is undefined. */
export function mustBePresent(node: Node): boolean {
  const whole = withWrappers(node);
  const parent = whole.parent!;
  switch (parent.type) {
    case "MemberExpression":
      return parent.object === whole && !parent.optional;
    case "CallExpression":
      return parent.callee === whole && !parent.optional;
    case "NewExpression":
      return parent.callee === whole;
    case "BinaryExpression":
      return parent.right === whole && ["in", "instanceof"].includes(parent.operator);
    case "VariableDeclarator":
      return parent.id.type !== "Identifier";
    case "SpreadElement":
      return parent.parent!.type !== "ObjectExpression";
    case "ForOfStatement":
    case "TaggedTemplateExpression":
      return true;
    default:
      return "superClass" in parent && parent.superClass === whole;
  }
}
