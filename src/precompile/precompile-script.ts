// Takes a script's build-time code out, runs it, and puts the values in.
import type { Script } from "../conditionals/flags/script.ts";
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import type { Finding } from "../source/diagnostic.ts";
import type { Rendered } from "../source/edits.ts";
import { FindingError } from "../source/errors.ts";
import { factsOf } from "./analysis/helper.ts";
import { planScript, type DroppedImport, type PlanOptions, type PrecompilePlan } from "./analysis/plan.ts";
import { siteIdentities, siteStatements } from "./analysis/sites.ts";
import { needsSliceOptions, writeSlice, type Slice, type SliceOptions } from "./analysis/slice.ts";
import { suspectsOf } from "./analysis/suspects.ts";
import { slotsOf, valueEdit } from "./analysis/slot.ts";
import type { Dependencies } from "./dependencies.ts";
import type { Realm } from "./realm.ts";
import { deserializerImports, markerImportOf } from "./serialize/serializer-imports.ts";

export interface PrecompileRequest extends PlanOptions {
  /** `realm` is called only if there is something to run. Without a runner, each `precompile()` becomes `undefined`. */
  runner: { realm(): Promise<Realm>; resolve: HostResolve } | undefined;
}

/** What is left to do for a script. It keeps nothing of the syntax tree, since hundreds may wait at once. */
export interface PreparedScript {
  droppedImports: DroppedImport[];
  hasBlocks: boolean;
  hasCalls: boolean;
  /** Gives the text that ships, and the findings. Adds to `dependencies` even when it throws a `FindingError`. */
  evaluate(dependencies: Dependencies): Promise<{ rendered: Rendered; findings: Finding[] }>;
}

/** Only a script with JSX or decorators keeps its syntax tree until the realm can say how those are compiled. */
function sliceWriter(plan: PrecompilePlan): (realm: Realm) => Slice {
  const write = (options: SliceOptions): Slice => writeSlice(plan, plan.setup, siteStatements(plan), options);
  return needsSliceOptions(plan.script)
    ? (realm) => write(realm.units.sliceOptions(plan.script.file))
    : constant(write({}));
}

const constant = (slice: Slice) => (): Slice => slice;

/** Throws a `FindingError` for code that cannot run at build time. */
export function prepareScript(script: Script, { runner, ...options }: PrecompileRequest): PreparedScript {
  const plan = planScript(script, options);
  const { shipped, droppedImports, blocks, sites } = plan;
  const slots = slotsOf(script, sites);
  const tasks = plan.setup.subjects.map(({ purpose }) => purpose);
  const run =
    runner && sites.length > 0
      ? { script: factsOf(script), sites: siteIdentities(plan), suspects: suspectsOf(plan.setup), tasks }
      : undefined;
  const target = { file: script.file, shipped, markerImport: markerImportOf(script.program, shipped) };
  const sliceFor = run && sliceWriter(plan);

  async function evaluate(dependencies: Dependencies): ReturnType<PreparedScript["evaluate"]> {
    if (!run || !runner || !sliceFor) return { rendered: shipped.whole, findings: [] };
    const realm = await runner.realm();
    const { values, findings } = await realm.run({
      ...run,
      slice: sliceFor(realm),
      resolve: runner.resolve,
      dependencies,
    });
    if (!values) return { rendered: shipped.whole, findings };
    const withBuffer = slots[values.findIndex(({ globals }) => globals.includes("Buffer"))];
    if (withBuffer && realm.context.settings.symbols.values.get("SSR") === false) {
      throw new FindingError({
        rule: "unserializable-value",
        offset: withBuffer.offset,
        message: "This value holds a Buffer, which browsers do not have.",
        help: "Return new Uint8Array(buffer), or text.",
      });
    }
    const used = values.flatMap(({ deserializers }) => deserializers);
    const edits = [
      ...slots.map((slot, index) => valueEdit(slot, values[index]!)),
      ...deserializerImports(target, used, realm.context.settings, slots[0]!.offset),
    ];
    return { rendered: shipped.with(edits).whole, findings };
  }

  return { droppedImports, hasBlocks: blocks.length > 0, hasCalls: sites.length > 0, evaluate };
}
