// The last step of a script's transform: takes out its build-time code, runs it, and puts the values in.
import type { Script } from "../conditionals/flags/script.ts";
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import type { Finding } from "../source/diagnostic.ts";
import type { Rendered } from "../source/edits.ts";
import { FindingError } from "../source/errors.ts";
import { factsOf } from "./analysis/helper.ts";
import { planScript, type DroppedImport, type PlanOptions } from "./analysis/plan.ts";
import { buildTimeText, siteKeys, siteTasks, writeSlice } from "./analysis/slice.ts";
import { slotsOf, valueEdit } from "./analysis/slot.ts";
import type { Dependencies } from "./dependencies.ts";
import type { Realm } from "./realm.ts";

export interface PrecompileRequest extends PlanOptions {
  /** `realm` is called only if there is something to run. Without a runner, each `precompile()` becomes `undefined`. */
  runner: { realm(): Promise<Realm>; resolve: HostResolve } | undefined;
}

/** What is left to do for a script. It keeps nothing of the syntax tree, since hundreds may wait at once. */
export interface PreparedScript {
  droppedImports: DroppedImport[];
  hasBlocks: boolean;
  hasCalls: boolean;
  /** Gives the text that ships, and any warnings. Adds to `dependencies` even when it throws a `FindingError`. */
  evaluate(dependencies: Dependencies): Promise<{ rendered: Rendered; findings: Finding[] }>;
}

/** Throws a `FindingError` for code that cannot run at build time. */
export function prepareScript(script: Script, { runner, ...options }: PrecompileRequest): PreparedScript {
  const plan = planScript(script, options);
  const { shipped, droppedImports, blocks, sites } = plan;
  const slots = slotsOf(script, sites);
  const run =
    runner && sites.length > 0
      ? {
          script: factsOf(script),
          slice: writeSlice(script, buildTimeText(plan), siteTasks(plan)),
          sites: siteKeys(plan),
        }
      : undefined;

  async function evaluate(dependencies: Dependencies): ReturnType<PreparedScript["evaluate"]> {
    if (!run || !runner) return { rendered: shipped.whole, findings: [] };
    const realm = await runner.realm();
    const tasks = slots.map(({ offset }) => ({ offset, subject: "precompile()" }));
    const values = await realm.run({ ...run, tasks, resolve: runner.resolve, dependencies });
    if (!Array.isArray(values)) throw new FindingError(values);
    const withBuffer = slots[values.findIndex(({ globals }) => globals.includes("Buffer"))];
    if (withBuffer && realm.context.settings.symbols.values.get("SSR") === false) {
      throw new FindingError({
        rule: "unserializable-value",
        offset: withBuffer.offset,
        message: "This value holds a Buffer, which browsers do not have.",
        help: "Return new Uint8Array(buffer), or text.",
      });
    }
    const rendered = shipped.with(slots.map((slot, index) => valueEdit(slot, values[index]!))).whole;
    return { rendered, findings: [] };
  }

  return { droppedImports, hasBlocks: blocks.length > 0, hasCalls: sites.length > 0, evaluate };
}
