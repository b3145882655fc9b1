// Finds the parts of a file that run only at build time, and the text that ships without them.
import { readScript, type Script } from "../../conditionals/flags/script.ts";
import { languageOf } from "../../conditionals/languages.ts";
import { planScript, type PrecompilePlan } from "../../precompile/analysis/plan.ts";
import { FindingError } from "../../source/errors.ts";
import { contains, type Range } from "../../source/lines.ts";
import type { Binding, Reference } from "../../source/scopes.ts";
import type { Node, NodeOf } from "../../source/syntax.ts";
import type { Folded } from "../../conditionals/directives/fold.ts";

export interface BuildTimeCode {
  /** The live `precompile` calls, without those inside other build-time code. */
  calls: { callee: Range; end: number }[];
  /** Their arguments, `comptime` blocks, and the declarations and imports that only those use. */
  ranges: Range[];
  /** The file with its flags folded. */
  unpruned: string;
  /** The same without its build-time code. */
  shipped: string;
}

export const mentionsMarkers = (code: string): boolean =>
  (code.includes("typefold") || code.includes("comptime")) && /["']typefold["']|\bcomptime\s*:/.test(code);

/** Tells without parsing. */
export const mayHaveBuildTimeCode = (code: string): boolean =>
  mentionsMarkers(code) && /\b(?:precompile|comptime)\b/.test(code);

const rangeOf = ({ start, end }: Range): Range => ({ start, end });

function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof FindingError) return undefined;
    throw error;
  }
}

const isLocalType = (node: Node): boolean =>
  /^TS(?:Interface|TypeAlias)Declaration$/.test(node.type) && !node.parent!.type.startsWith("Export");

/** Adds to `ranges` the types and imports that nothing outside them needs. */
function addDependencies({ program, scopes, text }: Script, ranges: Range[]): void {
  const isInside = (node: Range): boolean => ranges.some((range) => contains(range, node));
  const isOutside = ({ identifier }: Reference): boolean => text.keeps(identifier) && !isInside(identifier);
  const isUsedInside = ({ references }: Binding): boolean =>
    references.some(({ identifier }) => isInside(identifier));
  const types = new Set(scopes.bindings.filter(({ declarations }) => declarations.every(isLocalType)));
  for (let count = -1; count !== types.size;) {
    count = types.size;
    for (const type of types) {
      if (!isUsedInside(type) || type.references.some(isOutside)) continue;
      ranges.push(...type.declarations.map(rangeOf));
      types.delete(type);
    }
  }
  for (const node of program.body) {
    if (node.type !== "ImportDeclaration") continue;
    const bindings = node.specifiers.map(({ local }) => scopes.bindingOf(local)!);
    const runsOutside = bindings.some(({ references }) =>
      references.some((each) => !each.erased && isOutside(each)),
    );
    const isTypeOutside = bindings.some((each) => !isUsedInside(each) && each.references.some(isOutside));
    if (bindings.some(isUsedInside) && !runsOutside && !isTypeOutside) ranges.push(rangeOf(node));
  }
}

function prunedDeclarations({ setup, blockSetups, shipped }: PrecompilePlan): Node[] {
  const setups = [setup, ...blockSetups.values()];
  const replays = setups.flatMap((each) => [...each.replays.values()]);
  const declarations = [...setups.flatMap(({ subjects }) => subjects), ...replays]
    .flatMap(({ needs }) => [...needs.keys()])
    .filter(({ kind }) => kind !== "import")
    .flatMap((binding) => binding.declarations);
  return [...declarations, ...replays.map(({ statement }) => statement)].filter(
    (node) => !shipped.keeps(node),
  );
}

function liveCalls({ markers, text }: Script): NodeOf<"CallExpression">[] {
  return [...markers.calls].flatMap(([call, marker]) =>
    marker === "precompile" && text.keeps(call) ? call : [],
  );
}

/** Undefined if the file does not parse. Where a build would refuse the code, only the calls' arguments count. */
export function findBuildTimeCode(file: string, folded: Folded): BuildTimeCode | undefined {
  const script = unlessRefused(() => readScript(file, languageOf(file)!, folded));
  if (!script) return undefined;
  const plan = unlessRefused(() => planScript(script));
  const calls = plan?.sites.map(({ call }) => call) ?? liveCalls(script);
  const ranges = [
    ...calls.flatMap((call) => call.arguments),
    ...(plan ? [...plan.blocks.flatMap(({ statements }) => statements), ...prunedDeclarations(plan)] : []),
  ].map(rangeOf);
  addDependencies(script, ranges);
  return {
    calls: calls.map(({ callee, end }) => ({ callee: rangeOf(callee), end })),
    ranges,
    unpruned: script.text.whole.text,
    shipped: (plan?.shipped ?? script.text).whole.text,
  };
}
