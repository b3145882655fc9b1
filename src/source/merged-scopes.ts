// TypeScript merges the blocks of one namespace or enum, and each block sees what the others export.
import type { Binding, Scope } from "./scopes.ts";
import type { Node } from "./syntax.ts";

type Members = Pick<Scope, "values" | "types"> & { nested: Map<string, Members> };

const noMembers = (): Members => ({ values: new Map(), types: new Map(), nested: new Map() });

const isExported = (node: Node): boolean =>
  (node.type === "VariableDeclarator" ? node.parent! : node).parent?.type === "ExportNamedDeclaration";

/** `A.B` gives both. */
function namesOf(id: Node): string[] {
  if (id.type === "TSQualifiedName") return [...namesOf(id.left), id.right.name];
  return id.type === "Identifier" ? [id.name] : [];
}

function copyMissing(from: Members | Scope, to: Members | Scope, fits?: (binding: Binding) => boolean): void {
  for (const table of ["values", "types"] as const)
    for (const [name, binding] of from[table])
      if (!to[table].has(name) && (fits?.(binding) ?? true)) to[table].set(name, binding);
}

/** `scopes` come outermost first. */
export function shareMergedMembers(scopes: Iterable<Scope>): void {
  /** For each block, the members of what it is part of, innermost first. */
  const blocks = new Map<Scope, Members[]>();
  const unexported = new Map<Scope, Members>();
  for (const scope of scopes) {
    const isEnum = scope.node.type === "TSEnumBody";
    if (!isEnum && scope.node.type !== "TSModuleBlock") continue;
    const [declaration, outer] = [scope.node.parent as Node & { id: Node }, scope.parent!];
    if (!unexported.has(outer)) unexported.set(outer, noMembers());
    let owner = (isExported(declaration) ? blocks.get(outer)?.[0] : undefined) ?? unexported.get(outer)!;
    const chain = namesOf(declaration.id).map((name) => {
      // An enum and a namespace of one name do not see each other's members.
      const key = `${isEnum} ${name}`;
      if (!owner.nested.has(key)) owner.nested.set(key, noMembers());
      return (owner = owner.nested.get(key)!);
    });
    if (chain.length === 0) continue;
    copyMissing(scope, owner, ({ declarations }) => isEnum || declarations.some(isExported));
    blocks.set(scope, chain.reverse());
  }
  for (const [scope, chain] of blocks) for (const members of chain) copyMissing(members, scope);
}
