// Runs the `comptime` blocks for the calls in a file. Nothing here is loaded until a block is seen.
import { locate, type Diagnostic, type Finding } from "../../source/diagnostic.ts";
import { FindingError } from "../../source/errors.ts";
import { Lines } from "../../source/lines.ts";
import { relativePath } from "../../source/paths.ts";
import { Dependencies } from "../dependencies.ts";
import { factsOf } from "../analysis/helper.ts";
import type { PrecompilePlan } from "../analysis/plan.ts";
import type { Target } from "../protocol.ts";
import type { Realm } from "../realm.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { buildTimeText, writeSlice } from "../analysis/slice.ts";
import type { ComptimeBlock } from "./blocks.ts";
import { findCalls, nameOf, unseenCalls } from "./calls.ts";
import { Reach } from "./reach.ts";
import { blockSlice, callTask } from "./tasks.ts";

export interface Checked {
  diagnostics: Diagnostic[];
  dependencies: Dependencies;
}

export class CallChecker {
  readonly #realm: Realm;
  readonly #reach: Reach;
  readonly #blockUnits = new Map<ComptimeBlock, Promise<Target>>();
  readonly #results = new Map<string, Promise<Checked>>();

  constructor(realm: Realm) {
    this.#realm = realm;
    this.#reach = new Reach(realm);
  }

  /** Each call is checked once, however often its file is asked about. */
  check(file: string, host: HostResolve): Promise<Checked> {
    if (!this.#results.has(file)) this.#results.set(file, this.#check(file, host));
    return this.#results.get(file)!;
  }

  /** What an entry point exports is called by code that this build does not see. */
  async checkEntry(file: string, host: HostResolve): Promise<Diagnostic[]> {
    const reason = `the entry point ${relativePath(this.#realm.context.root, file)} exports it`;
    const help =
      "Export a function that checks at run time, or publish the source and let consumers name it in `include`.";
    const blocks = new Set((await this.#reach.ofExports(file, host)).map(({ block }) => block));
    return [...blocks].map((block) =>
      this.#locate(block, unseenCalls(block.statements[0]!.start, block, reason, help)),
    );
  }

  #locate({ script }: Pick<PrecompilePlan, "script">, finding: Finding): Diagnostic {
    return locate(
      finding,
      relativePath(this.#realm.context.root, script.file),
      new Lines(script.text.source),
    );
  }

  #unitOf(block: ComptimeBlock): Promise<Target> {
    if (!this.#blockUnits.has(block)) {
      const slice = blockSlice(this.#reach.planOf(block.script.file)!, block);
      const compiled = this.#realm.units.compile(factsOf(block.script), slice, "module", true);
      this.#blockUnits.set(
        block,
        compiled.then(
          ({ unit }) => ({ unit: unit.id }),
          (error: Error) => ({ error: error.message }),
        ),
      );
    }
    return this.#blockUnits.get(block)!;
  }

  async #check(file: string, host: HostResolve): Promise<Checked> {
    const dependencies = new Dependencies();
    const plan = this.#reach.planOf(file);
    if (!plan) return { diagnostics: [], dependencies };
    const { calls, findings } = await findCalls(plan, this.#reach, host);
    const blocks = [...new Set(calls.map(({ block }) => block))];
    dependencies.add({ files: blocks.map(({ script }) => script.file) });
    const tasks = calls.flatMap((call) => {
      try {
        return callTask(plan, call, `__check${blocks.indexOf(call.block)}`);
      } catch (error) {
        if (!(error instanceof FindingError)) throw error;
        findings.push(error.finding);
        return [];
      }
    });
    if (tasks.length > 0 && findings.length === 0) {
      const prologue = blocks
        .map((_, index) => `import __check${index} from "comptime:${index}";`)
        .join("\n");
      const targets = await Promise.all(blocks.map((block) => this.#unitOf(block)));
      const result = await this.#realm.run({
        script: factsOf(plan.script),
        slice: writeSlice(plan.script, buildTimeText(plan), tasks, { prologue }),
        sites: [],
        tasks: calls.map(({ call, block }) => ({
          offset: call.start,
          subject: `The comptime block of ${nameOf(block)}`,
        })),
        imports: Object.fromEntries(targets.map((target, index) => [`comptime:${index}`, target])),
        resolve: host,
        dependencies,
      });
      if (!Array.isArray(result)) findings.push(result);
    }
    return { diagnostics: findings.map((finding) => this.#locate(plan, finding)), dependencies };
  }
}
