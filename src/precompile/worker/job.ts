// Runs one slice: serves the calls of its generated code, and says how it turned out.
import { performance } from "node:perf_hooks";
import { inspect } from "node:util";
import type { JobFailure, JobOutcome, ProbeRequest } from "../protocol.ts";
import { UnserializableError } from "../serialize/inspect.ts";
import { hasAssets } from "./assets.ts";
import { runGuarded } from "./guard.ts";
import { LinkError, type WorkerModules } from "./modules.ts";
import { probe } from "./probe.ts";
import type { Sites } from "./sites.ts";

const SLOW = 1000;

/** A needed value is changed at run time. Its message is complete. */
class RefusalError extends Error {}

function describe(error: unknown): JobFailure {
  if (error instanceof UnserializableError) {
    const proxy = hasAssets() ? "a proxy, or an asset whose value only the bundler can make," : "a proxy";
    return { kind: "unserializable", message: error.message.replace("a proxy", proxy) };
  }
  if (error instanceof LinkError) return { kind: "unlinked", message: error.message };
  if (error instanceof RefusalError) return { kind: "refused", message: error.message };
  if (!(error instanceof Error)) return { kind: "threw", message: inspect(error) };
  const cause = error.cause instanceof Error ? ` (caused by ${String(error.cause)})` : "";
  return { kind: "threw", message: String(error) + cause, stack: error.stack };
}

export class Job {
  /** Fails the job. Before it runs, there is nobody to tell but the caller. */
  abort = (error: unknown): void => {
    throw error;
  };
  readonly #sites: Sites;
  readonly #modules: WorkerModules;
  readonly #onTask: ((task: number) => void) | undefined;
  readonly #answers: JobOutcome["answers"] = [];
  readonly #slowTasks = new Map<number, number>();
  readonly #unfinished: Promise<unknown>[] = [];
  #task = 0;
  #taskStart = performance.now();
  #failedTask: number | undefined;
  /** Why a declaration that only replays need could not run. */
  #unprepared: string | undefined;

  constructor(sites: Sites, modules: WorkerModules, onTask?: (task: number) => void) {
    this.#sites = sites;
    this.#modules = modules;
    this.#onTask = onTask;
  }

  #noteTime(task: number, start: number): void {
    const time = Math.round(performance.now() - start);
    if (time > SLOW) this.#slowTasks.set(task, time);
  }

  /** Says which task is running, so that a failure is reported at the right call. */
  task(task: number): void {
    if (task === this.#task) return;
    this.#noteTime(this.#task, this.#taskStart);
    [this.#task, this.#taskStart] = [task, performance.now()];
    this.#onTask?.(task);
  }

  /** Lets the slice go on while `work` is under way. */
  alongside(work: Promise<unknown>, task?: number): Promise<unknown> {
    this.#unfinished.push(work);
    work.catch((error: unknown) => {
      this.#failedTask ??= task;
      this.abort(error);
    });
    return work;
  }

  /** Runs a site for the sake of its value alone. */
  settle(key: string, evaluate: () => [unknown] | Promise<[unknown]>): Promise<unknown> | undefined {
    const [task, start] = [this.#task, this.#taskStart];
    const work = this.#sites.settle(key, evaluate);
    return (
      work &&
      this.alongside(
        work.then(() => this.#noteTime(task, start)),
        task,
      )
    );
  }

  probe(origin: () => unknown, request: ProbeRequest): void {
    const answer = probe(origin, request);
    if (answer?.isChange && request.refusal) throw new RefusalError(request.refusal);
    if (answer) this.#answers.push([request.id, answer]);
  }

  /** Gives the values of a declaration that only replays need. It may turn out that none of them runs. */
  prepare(declare: () => unknown[]): unknown[] {
    let values: unknown[] = [];
    this.#unprepared ??= runGuarded(this.#modules, () => (values = declare()));
    return values;
  }

  replay(failure: string, statement: () => void): void {
    const reason = this.#unprepared ?? runGuarded(this.#modules, statement);
    if (reason) throw new RefusalError(`${failure} ${reason}.`);
  }

  async finished(): Promise<void> {
    this.#noteTime(this.#task, this.#taskStart);
    for (const work of this.#unfinished) await work;
  }

  async run(
    work: () => Promise<void>,
  ): Promise<Pick<JobOutcome, "failure" | "task" | "answers" | "slowTasks">> {
    const failure = await new Promise<void>((resolve, reject) => {
      this.abort = reject;
      work().then(resolve, reject);
    }).then(() => undefined, describe);
    return {
      failure,
      task: this.#failedTask ?? this.#task,
      answers: this.#answers,
      slowTasks: [...this.#slowTasks],
    };
  }
}
