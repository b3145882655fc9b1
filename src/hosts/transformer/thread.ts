// The thread behind `SyncTransformer`: transforms each file that it is sent, and wakes the caller.
import { answerInThread } from "../../source/blocking-thread.ts";
import { messageOf } from "../../source/errors.ts";
import { FileTransformer } from "./index.ts";
import type { ThreadData, ThreadReply, ThreadRequest } from "./sync.ts";

async function answer(transformer: FileTransformer, { source, file }: ThreadRequest): Promise<ThreadReply> {
  const [warnings, inputs]: [string[], string[]] = [[], []];
  const watch = (input: string): unknown => inputs.push(input);
  const context = { warn: (message: string) => warnings.push(message), watchFile: watch, watchFolder: watch };
  try {
    return { result: await transformer.transform(source, file, context), warnings, inputs };
  } catch (error) {
    return { error: messageOf(error), warnings, inputs };
  }
}

answerInThread(({ options, setup }: ThreadData) => {
  const transformer = new FileTransformer(options, setup);
  return (request: ThreadRequest) => answer(transformer, request);
});
