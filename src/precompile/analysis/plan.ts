// Decides, without running anything, what of a script runs at build time and what ships.
import { prune, type PrunedScript } from "../../conditionals/flags/prune.ts";
import type { Script } from "../../conditionals/flags/script.ts";
import { removeStatement, splice } from "../../conditionals/flags/splice.ts";
import type { Binding } from "../../source/scopes.ts";
import type { EditedText, MappedEdit } from "../../source/edits.ts";
import { FindingError } from "../../source/errors.ts";
import { contains } from "../../source/lines.ts";
import { specifierName, withWrappers, type Node, type NodeOf } from "../../source/syntax.ts";
import { findBlocks, type ComptimeBlock } from "../comptime/blocks.ts";
import { collectNeeds, type Needs, type TaskPurpose } from "./needs.ts";
import { SetupPlan, type SetupSubject } from "./setup.ts";
import { Timing } from "./timing.ts";

/** A `precompile()` call that is replaced by its value. */
export interface PrecompileSite {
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
  sites: PrecompileSite[];
  blocks: ComptimeBlock[];
  timing: Timing;
  /** The set-up statements of the sites, and of each block. */
  setup: SetupPlan;
  blockSetups: Map<ComptimeBlock, SetupPlan>;
  /** The text without what only the build uses. The sites' values are still to be put in. */
  shipped: EditedText;
  droppedImports: DroppedImport[];
}

const forCall = (call: Node): TaskPurpose => ({
  offset: call.start,
  subject: "precompile()",
  help: "It can use imports, globals and declarations, and statements that change them with built-in operations on constants. Do anything else inside the call: precompile(() => { ...; return value; }).",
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

/** The outermost live calls. One inside other build-time code simply runs with it. */
function findSites(script: Script, blocks: readonly ComptimeBlock[]): PrecompileSite[] {
  const sites: PrecompileSite[] = [];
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

/** The parameters that a block reads, as written, with their defaults. */
export const readParameters = ({ owner, reads }: ComptimeBlock): Node[] =>
  owner.params.filter((parameter) => [...reads].some(({ identifier }) => contains(parameter, identifier)));

const forBlock = ({ statements }: ComptimeBlock): TaskPurpose => ({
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

/** Takes out the build-time code, and with it the replayed statements that fill something which then goes too. */
function shippedText(
  script: Script,
  cuts: MappedEdit[],
  setups: SetupPlan[],
  unusedExports: PlanOptions["unusedExports"],
): PrunedScript & { evaluated: Set<Binding> } {
  const allNeeds = new Set(setups.flatMap(({ subjects }) => subjects.map(({ needs }) => needs)));
  let dropped = setups.flatMap((setup) => setup.replaysConfinedTo(() => true));
  for (;;) {
    const evaluated = new Set(
      [...allNeeds, ...dropped.map(({ needs }) => needs)].flatMap((needs) => [...needs.keys()]),
    );
    const text = script.text.with([...cuts, ...dropped.map(({ statement }) => removeStatement(statement))]);
    const pruned = prune(script, text, { evaluated, unusedExports });
    const confined = new Set(
      setups.flatMap((setup) => setup.replaysConfinedTo((binding) => pruned.removed.has(binding))),
    );
    if (dropped.every((replay) => confined.has(replay))) return { ...pruned, evaluated };
    dropped = dropped.filter((replay) => confined.has(replay));
  }
}

/** Throws a `FindingError` for code that cannot run at build time. */
export function planScript(script: Script, { unusedExports, keepsBlock }: PlanOptions = {}): PrecompilePlan {
  const blocks = findBlocks(script).filter((block) => !keepsBlock?.(block));
  const sites = findSites(script, blocks);
  const statements = blocks.flatMap((block) => block.statements);
  const timing = new Timing(script, new Set([...sites.map(({ call }) => call), ...statements]));
  const subjects = sites.map(({ call, argument, needs }): SetupSubject => ({
    node: call,
    roots: [argument],
    needs,
    purpose: forCall(call),
  }));
  const setup = new SetupPlan(script, timing, subjects);
  const blockSetups = new Map(
    blocks.map((block) => {
      const [roots, purpose] = [[...readParameters(block), ...block.statements], forBlock(block)];
      const subject = {
        node: block.statements[0]!,
        roots,
        needs: collectNeeds(script, roots, purpose),
        purpose,
      };
      return [block, new SetupPlan(script, timing, [subject])];
    }),
  );
  const setups = [setup, ...blockSetups.values()];
  const cuts = [...sites.map(({ place }) => splice(place, "void 0")), ...statements.map(removeStatement)];
  const { text: shipped, removed, evaluated } = shippedText(script, cuts, setups, unusedExports);
  for (const each of setups) each.refuseChangesToShipped(removed);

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
  return { script, sites, blocks, timing, setup, blockSetups, shipped, droppedImports };
}
