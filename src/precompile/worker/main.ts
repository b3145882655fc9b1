// The worker: a child process that runs build-time code, one job at a time.
import { inspect } from "node:util";
import { setFlagsFromString } from "node:v8";
import { UnserializableError } from "../serialize/inspect.ts";
import {
  RUNTIME,
  type Failure,
  type FromWorker,
  type WorkerOutcome,
  type RealmSetup,
  type Target,
  type ToWorker,
} from "../protocol.ts";
import { forgetRequiredFiles, LinkError, WorkerModules } from "./modules.ts";
import { startNotingReads, takeReads } from "./reads.ts";
import { Sites } from "./sites.ts";

interface Realm {
  setup: RealmSetup;
  modules: WorkerModules;
  sites: Sites;
}

const sendToBuild = process.send!.bind(process);
const send = (message: FromWorker): void => void sendToBuild(message);
// Libraries take this for a sign that they run under a cluster or a test runner.
process.send = undefined;

const realms = new Map<number, Realm>();
const awaitedTargets = new Map<number, (target: Target) => void>();
let requests = 0;
let entered: Realm | undefined;
let queue = Promise.resolve();
let task = 0;
let abort: ((error: unknown) => void) | undefined;

function open(setup: RealmSetup): void {
  const modules = new WorkerModules(setup.importMetaEnv, (specifier, importer) => {
    send({ type: "resolve", request: ++requests, realm: setup.id, specifier, importer });
    return new Promise((resolve) => awaitedTargets.set(requests, resolve));
  });
  const sites = new Sites((next) => {
    if (next !== task) send({ type: "task", task: (task = next) });
  });
  realms.set(setup.id, { setup, modules, sites });
}

function enter(realm: Realm): void {
  if (process.cwd() !== realm.setup.cwd) process.chdir(realm.setup.cwd);
  if (entered === realm) return;
  entered = realm;
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, realm.setup.processEnv);
  Reflect.set(globalThis, RUNTIME, realm.sites);
}

function describe(error: unknown): Failure {
  if (error instanceof UnserializableError) return { kind: "unserializable", message: error.message };
  if (error instanceof LinkError) return { kind: "unlinked", message: error.message };
  if (!(error instanceof Error)) return { kind: "threw", message: inspect(error) };
  const cause = error.cause instanceof Error ? ` (caused by ${String(error.cause)})` : "";
  return { kind: "threw", message: String(error) + cause, stack: error.stack };
}

async function run(realm: Realm, entry: number, keys: string[]): Promise<void> {
  task = 0;
  const result: Pick<WorkerOutcome, "values" | "failure"> = { values: [] };
  try {
    enter(realm);
    // A throw in a timer, or a rejection that nothing handles, fails the job as it would fail a program.
    await new Promise<void>((resolve, reject) => {
      abort = reject;
      realm.modules.run(entry).then(() => setImmediate(resolve), reject);
    });
    result.values = await realm.sites.valuesOf(keys);
  } catch (error) {
    result.failure = describe(error);
    realm.modules.forgetInstances();
    realm.sites.forget(keys);
  }
  abort = undefined;
  forgetRequiredFiles();
  send({ type: "done", outcome: { ...result, ...takeReads(), task } });
}

function receive(message: ToWorker): void {
  if (message.type === "open") open(message.realm);
  else if (message.type === "close") realms.delete(message.realm);
  else if (message.type === "units")
    for (const unit of message.units) realms.get(message.realm)?.modules.units.set(unit.id, unit);
  else if (message.type === "resolved") {
    awaitedTargets.get(message.request)?.(message.target);
    awaitedTargets.delete(message.request);
  } else {
    const realm = realms.get(message.realm)!;
    queue = queue.then(() => run(realm, message.entry, message.sites));
  }
}

process.on("message", (messages: ToWorker[]) => messages.forEach(receive));

process.on("uncaughtException", (error) => {
  if (abort) abort(error);
  else console.error("typefold: build-time code threw after its value was taken.", error);
});

const exit = process.exit.bind(process);
process.on("disconnect", () => exit());
process.exit = (code): never => {
  const error = new Error(`It called process.exit(${code ?? ""}).`);
  // Also when the code catches the error.
  abort?.(error);
  throw error;
};

Error.stackTraceLimit = 30;
startNotingReads();
// V8 would keep every version of every module, and all that it holds. Last, since Node's own modules load slowly after it.
setFlagsFromString("--no-compilation-cache");
