// Which declarations a declaration names. No type that it hands out can come from anywhere else.
import type { ModuleGraph } from "../../modules/module-graph.ts";
import { namePath, type Declared } from "../../modules/module-table.ts";
import { walk, type Node } from "../../source/syntax.ts";
import { homeContext, type Types } from "./model.ts";

function nameIn(node: Node): Node | null | undefined {
  if (node.type === "TSTypeReference") return node.typeName;
  if (node.type === "TSTypeQuery") return node.exprName;
  if (node.type === "TSInterfaceHeritage") return node.expression;
  if (node.type === "VariableDeclarator") return node.init;
  return node.type === "ClassDeclaration" ? node.superClass : undefined;
}

export function mentionsOf(types: Types, graph: ModuleGraph, declared: Declared): Set<Declared> {
  const { block } = homeContext(declared);
  const found = new Set(types.valuesIn(declared).values());
  // The end of `A.b.c` may be a property or an enum member, and no declaration.
  const addLongestStart = (path: string[], find: (start: string[]) => Declared[] | undefined): void => {
    const matches = find(path);
    if (matches?.length === 0 && path.length > 1) addLongestStart(path.slice(0, -1), find);
    for (const each of matches ?? []) found.add(each);
  };
  const visit = (node: Node): void => {
    const name = nameIn(node);
    const path = name && namePath(name);
    if (path) addLongestStart(path, (start) => types.lookUp(start, block));
    if (node.type !== "TSImportType") return;
    const link = { specifier: node.source.value, typeOnly: false, node };
    const qualifier = (node.qualifier && namePath(node.qualifier)) ?? [];
    addLongestStart(qualifier, (start) =>
      graph.follow({ ...link, path: start }, block).map((each) => each.declared),
    );
  };
  for (const node of declared.declarations) if (node.type !== "TSModuleDeclaration") walk(node, visit);
  return found;
}
