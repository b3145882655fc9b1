// The build's side of the worker. It is a process and not a thread, because a thread that runs out of
// memory can take the dev server down with it, and one that waits on a subprocess cannot be stopped.
import { fork, spawn, type ChildProcess } from "node:child_process";
import { createRequire } from "node:module";
import type { Socket } from "node:net";
import type { Failure, FromWorker, WorkerOutcome, RealmSetup, Target, ToWorker, Unit } from "./protocol.ts";

const HEAP_FLAG = "--max-old-space-size";

/** What the worker must be told about a realm. It is told again if it had to be restarted. */
export interface RealmLink {
  setup: RealmSetup;
  /** The unit and all that it imports, however indirectly. */
  unitsFrom(id: number): Iterable<Unit>;
  resolve(specifier: string, importer: string): Promise<Target>;
}

export interface Job {
  realm: RealmLink;
  entry: number;
  sites: string[];
  timeout: number;
}

interface Waiting extends Job {
  task: number;
  finish(outcome: WorkerOutcome): void;
}

class WorkerProcess {
  readonly #child: ChildProcess;
  /** The worker runs them in this order, so the first is the one running. */
  readonly #jobs: Waiting[] = [];
  readonly #realms = new Map<number, { link: RealmLink; sent: Set<number> }>();
  readonly #outbox: ToWorker[] = [];
  #timer: NodeJS.Timeout | undefined;
  #slowTimer: NodeJS.Timeout | undefined;
  #guard: ChildProcess | undefined;

  constructor() {
    this.#child = fork(createRequire(import.meta.url).resolve("#worker"), {
      execArgv: [
        "--experimental-vm-modules",
        "--disable-warning=ExperimentalWarning",
        ...(process.env["NODE_OPTIONS"]?.includes(HEAP_FLAG) ? [] : [`${HEAP_FLAG}=2048`]),
      ],
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
    this.#child.on("message", (message: FromWorker) => this.#receive(message));
    this.#child.on("error", (error) => this.#die(`Its process failed: ${error.message}`));
    this.#child.on("exit", (code, signal) =>
      this.#die(
        signal === "SIGABRT" || signal === "SIGTRAP" || code === 134
          ? `It ran out of memory or aborted. To allow more, put ${HEAP_FLAG} in NODE_OPTIONS.`
          : `Its process ended with ${signal ?? `status ${code}`}.`,
      ),
    );
    // While a job runs, its timer keeps the build alive. Nothing else may.
    this.#child.unref();
    this.#child.channel?.unref();
  }

  #send(message: ToWorker): void {
    // One write for all that a turn of the event loop has to say. If the worker is gone, the exit event says why.
    if (this.#outbox.push(message) === 1)
      setImmediate(() => this.#child.send(this.#outbox.splice(0), () => undefined));
  }

  #sendUnits(link: RealmLink, id: number): void {
    const { id: realm } = link.setup;
    if (!this.#realms.has(realm)) {
      this.#realms.set(realm, { link, sent: new Set() });
      this.#send({ type: "open", realm: link.setup });
    }
    const { sent } = this.#realms.get(realm)!;
    const units = [...link.unitsFrom(id)].filter((unit) => !sent.has(unit.id));
    for (const unit of units) sent.add(unit.id);
    this.#send({ type: "units", realm, units });
  }

  add(job: Waiting): void {
    this.#sendUnits(job.realm, job.entry);
    this.#send({ type: "run", realm: job.realm.setup.id, entry: job.entry, sites: job.sites });
    if (this.#jobs.push(job) === 1) this.#restartTimer();
  }

  close(realm: number): void {
    if (this.#realms.delete(realm)) this.#send({ type: "close", realm });
  }

  #restartTimer(): void {
    clearTimeout(this.#timer);
    const [job] = this.#jobs;
    const timer: NodeJS.Timeout | undefined =
      job &&
      // The answer may be waiting already, if it was the build that was too busy to read it.
      setTimeout(() => setImmediate(() => this.#timer === timer && this.#timeOut(job)), job.timeout);
    this.#timer = timer;
    clearTimeout(this.#slowTimer);
    if (job && !this.#guard) this.#slowTimer = setTimeout(() => this.#startGuard(), 500);
  }

  /** Code in an endless loop never hears that the build is gone. This process does, as its input closes. */
  #startGuard(): void {
    const script = `process.stdin.on("close", () => process.kill(${this.#child.pid}, "SIGKILL")).resume()`;
    this.#guard = spawn(process.execPath, ["--eval", script], { stdio: ["pipe", "ignore", "ignore"] }).on(
      "error",
      () => undefined,
    );
    this.#guard.unref();
    (this.#guard.stdin as Socket).unref();
  }

  #timeOut({ timeout }: Job): void {
    this.#die(
      `It did not finish in ${timeout} ms. Look for an endless loop or a promise that never settles, or raise precompile.timeout.`,
    );
  }

  #receive(message: FromWorker): void {
    if (current !== this) return;
    if (message.type === "resolve") return void this.#resolve(message);
    if (message.type === "done") this.#jobs.shift()?.finish(message.outcome);
    else if (this.#jobs[0]) this.#jobs[0].task = message.task;
    this.#restartTimer();
  }

  async #resolve({ realm, request, specifier, importer }: FromWorker & { type: "resolve" }): Promise<void> {
    const link = this.#realms.get(realm)?.link;
    const target = (await link?.resolve(specifier, importer)) ?? { error: "The build is over." };
    if (link && "unit" in target) this.#sendUnits(link, target.unit);
    this.#send({ type: "resolved", request, target });
  }

  /** Fails the running job, and gives the waiting ones to a new worker. */
  #die(message: string): void {
    if (current !== this) return;
    current = undefined;
    this.#child.kill("SIGKILL");
    this.#guard?.kill("SIGKILL");
    const [running, ...waiting] = this.#jobs.splice(0);
    this.#restartTimer();
    const failure: Failure = { kind: "died", message };
    running?.finish({ values: [], files: [], folders: [], task: running.task, failure });
    for (const job of waiting) startWorker().add(job);
  }
}

let current: WorkerProcess | undefined;

export function startWorker(): Pick<WorkerProcess, "add"> {
  return (current ??= new WorkerProcess());
}

export const runInWorker = (job: Job): Promise<WorkerOutcome> =>
  new Promise((finish) => startWorker().add({ ...job, task: 0, finish }));

export const closeRealm = (realm: number): void => current?.close(realm);
