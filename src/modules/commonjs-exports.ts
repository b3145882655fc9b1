// Adds what a JavaScript file assigns to `exports` and `module.exports` to its table.
import { specifierName, type Node } from "../source/syntax.ts";
import { namePath, type ModuleBlock, type Declared, type ModuleTable } from "./module-table.ts";

function valueOf(top: ModuleBlock, name: string, node: Node): Declared {
  const local = node.type === "Identifier" ? top.locals.get(node.name) : undefined;
  const isType = node.type === "ClassExpression";
  return (
    local ?? { name, file: top.file, declarations: [node], isValue: true, isType, bodies: [], home: top }
  );
}

function assign(top: ModuleBlock, names: readonly string[], value: Node): void {
  const [name] = names;
  if (name !== undefined) top.exports.set(name, [valueOf(top, name, value)]);
  else if (value.type !== "ObjectExpression")
    top.assignment = valueOf(top, ("id" in value && value.id && specifierName(value.id)) || "default", value);
  else {
    for (const each of value.properties)
      if (each.type === "Property" && !each.computed) assign(top, [specifierName(each.key)], each.value);
  }
}

export function withCommonJsExports(table: ModuleTable): ModuleTable {
  const { top } = table;
  if (table.isModule) return table;
  for (const statement of top.node.body) {
    if (statement.type !== "ExpressionStatement" || statement.expression.type !== "AssignmentExpression")
      continue;
    const { left, right } = statement.expression;
    const target = namePath(left)?.join(".") ?? "";
    const match = /^(?:module\.exports|exports(?=\.))(?:\.([^.]+))?$/.exec(target);
    if (match) assign(top, match[1] === undefined ? [] : [match[1]], right);
  }
  return top.exports.size > 0 || top.assignment ? { ...table, isModule: true, globals: [] } : table;
}
