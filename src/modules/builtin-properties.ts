// Finds the named exports of those Node modules, such as node:path, that are typed as `export =` of a variable.
// Packages typed that way are left out: Node may not find their names, and a method may need its `this`.
import { specifierName } from "../source/syntax.ts";
import type { Export, ModuleGraph } from "./module-graph.ts";
import { namePath, type Declared } from "./module-table.ts";

/** The members of the interface that a variable is declared with. */
export function propertiesOf(graph: ModuleGraph, variable: Declared): Map<string, Export[]> {
  const properties = new Map<string, Export[]>();
  const declarator = variable.declarations.find((each) => each.type === "VariableDeclarator");
  const type = declarator?.id.typeAnnotation?.typeAnnotation;
  const path = type?.type === "TSTypeReference" && namePath(type.typeName);
  if (!path || !variable.home) return properties;
  for (const { declared: owner } of graph.follow({ path, typeOnly: false, node: type }, variable.home)) {
    const members = owner.declarations.flatMap((each) =>
      each.type === "TSInterfaceDeclaration" ? each.body.body : [],
    );
    for (const member of members) {
      if (!("key" in member) || member.computed) continue;
      const name = specifierName(member.key);
      const declared = { ...owner, name, declarations: [member], isValue: true, isType: false, bodies: [] };
      properties.set(name, [{ declared, typeOnly: false }]);
    }
  }
  return properties;
}

/** Whether Node lets `name` be imported from one of its modules. */
export const isBuiltinExport = (specifier: string, name: string): boolean =>
  Object.prototype.propertyIsEnumerable.call(process.getBuiltinModule(specifier) ?? {}, name);

export const isProperty = ({ declared }: Export): boolean =>
  /^TS(?:Property|Method)Signature$/.test(declared.declarations[0]?.type ?? "");
