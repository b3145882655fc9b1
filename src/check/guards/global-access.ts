// The ways in which code names a global.
import type { Binding, Scopes } from "../../source/scopes.ts";
import { ancestorsOf, memberName, unwrap, withWrappers, type Node } from "../../source/syntax.ts";

export const GLOBAL_THIS: readonly string[] = ["globalThis"];
/** The global object's other names. They exist only in some environments. */
export const GLOBAL_OBJECTS: readonly string[] = [...GLOBAL_THIS, "window", "self", "global"];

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

export const isGlobalObject = (node: Node, scopes: Scopes, names: readonly string[]): boolean =>
  names.includes(globalIdentifier(unwrap(node), scopes) ?? "");

/** The `name` of `globalThis.name`. Reading one never throws. */
export function globalProperty(node: Node, scopes: Scopes, objects: readonly string[]): string | undefined {
  return node.type === "MemberExpression" && isGlobalObject(node.object, scopes, objects)
    ? memberName(node)
    : undefined;
}

export function isTypeofOperand(node: Node): boolean {
  const { parent } = withWrappers(node);
  return parent?.type === "UnaryExpression" && parent.operator === "typeof";
}
