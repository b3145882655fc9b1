// Finds the footprint of loading a whole module, and of using one of its exports.
import { isFunction, specifierName, takenName, type Node } from "../../source/syntax.ts";
import { ownExports } from "./export-slice.ts";
import { FootprintSearch, type Footprint, type ImportUse } from "./footprint.ts";
import type { PrecompilePlan } from "./plan.ts";

/** What running a module's own statements does. The functions that they merely declare are left out. */
export function startFootprint({ script, shipped }: PrecompilePlan, isDeep = false): Footprint {
  const search = new FootprintSearch(script, shipped);
  for (const statement of script.program.body) {
    const node: Node = ("declaration" in statement && statement.declaration) || statement;
    if (node.type === "VariableDeclaration")
      for (const { init } of node.declarations) search.run(init ?? node, isDeep);
    else if (isDeep || !(isFunction(node) || /^(?:Import|Export)/.test(node.type))) search.run(node, isDeep);
  }
  return search.footprint;
}

export function exportFootprint(
  plan: PrecompilePlan,
  { name, member, how }: Omit<ImportUse, "specifier">,
): Footprint {
  const { script, shipped } = plan;
  const search = new FootprintSearch(script, shipped);
  const { imports, reads, changes, run } = search.footprint;
  const own = ownExports(plan);
  if (!script.program.body.some(({ type }) => type.startsWith("Export")))
    return startFootprint(plan, how !== "reads");
  for (const [exported, target] of own) {
    if (!target || (name !== "*" && name !== exported)) continue;
    if ("identifier" in target) search.use(target, how, member);
    else if (target.type === "Identifier" && script.scopes.bindingOf(target))
      search.use(script.scopes.bindingOf(target)!, how, member);
    else {
      search.run(target, how !== "reads");
      for (const set of isFunction(target)
        ? []
        : [reads, how === "changes" ? changes : how === "reads" ? reads : run])
        set.add("default");
    }
  }
  for (const node of script.program.body) {
    if (!node.type.startsWith("Export") || !("source" in node) || !node.source) continue;
    const passOn = (taken: string): void =>
      void imports.push({ specifier: node.source!.value, name: taken, member, how });
    if (node.type === "ExportAllDeclaration" && !node.exported && !own.has(name)) passOn(name);
    if (
      node.type === "ExportAllDeclaration" &&
      node.exported &&
      ["*", specifierName(node.exported)].includes(name)
    )
      passOn("*");
    if (node.type !== "ExportNamedDeclaration") continue;
    for (const each of node.specifiers)
      if (["*", specifierName(each.exported)].includes(name)) passOn(takenName(each));
  }
  return search.footprint;
}
