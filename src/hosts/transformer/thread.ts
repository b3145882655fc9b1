// The thread behind `SyncTransformer`: transforms each file that it is sent, and wakes the caller.
import { workerData } from "node:worker_threads";
import { messageOf } from "../../source/errors.ts";
import { FileTransformer } from "./index.ts";
import type { ThreadData, ThreadReply, ThreadRequest } from "./sync.ts";

const { typefold, port, signal } = workerData as ThreadData;
const transformer = new FileTransformer(typefold.options, typefold.setup);

async function answer({ source, file }: ThreadRequest): Promise<ThreadReply> {
  const [warnings, inputs]: [string[], string[]] = [[], []];
  const watch = (input: string): unknown => inputs.push(input);
  const context = { warn: (message: string) => warnings.push(message), watchFile: watch, watchFolder: watch };
  try {
    return { result: await transformer.transform(source, file, context), warnings, inputs };
  } catch (error) {
    return { error: messageOf(error), warnings, inputs };
  }
}

port.on("message", async (request: ThreadRequest) => {
  port.postMessage(await answer(request));
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
});
