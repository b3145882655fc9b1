// Runs one plugin session's build-time code: opens a realm on first use, and drops it when a build ends.
// A plugin loads this file, so whatever needs a parser or the worker is imported on first use.
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { Transpiler } from "./compile.ts";
import type { CallChecker } from "./comptime/checker.ts";
import { joinBuild, ValueStore } from "./value-store.ts";
import type { BuildContext, HostSettings } from "./context.ts";
import { Dependencies } from "./dependencies.ts";
import type { Realm } from "./realm.ts";

/** Build-time code that has a subprocess rewrite its own input would never be current. */
const MAX_ATTEMPTS = 3;

/** Rounded up, since a file's time has fractions of a millisecond. */
const now = (): number => Date.now() + 1;

export class BuildTimeRunner {
  readonly #context: () => BuildContext;
  #realm: Promise<Realm> | undefined;
  #realmOpenedAt = 0;
  #checker: Promise<CallChecker> | undefined;
  #transpiler: Transpiler | undefined;
  #store: ValueStore | undefined;

  /** `context` is asked at the start of each realm. */
  constructor(context: () => BuildContext) {
    this.#context = context;
  }

  /** A host that starts again keeps the modules that did not change, so their calls keep their values too. */
  startBuild(build: HostSettings["build"]): void {
    this.reset();
    this.#store ??= build && joinBuild(build);
  }

  /** Forgets all that build-time code has done. A call keeps its value until one of its inputs changes. */
  reset(): void {
    void this.#realm?.then((realm) => realm.close());
    this.#realm = this.#checker = undefined;
    this.#transpiler?.age();
  }

  /** Starts the worker if `source` is likely to need it, so that it boots while the parser loads. */
  async prepareFor(source: string): Promise<void> {
    if (this.#realm || !/\bprecompile\s*[(<]/.test(source)) return;
    const { startSpareWorker } = await import("./worker-process.ts");
    if (!this.#realm) startSpareWorker();
  }

  realm(): Promise<Realm> {
    if (this.#realm) return this.#realm;
    const context = this.#context();
    // Only a host that names its build says when that build ends. For the others, each realm is one.
    const store = this.#store ?? new ValueStore();
    this.#realmOpenedAt = now();
    return (this.#realm = Promise.all([import("./realm.ts"), import("./compile.ts")]).then(
      ([{ Realm }, { Transpiler }]) => new Realm(context, (this.#transpiler ??= new Transpiler()), store),
    ));
  }

  /** A bundler watches a file only once it has the result, so it misses an edit made while the code ran. */
  async untilCurrent<Result extends { dependencies: Dependencies }>(
    file: string,
    transform: () => Promise<Result>,
  ): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      const since = this.#realm ? this.#realmOpenedAt : now();
      const result = await transform();
      const changedSince = (time: number): boolean =>
        result.dependencies.changedSince(time).some((changed) => changed !== file);
      if (attempt === MAX_ATTEMPTS || !changedSince(since)) return result;
      // Another caller may have opened a fresh realm already.
      if (changedSince(this.#realmOpenedAt)) this.reset();
    }
  }

  /** Runs the `comptime` blocks for the calls in `files`. */
  async checkCalls(
    files: Iterable<string>,
    entries: Iterable<string>,
    resolve: HostResolve,
  ): Promise<{ diagnostics: Diagnostic[]; dependencies: Dependencies }> {
    const realm = this.realm();
    this.#checker ??= import("./comptime/checker.ts").then(
      async ({ CallChecker }) => new CallChecker(await realm),
    );
    const checker = await this.#checker;
    const results = await Promise.all([...new Set(files)].sort().map((file) => checker.check(file, resolve)));
    const exported = await Promise.all(
      [...new Set(entries)].map((file) => checker.checkEntry(file, resolve)),
    );
    return {
      dependencies: results.reduce((all, result) => all.add(result.dependencies), new Dependencies()),
      diagnostics: [...results.flatMap(({ diagnostics }) => diagnostics), ...exported.flat()],
    };
  }
}
