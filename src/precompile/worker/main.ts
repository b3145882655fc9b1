// Starts the worker, a child process that runs the build-time code of one realm.
import { setFlagsFromString } from "node:v8";
import {
  RUNTIME,
  type FromWorker,
  type JobRequest,
  type RealmSetup,
  type ImportTarget,
  type ToWorker,
} from "../protocol.ts";
import { applySetup, definedValues, takeVariables } from "./environment.ts";
import { callee, receiver } from "./guard.ts";
import { Job } from "./job.ts";
import { endWithBuild } from "./lifetime.ts";
import { forgetRequiredFiles, WorkerModules } from "./modules.ts";
import { isChange } from "./probe.ts";
import { ReadLog, startNotingReads } from "./reads.ts";
import { Sites } from "./sites.ts";

/** A job that is still not done after this many milliseconds is waiting for something, so the next may start. */
const PATIENCE = 25;
const MOST_AT_ONCE = 32;

const sendToBuild = process.send!.bind(process);
const send = (message: FromWorker): void => void sendToBuild(message);
// Libraries take this for a sign that they run under a cluster or a test runner.
process.send = undefined;
// Build-time code may replace these with fakes.
const { setImmediate, setTimeout, clearTimeout } = globalThis;

const sites = new Sites();
const awaitedTargets = new Map<number, (target: ImportTarget) => void>();
const waiting: JobRequest[] = [];
const running = new Map<Job, JobRequest>();
/** The job that started last, until it is done or seen to wait. */
let busy: Job | undefined;
let requests = 0;

/** A throw in a timer, or a rejection that nothing handles, fails the job as it would fail a program. */
function abort(error: unknown): void {
  const [job, another] = running.keys();
  if (another) send({ type: "crashed" });
  else if (job) job.abort(error);
  else console.error("typefold: build-time code threw after its value was taken.", error);
}

const modules = new WorkerModules({
  abort,
  resolve(specifier, importer) {
    send({ type: "resolve", request: ++requests, specifier, importer });
    return new Promise((resolve) => awaitedTargets.set(requests, resolve));
  },
  jobOf: (unit) => [...running].find(([, { entry }]) => entry === unit)?.[0] ?? new Job(sites, modules),
});

function open(setup: RealmSetup): void {
  applySetup(setup);
  startNotingReads(setup.root);
  modules.env = setup.importMetaEnv;
  const defined = definedValues(setup.define);
  Reflect.set(globalThis, RUNTIME, Object.assign(sites, { callee, receiver, isChange, defined }));
}

async function run(request: JobRequest): Promise<void> {
  const { id, entry } = request;
  const job = new Job(sites, modules, (task) => send({ type: "task", job: id, task }));
  const log = new ReadLog();
  if (running.size > 0) send({ type: "started", job: id });
  running.set((busy = job), request);
  const timer = setTimeout(() => startNext(job), PATIENCE);
  const outcome = await job.run(async () => {
    await modules.run(entry);
    await job.finished();
    // A rejection that nothing handles is reported in this turn.
    await new Promise((resolve) => setImmediate(resolve));
  });
  clearTimeout(timer);
  running.delete(job);
  if (outcome.failure) {
    modules.forgetInstances();
    sites.forget(request.sites);
  }
  if (running.size === 0) forgetRequiredFiles();
  const seen = { ...log.close(), values: sites.takeValues(), variables: takeVariables() };
  send({ type: "done", job: id, outcome: { ...outcome, ...seen } });
  startNext(job);
}

function startNext(after?: Job): void {
  if (busy === after) busy = undefined;
  const [next] = waiting;
  if (busy || !next || running.size >= MOST_AT_ONCE) return;
  if (running.size > 0 && [next, ...running.values()].some(({ isAlone }) => isAlone)) return;
  void run(waiting.shift()!);
}

function receive(message: ToWorker): void {
  if (message.type === "open") open(message.setup);
  else if (message.type === "units") for (const unit of message.units) modules.units.set(unit.id, unit);
  else if (message.type === "values") sites.preset(message.values);
  else if (message.type === "run") waiting.push(message.job);
  else {
    awaitedTargets.get(message.request)?.(message.target);
    awaitedTargets.delete(message.request);
  }
}

process.on("message", (messages: ToWorker[]) => {
  messages.forEach(receive);
  startNext();
});
process.on("uncaughtException", abort);

endWithBuild();
process.exit = (code): never => {
  const error = new Error(`It called process.exit(${code ?? ""}).`);
  // Also when the code catches the error.
  if (running.size > 0) abort(error);
  throw error;
};

Error.stackTraceLimit = 30;
// V8 would keep every version of every module, and all that it holds. Last, since Node's own modules load slowly after it.
setFlagsFromString("--no-compilation-cache");
