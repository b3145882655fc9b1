// Finds a file's calls of functions that have a `comptime` block, and the uses that hide such calls.
import type { Finding } from "../../source/diagnostic.ts";
import { memberName, stringValue, walk, withWrappers, type Node } from "../../source/syntax.ts";
import type { PrecompilePlan } from "../analysis/plan.ts";
import { invocationOf, type CallNode } from "../analysis/results.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import type { ComptimeBlock } from "./blocks.ts";
import { memberOf, type Reach, type Reached } from "./reach.ts";

export interface CheckedCall {
  call: CallNode;
  block: ComptimeBlock;
}

export const nameOf = ({ binding }: ComptimeBlock): string => `${binding?.name ?? "default"}()`;

export const unseenCalls = (offset: number, block: ComptimeBlock, reason: string, help: string): Finding => ({
  rule: "unchecked-call",
  offset,
  message: `${nameOf(block)} has a comptime block, but ${reason}, so its calls cannot be checked.`,
  help,
});

const CALL_DIRECTLY =
  "Import it by name and call it directly, or move the check out of the comptime block so that it runs at run time.";

/** Follows `ns.inner.f` from the name that it starts with. */
function follow(start: Node, from: readonly Reached[]): { use: Node; reached: readonly Reached[] } {
  let [use, reached] = [withWrappers(start), from];
  while (reached[0]?.path.length && use.parent!.type === "MemberExpression") {
    const name = memberName(use.parent!);
    if (name === undefined) break;
    [use, reached] = [withWrappers(use.parent!), memberOf(name, reached)];
  }
  return { use, reached };
}

/** The specifiers of `import()` and `require()`, which give a whole module as a value. */
function wholeModuleLoads({ script, shipped }: PrecompilePlan): [Node, string][] {
  const loads: [Node, string][] = [];
  walk(script.program, (node) => {
    const isRequire =
      node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "require";
    const source =
      node.type === "ImportExpression"
        ? node.source
        : isRequire
          ? node.arguments[0]
          : node.type === "TSExternalModuleReference"
            ? node.expression
            : undefined;
    const specifier = source && stringValue(source);
    if (specifier && shipped.keeps(node)) loads.push([node, specifier]);
  });
  return loads;
}

export async function findCalls(
  plan: PrecompilePlan,
  reach: Reach,
  host: HostResolve,
): Promise<{ calls: CheckedCall[]; findings: Finding[] }> {
  const { script, shipped } = plan;
  const calls: CheckedCall[] = [];
  const findings: Finding[] = [];
  const named = script.scopes.bindings.filter(
    ({ kind }) => kind !== "parameter" && (kind === "import" || plan.blocks.length > 0),
  );
  for (const binding of named) {
    const all = await reach.ofBinding(plan, binding, host);
    if (!all[0]) continue;
    const inTemplate = script.component?.findInExpressions(binding.name);
    if (inTemplate !== undefined)
      findings.push(unseenCalls(inTemplate, all[0].block, "a template uses it", "Call it in the script."));
    for (const { identifier, erased, meaning } of binding.references) {
      // A re-export is followed from the importing side.
      const isExport = meaning === "both" && identifier.parent!.type.startsWith("Export");
      if (erased || isExport || !shipped.keeps(identifier)) continue;
      const {
        use,
        reached: [target],
      } = follow(identifier, all);
      const [call, parent] = [invocationOf(use), use.parent!];
      if (target?.path.length === 0 && call) calls.push({ call, block: target.block });
      else if (target && !(parent.type === "UnaryExpression" && parent.operator === "typeof")) {
        findings.push(unseenCalls(use.start, target.block, "it is used as a value here", CALL_DIRECTLY));
      }
    }
  }
  for (const [node, specifier] of wholeModuleLoads(plan)) {
    const [target] = await reach.ofModule(specifier, script.file, host);
    if (target)
      findings.push(
        unseenCalls(node.start, target.block, "its whole module is loaded as a value here", CALL_DIRECTLY),
      );
  }
  return { calls: calls.sort((a, b) => a.call.start - b.call.start), findings };
}
