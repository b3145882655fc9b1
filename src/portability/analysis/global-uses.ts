// Where the package's own declarations use a name that they neither declare nor import.
import type { ParsedModule } from "../../modules/module-graph.ts";
import { namePath } from "../../modules/module-table.ts";
import { Scopes } from "../../source/scopes.ts";
import { ancestorsOf, type Node } from "../../source/syntax.ts";
import { isFromNode } from "./ambient.ts";
import type { AnalysisInput } from "../rule.ts";
import { suppressionIn } from "./references.ts";

export interface GlobalReference {
  file: string;
  offset: number;
}

/** A block also sees what other blocks, in any file, put in the same namespace or module. */
function isMergedIn(
  { view, ambient }: AnalysisInput,
  module: ParsedModule,
  identifier: Node,
  name: string,
): boolean {
  const { graph, context, ownFiles } = view;
  const innermost = [...ancestorsOf(identifier)].find((node) => module.blocks.has(node))!;
  for (let block = module.blocks.get(innermost); block; block = block.parent) {
    const { owner } = block;
    if (graph.inBlock(block, name)) return true;
    if (owner.home && module.globals.includes(owner.home)) {
      if (ambient.entriesWithout({ kind: "global", name: `${owner.name}.${name}` }).length === 0) return true;
    }
    if (!module.ambientModules.includes(owner)) continue;
    const twins = [...ownFiles.keys()].flatMap((file) =>
      graph.module(file).ambientModules.filter((each) => each.name === owner.name),
    );
    if (twins.some((twin) => graph.membersOf(twin).has(name))) return true;
    if (!module.isModule) continue;
    const { outcome, file } = context.resolver.resolve(owner.name, module.file);
    if (outcome !== "typed" || graph.exportsOf(file!).has(name)) return true;
  }
  return false;
}

/** `NodeJS.Timeout` needs that member, since anyone can add to a namespace. `globalThis.X` needs `X`. */
function globalNameAt(identifier: Node): string[] {
  let whole = identifier;
  while (whole.parent && namePath(whole.parent)) whole = whole.parent;
  const names = namePath(whole) ?? [];
  const start = names[0] === "globalThis" && names.length > 1 ? 1 : 0;
  const isValue = /^(?:TSTypeQuery|TSPropertySignature|TSMethodSignature|Class\w+)$/.test(whole.parent!.type);
  return names.slice(start, start + (isValue ? 1 : 2));
}

/** By name, leaving out the standard ones. */
export function globalsUsed(input: AnalysisInput): Map<string, GlobalReference[]> {
  const { view, standard } = input;
  const uses = new Map<string, GlobalReference[]>();
  for (const file of view.ownFiles.keys()) {
    const module = view.graph.module(file);
    const isSuppressed = suppressionIn(module);
    for (const { binding, identifier } of new Scopes(module.tree.program).references) {
      const [first, ...rest] = binding ? [] : globalNameAt(identifier);
      if (first === undefined || isSuppressed(identifier.start)) continue;
      if (!isFromNode({ kind: "global", name: first }) && standard.has(first)) continue;
      if (isMergedIn(input, module, identifier, first)) continue;
      const name = [first, ...rest].join(".");
      if (!uses.has(name)) uses.set(name, []);
      uses.get(name)!.push({ file, offset: identifier.start });
    }
  }
  return uses;
}
