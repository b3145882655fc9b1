// Runs asynchronous work in a thread, for a caller that cannot wait for a promise and blocks instead.
import { pathToFileURL } from "node:url";
import {
  MessageChannel,
  receiveMessageOnPort,
  SHARE_ENV,
  Worker,
  workerData,
  type MessagePort,
} from "node:worker_threads";

interface Channel {
  port: MessagePort;
  /** Becomes 1 when there is a message on the port. */
  signal: Int32Array;
}

/** A blocked caller hears no events, so the thread must report its own end, even one while it loads. */
const bootstrap = (url: string): string => `(async () => {
  const { port, signal } = (await import("node:worker_threads")).workerData;
  let reason = "It was told to exit.";
  const fail = (error) => { reason = error?.stack ?? error; process.exit(1); };
  process.on("uncaughtException", fail).on("exit", () => {
    port.postMessage({ end: String(reason) });
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
  await import(${JSON.stringify(url)}).catch(fail);
})();`;

export class BlockingThread<Request, Reply> {
  readonly #file: string;
  readonly #data: unknown;
  #running: (Channel & { worker: Worker }) | undefined;

  /** `file` is a module that calls `answerInThread`, which is given `data`. */
  constructor(file: string, data: unknown) {
    this.#file = file;
    this.#data = data;
  }

  /** Starts the thread if it is not running. Gives an `error` in place of the reply if the thread ends. */
  ask(request: Request): Reply | { error: string } {
    const { port, signal } = (this.#running ??= this.#start());
    port.postMessage(request);
    Atomics.wait(signal, 0, 0);
    Atomics.store(signal, 0, 0);
    const { reply, end } = receiveMessageOnPort(port)!.message as { reply: Reply; end?: string };
    if (end === undefined) return reply;
    this.#running = undefined;
    return { error: `typefold's thread ended. ${end}` };
  }

  stop(): void {
    void this.#running?.worker.terminate();
    this.#running = undefined;
  }

  #start(): Channel & { worker: Worker } {
    const { port1, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker(bootstrap(pathToFileURL(this.#file).href), {
      eval: true,
      execArgv: [],
      env: SHARE_ENV,
      workerData: { typefold: this.#data, port: port2, signal },
      transferList: [port2],
    });
    worker.unref();
    return { port: port1, signal, worker };
  }
}

/** The thread's side. `start` takes the caller's data, and returns the function that answers each request. */
export function answerInThread<Data, Request, Reply>(
  start: (data: Data) => (request: Request) => Promise<Reply>,
): void {
  const { typefold, port, signal } = workerData as Channel & { typefold: Data };
  const answer = start(typefold);
  port.on("message", async (request: Request) => {
    port.postMessage({ reply: await answer(request) });
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
}
