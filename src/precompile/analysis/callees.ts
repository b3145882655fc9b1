// Finds the function that a call leads to, as far as one module shows it.
import type { Binding, Scopes } from "../../source/scopes.ts";
import {
  ancestorsOf,
  isFunction,
  specifierName,
  stringValue,
  unwrap,
  walk,
  withWrappers,
} from "../../source/syntax.ts";
import type { FunctionNode, Node, NodeOf } from "../../source/syntax.ts";

/** The function, class or first value behind a name. Any other expression is itself. */
export function declaredAs(scopes: Scopes, wrapped: Node): Node {
  const node = unwrap(wrapped);
  const binding = node.type === "Identifier" ? scopes.bindingOf(node) : undefined;
  const declaration = binding?.kind === "parameter" ? undefined : binding?.declarations.at(-1);
  if (declaration?.type !== "VariableDeclarator") return declaration ?? node;
  return declaration.init && declaration.id.type === "Identifier" ? unwrap(declaration.init) : declaration;
}

/** Unlike `memberName`, it knows private names. */
export const keyName = (key: Node, computed?: boolean): string | undefined =>
  key.type === "PrivateIdentifier" ? `#${key.name}` : computed ? stringValue(key) : specifierName(key);

const isClass = (node: Node): node is NodeOf<"ClassDeclaration" | "ClassExpression"> =>
  node.type === "ClassDeclaration" || node.type === "ClassExpression";

/** A method of an object literal, of a class, or of an instance of a class in this module. */
export function methodOf(scopes: Scopes, value: Node, name: string | undefined): FunctionNode | undefined {
  const seen = new Set<Node>();
  let owner: Node | undefined = value.type === "NewExpression" ? declaredAs(scopes, value.callee) : value;
  while (name !== undefined && owner && !seen.has(owner)) {
    seen.add(owner);
    const members: Node[] = isClass(owner)
      ? owner.body.body
      : owner.type === "ObjectExpression"
        ? owner.properties
        : [];
    const member = members.findLast(
      (each) => "computed" in each && "key" in each && keyName(each.key, each.computed) === name,
    );
    const method =
      member && "value" in member && member.value ? declaredAs(scopes, member.value as Node) : undefined;
    if (member) return method && isFunction(method) ? method : undefined;
    owner = isClass(owner) && owner.superClass ? declaredAs(scopes, owner.superClass) : undefined;
  }
  return undefined;
}

/** The function that calling or constructing `callee` runs. */
export function functionOf(scopes: Scopes, callee: Node): FunctionNode | undefined {
  const target = declaredAs(scopes, callee);
  if (isFunction(target)) return target;
  if (target.type === "MemberExpression")
    return methodOf(scopes, declaredAs(scopes, target.object), keyName(target.property, target.computed));
  return isClass(target) ? methodOf(scopes, target, "constructor") : undefined;
}

/** Each `this` or `super` that means the object that `method` is called on. */
export function receiversIn(method: FunctionNode): Node[] {
  const found: Node[] = [];
  walk(method, (node) => {
    if (node.type === "ThisExpression" || node.type === "Super") found.push(node);
    return node === method || !/^(?:Function|Class)(?:Expression|Declaration)$/.test(node.type);
  });
  return found;
}

/** The calls that give what `result` is returned as: those of its function, in place or by name. */
export function callsReturning(scopes: Scopes, result: Node): Node[] {
  const owner = [...ancestorsOf(result)].find(isFunction);
  if (!owner) return [];
  const holder = withWrappers(owner).parent!;
  const name = holder.type === "VariableDeclarator" ? holder.id : owner.id;
  const references = (name && scopes.bindingOf(name)?.references) ?? [];
  return [owner, ...references.map(({ identifier }) => identifier)]
    .map(withWrappers)
    .flatMap((use) =>
      use.parent!.type === "CallExpression" && use.parent!.callee === use ? use.parent! : [],
    );
}

export function bindingsDeclaredBy(scopes: Scopes, declarator: NodeOf<"VariableDeclarator">): Binding[] {
  const bindings: Binding[] = [];
  walk(declarator.id, (node) => {
    const binding =
      node.type === "Identifier" && !scopes.referenceOf(node) ? scopes.bindingOf(node) : undefined;
    if (binding) bindings.push(binding);
  });
  return bindings;
}

/** Whether `root` or any node in it is wanted. */
export function someNode(root: Node, isWanted: (node: Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => !(found ||= isWanted(node)));
  return found;
}
