// A transformer for hosts that cannot wait for a promise. It runs in a thread, and the caller blocks on it.
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import {
  MessageChannel,
  receiveMessageOnPort,
  SHARE_ENV,
  Worker,
  type MessagePort,
} from "node:worker_threads";
import type { PluginOptions } from "../../config/options.ts";
import { isInNodeModules, isInside, realPath } from "../../source/paths.ts";
import { BuildError } from "../../transform/build-error.ts";
import { DATA_ID, fileFilter, MAY_NEED_WORK } from "../../transform/files.ts";
import { refuseBuildEndOptions, type TransformerSetup } from "./index.ts";
import type { TransformResult } from "./types.ts";

export interface ThreadData {
  typefold: { options: PluginOptions; setup: TransformerSetup };
  port: MessagePort;
  /** Becomes 1 when there is a reply on the port. */
  signal: Int32Array;
}

export interface ThreadRequest {
  source: string;
  file: string;
}

export interface ThreadReply {
  result?: TransformResult | undefined;
  error?: string;
  warnings?: string[];
  /** The files and folders that the result depends on. */
  inputs?: string[];
  /** Set if the thread cannot answer again. */
  hasEnded?: boolean;
}

/** A blocked caller hears no events, so the thread must report its own end, even one while it loads. */
const bootstrap = (url: string): string => `(async () => {
  const { port, signal } = (await import("node:worker_threads")).workerData;
  let reason = "It was told to exit.";
  const fail = (error) => { reason = error?.stack ?? error; process.exit(1); };
  process.on("uncaughtException", fail).on("exit", () => {
    port.postMessage({ error: "typefold's thread ended. " + reason, hasEnded: true });
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
  await import(${JSON.stringify(url)}).catch(fail);
})();`;

export class SyncTransformer {
  readonly #data: ThreadData["typefold"];
  readonly #includes: (file: string) => boolean;
  readonly #threadFile = realPath(createRequire(import.meta.url).resolve("#thread"));
  readonly #warned = new Set<string>();
  #thread: Pick<ThreadData, "port" | "signal"> | undefined;

  constructor(options: PluginOptions, setup: TransformerSetup) {
    refuseBuildEndOptions(options, setup.name);
    this.#data = { options, setup };
    const includes = fileFilter(options, setup.root);
    // The thread must hear of a file that `include` misses, to warn if the pattern matches nothing.
    this.#includes = (file) => includes(file) || (options.include !== undefined && !isInNodeModules(file));
  }

  /** Whether a file is worth reading. typefold's own files are not in node_modules where it is linked. */
  includes(file: string): boolean {
    return (
      !DATA_ID.test(file) &&
      this.#includes(file) &&
      !isInside(path.resolve(this.#threadFile, "../../../.."), file)
    );
  }

  /** Gives undefined if nothing changes, and throws if the file must not run. */
  transform(source: string, file: string, watch?: (inputs: string[]) => void): TransformResult | undefined {
    if (!MAY_NEED_WORK.test(source) || !this.includes(file)) return undefined;
    const { port, signal } = (this.#thread ??= this.#start());
    port.postMessage({ source, file } satisfies ThreadRequest);
    Atomics.wait(signal, 0, 0);
    Atomics.store(signal, 0, 0);
    const reply = receiveMessageOnPort(port)!.message as ThreadReply;
    if (reply.hasEnded) this.#thread = undefined;
    watch?.(reply.inputs ?? []);
    // A host may ask about one file several times.
    for (const warning of reply.warnings ?? []) {
      if (!this.#warned.has(warning)) console.warn(`typefold: ${warning}`);
      this.#warned.add(warning);
    }
    if (reply.error !== undefined) throw new BuildError(reply.error);
    return reply.result;
  }

  #start(): Pick<ThreadData, "port" | "signal"> {
    const { port1, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    new Worker(bootstrap(pathToFileURL(this.#threadFile).href), {
      eval: true,
      execArgv: [],
      env: SHARE_ENV,
      workerData: { typefold: this.#data, port: port2, signal } satisfies ThreadData,
      transferList: [port2],
    }).unref();
    return { port: port1, signal };
  }
}
