// Decides, without running anything, what of a script runs at build time and what ships.
import { prune } from "../../conditionals/flags/prune.ts";
import type { Script } from "../../conditionals/flags/script.ts";
import { removeStatement, splice } from "../../conditionals/flags/splice.ts";
import type { EditedText } from "../../source/edits.ts";
import { FindingError } from "../../source/errors.ts";
import { contains } from "../../source/lines.ts";
import type { Binding } from "../../source/scopes.ts";
import {
  isFunction,
  specifierName,
  walk,
  withWrappers,
  type Node,
  type NodeOf,
} from "../../source/syntax.ts";
import { findBlocks, type ComptimeBlock } from "../comptime/blocks.ts";
import { findHiddenChange } from "./hidden-state.ts";
import { findMutation } from "./mutation.ts";
import { collectNeeds, lineOf, runTimeValue, type Needs, type Purpose } from "./needs.ts";

/** A `precompile()` call that is replaced by its value. */
export interface Site {
  call: NodeOf<"CallExpression">;
  argument: Node;
  /** What the value replaces: the call, or the `await` of it. */
  place: Node;
  needs: Needs;
}

/** A named import that only build-time code used. */
export interface DroppedImport {
  specifier: string;
  name: string;
}

export interface PrecompilePlan {
  script: Script;
  sites: Site[];
  blocks: ComptimeBlock[];
  /** What each block needs. */
  blockNeeds: Map<ComptimeBlock, Needs>;
  /** The text without what only the build uses. The sites' values are still to be put in. */
  shipped: EditedText;
  droppedImports: DroppedImport[];
}

const forCall = (call: Node): Purpose => ({
  offset: call.start,
  subject: "precompile()",
  help: "It can use imports, globals, and const, function, class and enum declarations that nothing changes. Build the value inside the call.",
});

function argumentOf(call: NodeOf<"CallExpression">): Node {
  const [argument, extra] = call.arguments;
  if (argument && argument.type !== "SpreadElement" && !extra) return argument;
  const help = "For example: precompile(() => compute(1, 2))";
  throw new FindingError({
    rule: "invalid-precompile",
    offset: call.start,
    message: "precompile() takes exactly one argument.",
    help,
  });
}

export function holdsAwait(root: Node): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await);
    return !found && !isFunction(node);
  });
  return found;
}

/** The outermost live calls. One inside other build-time code simply runs with it. */
function findSites(script: Script, blocks: readonly ComptimeBlock[]): Site[] {
  const sites: Site[] = [];
  for (const [call, marker] of script.markers.calls) {
    if (marker !== "precompile" || !script.text.keeps(call)) continue;
    const argument = argumentOf(call);
    const enclosing = [sites.at(-1)?.call, ...blocks.flatMap(({ statements }) => statements)];
    if (enclosing.some((outer) => outer && contains(outer, call))) continue;
    const outer = withWrappers(call).parent!;
    const place = outer.type === "AwaitExpression" ? outer : call;
    sites.push({ call, argument, place, needs: collectNeeds(script, [argument], forCall(call)) });
  }
  return sites;
}

/** A binding that only build-time code uses may be changed by it, as a cache is. Any other may not. */
export function refuseMutations(
  { script, shipped }: Pick<PrecompilePlan, "script" | "shipped">,
  needs: Needs,
  purpose: Purpose,
  cleared: Set<Binding>,
): void {
  for (const [binding, via] of needs) {
    if (cleared.has(binding)) continue;
    cleared.add(binding);
    const mutation = findMutation(script, binding);
    const change = mutation ?? findHiddenChange(script, shipped, binding);
    if (!change) continue;
    const reason = mutation ? "it is changed" : "it holds state that can be changed";
    throw runTimeValue(purpose, needs, via, binding.name, `${reason} on line ${lineOf(script, change)}`);
  }
}

/** The parameters that a block reads, as written, with their defaults. */
export const readParameters = ({ owner, reads }: ComptimeBlock): Node[] =>
  owner.params.filter((parameter) => [...reads].some(({ identifier }) => contains(parameter, identifier)));

const forBlock = ({ statements }: ComptimeBlock): Purpose => ({
  offset: statements[0]!.start,
  subject: "This comptime block",
  help: "It can use its function's parameters, imports, globals, and declarations that nothing changes.",
});

export interface PlanOptions {
  /** Exports to leave out, because no module imports them. */
  unusedExports?: ReadonlySet<string> | undefined;
  /** For a host that cannot see all calls. A block that is kept is ordinary run-time code. */
  keepsBlock?: ((block: ComptimeBlock) => boolean) | undefined;
}

/** Throws a `FindingError` for code that cannot run at build time. */
export function planScript(script: Script, { unusedExports, keepsBlock }: PlanOptions = {}): PrecompilePlan {
  const blocks = findBlocks(script).filter((block) => !keepsBlock?.(block));
  const sites = findSites(script, blocks);
  const blockNeeds = new Map(
    blocks.map((block) => [
      block,
      collectNeeds(script, [...readParameters(block), ...block.statements], forBlock(block)),
    ]),
  );
  const evaluated = new Set(
    [...sites.map(({ needs }) => needs), ...blockNeeds.values()].flatMap((needs) => [...needs.keys()]),
  );
  const cuts = [
    ...sites.map(({ place }) => splice(place, "void 0")),
    ...blocks.flatMap(({ statements }) => statements.map(removeStatement)),
  ];
  const { text: shipped, removed } = prune(script, script.text.with(cuts), { evaluated, unusedExports });

  const cleared = new Set(removed);
  for (const { call, needs } of sites) refuseMutations({ script, shipped }, needs, forCall(call), cleared);
  for (const [block, needs] of blockNeeds)
    refuseMutations({ script, shipped }, needs, forBlock(block), cleared);
  const droppedImports = [...evaluated]
    .filter((binding) => removed.has(binding))
    .flatMap(({ declarations: [node] }) =>
      node?.type === "ImportSpecifier"
        ? {
            specifier: (node.parent as NodeOf<"ImportDeclaration">).source.value,
            name: specifierName(node.imported),
          }
        : [],
    );
  return { script, sites, blocks, blockNeeds, shipped, droppedImports };
}
