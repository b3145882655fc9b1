// Sends one realm's jobs to its worker, times them, and starts a new worker if that one dies.
import type { ChildProcess } from "node:child_process";
import type {
  FromWorker,
  JobOutcome,
  RealmSetup,
  SiteValue,
  ImportTarget,
  ToWorker,
  Unit,
} from "./protocol.ts";
import { HEAP_FLAG, killWorker, releaseWorker, takeWorker } from "./worker-process.ts";

/** What a worker must be told about its realm. A new worker is told again. */
export interface RealmLink {
  setup: RealmSetup;
  timeout: number;
  /** The unit and all that it imports, however indirectly, each with the values that its sites have already. */
  unitsFrom(id: number): { unit: Unit; values: [string, SiteValue][] }[];
  resolve(specifier: string, importer: string): Promise<ImportTarget>;
}

interface QueuedJob {
  entry: number;
  sites: string[];
  isAlone: boolean;
  task: number;
  /** Set while it runs. */
  timer?: NodeJS.Timeout | undefined;
  finish(outcome: JobOutcome): void;
}

/** No bundler says when a build is over for good, so the workers of the oldest are ended as new ones start. */
const MOST_WORKERS = 6;
const withWorker = new Set<JobQueue>();

const NOTHING = { files: [], folders: [] };

export class JobQueue {
  readonly #link: RealmLink;
  /** By their entry, in the order in which the worker starts them. */
  readonly #jobs = new Map<number, QueuedJob>();
  #child: ChildProcess | undefined;
  #outbox: ToWorker[] = [];
  /** The units and site values that the worker has. */
  #sent = new Set<number | string>();
  #running = 0;

  constructor(link: RealmLink) {
    this.#link = link;
  }

  run(entry: number, sites: string[]): Promise<JobOutcome> {
    return new Promise((finish) => this.#add({ entry, sites, isAlone: false, task: 0, finish }));
  }

  /** Ends the worker, unless it has work. */
  release(): void {
    if (this.#jobs.size === 0 && this.#child) releaseWorker(this.#detach());
  }

  #detach(): ChildProcess {
    const child = this.#child!;
    withWorker.delete(this);
    [this.#child, this.#outbox, this.#sent] = [undefined, [], new Set()];
    return child;
  }

  #attach(): void {
    for (const other of withWorker) if (withWorker.size >= MOST_WORKERS) other.release();
    withWorker.add(this);
    const child = (this.#child = takeWorker());
    const die = (message: string): void => void (this.#child === child && this.#die(message));
    child.on("message", (message: FromWorker) => this.#child === child && this.#receive(message));
    child.on("error", (error) => die(`Its process failed: ${error.message}`));
    child.on("exit", (code, signal) =>
      die(
        signal === "SIGABRT" || signal === "SIGTRAP" || code === 134
          ? `It ran out of memory or aborted. To allow more, put ${HEAP_FLAG} in NODE_OPTIONS.`
          : `Its process ended with ${signal ?? `status ${code}`}.`,
      ),
    );
    this.#send({ type: "open", setup: this.#link.setup });
  }

  #send(message: ToWorker): void {
    const [child, outbox] = [this.#child, this.#outbox];
    // One write for all that a turn of the event loop has to say. If the worker is gone, the exit event says why.
    if (outbox.push(message) === 1) setImmediate(() => child?.send(outbox.splice(0), () => undefined));
  }

  #sendUnits(id: number): void {
    const isNew = (name: number | string): boolean => this.#sent.size < this.#sent.add(name).size;
    const graph = this.#link.unitsFrom(id);
    const values = graph.flatMap((each) => each.values).filter(([key]) => isNew(key));
    if (values.length > 0) this.#send({ type: "values", values });
    this.#send({ type: "units", units: graph.map(({ unit }) => unit).filter((unit) => isNew(unit.id)) });
  }

  #add(job: QueuedJob): void {
    if (!this.#child) this.#attach();
    const { entry, sites, isAlone } = job;
    this.#jobs.set(entry, job);
    this.#sendUnits(entry);
    this.#send({ type: "run", job: { id: entry, entry, sites, isAlone } });
    if (this.#running === 0) this.#startTimer(job);
  }

  #startTimer(job: QueuedJob | undefined): void {
    if (!job) return;
    if (job.timer) clearTimeout(job.timer);
    else this.#running++;
    const { timeout } = this.#link;
    const message = `It did not finish in ${timeout} ms. Look for an endless loop or a promise that never settles, or raise precompile.timeout.`;
    // The answer may be waiting already, if it was the build that was too busy to read it.
    const timer = setTimeout(() => setImmediate(() => job.timer === timer && this.#die(message)), timeout);
    job.timer = timer;
  }

  #remove(job: QueuedJob): void {
    if (job.timer) this.#running--;
    clearTimeout(job.timer);
    job.timer = undefined;
    this.#jobs.delete(job.entry);
  }

  #receive(message: FromWorker): void {
    if (message.type === "resolve") return void this.#resolve(message);
    if (message.type === "crashed") return this.#die("It threw an error that nothing caught.");
    const job = this.#jobs.get(message.job);
    if (!job) return;
    if (message.type === "task") job.task = message.task;
    if (message.type !== "done") return this.#startTimer(job);
    this.#remove(job);
    for (const [key] of message.outcome.values) this.#sent.add(key);
    if (this.#running === 0) this.#startTimer(this.#jobs.values().next().value);
    job.finish(message.outcome);
  }

  async #resolve({ request, specifier, importer }: FromWorker & { type: "resolve" }): Promise<void> {
    const child = this.#child;
    const target = await this.#link.resolve(specifier, importer);
    if (this.#child !== child) return;
    if ("unit" in target) this.#sendUnits(target.unit);
    this.#send({ type: "resolved", request, target });
  }

  /** Fails the running job, and gives the others to a new worker. If several ran, each is tried alone to find the cause. */
  #die(message: string): void {
    killWorker(this.#detach());
    const jobs = [...this.#jobs.values()];
    const running = jobs.filter(({ timer }) => timer);
    for (const job of jobs) this.#remove(job);
    for (const job of jobs) {
      if (job !== running[0] || running.length > 1)
        this.#add({ ...job, isAlone: job.isAlone || running.includes(job) });
      else {
        const nothing = {
          values: [],
          reads: NOTHING,
          packageReads: NOTHING,
          variables: [],
          answers: [],
          slowTasks: [],
        };
        job.finish({ ...nothing, task: job.task, failure: { kind: "died", message } });
      }
    }
  }
}
