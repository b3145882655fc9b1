// All that the plugin does to one file: directives, then flags, then build-time code.
import { foldDirectives, type Folded } from "../conditionals/directives/fold.ts";
import type { Language } from "../conditionals/languages.ts";
import { readScript } from "../conditionals/flags/script.ts";
import type { Symbols } from "../config/settings.ts";
import { isError, locate, type Diagnostic, type Finding } from "../source/diagnostic.ts";
import type { Rendered } from "../source/edits.ts";
import { FindingError } from "../source/errors.ts";
import { Lines } from "../source/lines.ts";
import { Dependencies } from "../precompile/dependencies.ts";
import { factsOf } from "../precompile/analysis/helper.ts";
import { MAY_HOLD_MARKER } from "../precompile/markers.ts";
import { planScript, type DroppedImport, type PrecompilePlan } from "../precompile/analysis/plan.ts";
import type { Realm, Run } from "../precompile/realm.ts";
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import { buildTimeText, siteKeys, siteTasks, writeSlice } from "../precompile/analysis/slice.ts";
import { slotsOf, valueEdit, type Slot } from "../precompile/analysis/slot.ts";

export interface TransformRequest {
  file: string;
  /** The file as messages name it. */
  name: string;
  language: Language;
  symbols: Symbols;
  /** Exports to leave out, because no module imports them. */
  unusedExports?: ReadonlySet<string> | undefined;
  /** `realm` is called only if there is something to run. Without a runner, each `precompile()` becomes `undefined`. */
  runner: { realm(): Promise<Realm>; resolve: HostResolve } | undefined;
}

export interface Transformed {
  code: string;
  /** Set if text moved, so that a source map is needed. */
  rendered?: Rendered;
  diagnostics: Diagnostic[];
  dependencies: Dependencies;
  droppedImports: DroppedImport[];
  ranCode: boolean;
  /** Whether it holds a `comptime` block, whose calls must now be looked for. */
  hasBlocks: boolean;
}

/** What is left to do for a script. It keeps nothing of the syntax tree, since hundreds may wait at once. */
interface Prepared extends Pick<PrecompilePlan, "shipped" | "droppedImports"> {
  hasBlocks: boolean;
  slots: Slot[];
  run: Pick<Run, "script" | "slice" | "sites"> | undefined;
}

function prepare(
  folded: Folded,
  { file, language, unusedExports, runner }: TransformRequest,
): Prepared | Finding[] {
  const script = readScript(file, language, folded);
  if (script.findings.length > 0) return script.findings;
  const plan = planScript(script, unusedExports);
  const { shipped, droppedImports, blocks, sites } = plan;
  const run =
    runner && sites.length > 0
      ? {
          script: factsOf(script),
          slice: writeSlice(script, buildTimeText(plan), siteTasks(plan)),
          sites: siteKeys(plan),
        }
      : undefined;
  return { shipped, droppedImports, hasBlocks: blocks.length > 0, slots: slotsOf(script, sites), run };
}

async function evaluate(
  { shipped, slots, run }: Prepared,
  runner: TransformRequest["runner"],
  dependencies: Dependencies,
): Promise<Rendered> {
  if (!run || !runner) return shipped.whole;
  const realm = await runner.realm();
  const tasks = slots.map(({ offset }) => ({ offset, subject: "precompile()" }));
  const values = await realm.run({ ...run, tasks, resolve: runner.resolve, dependencies });
  if (!Array.isArray(values)) throw new FindingError(values);
  const withBuffer = slots[values.findIndex(({ globals }) => globals.includes("Buffer"))];
  if (withBuffer && realm.context.settings.symbols.values.get("SSR") === false) {
    const message = "This value holds a Buffer, which browsers do not have.";
    throw new FindingError({
      rule: "unserializable-value",
      offset: withBuffer.offset,
      message,
      help: "Return new Uint8Array(buffer), or text.",
    });
  }
  return shipped.with(slots.map((slot, index) => valueEdit(slot, values[index]!))).whole;
}

export async function transformFile(source: string, request: TransformRequest): Promise<Transformed> {
  const { name, language, symbols, runner, unusedExports } = request;
  const folded = foldDirectives(source, { file: name, symbols, language });
  const { code, diagnostics } = folded;
  const result: Transformed = {
    code,
    diagnostics,
    dependencies: new Dependencies(),
    droppedImports: [],
    ranCode: false,
    hasBlocks: false,
  };
  if (
    /css|html/.test(language) ||
    diagnostics.some(isError) ||
    !(unusedExports || MAY_HOLD_MARKER.test(code))
  )
    return result;

  const fail = (findings: readonly Finding[]): Transformed => {
    const lines = new Lines(source);
    return {
      ...result,
      diagnostics: [...diagnostics, ...findings.map((finding) => locate(finding, name, lines))],
    };
  };
  try {
    const prepared = prepare(folded, request);
    if (Array.isArray(prepared)) return fail(prepared);
    result.droppedImports = prepared.droppedImports;
    result.hasBlocks = prepared.hasBlocks;
    result.ranCode = prepared.slots.length > 0;
    const rendered = await evaluate(prepared, runner, result.dependencies);
    return rendered.text === code ? result : { ...result, code: rendered.text, rendered };
  } catch (error) {
    if (error instanceof FindingError) return fail([error.finding]);
    throw error;
  }
}
