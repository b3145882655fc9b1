// The thread in which the plugin runs `typefold check` for one file, since tsserver cannot wait for a promise.
import {
  SingleFileCheck,
  type Buffers,
  type SingleFileRequest,
} from "../../check/editor/single-file-check.ts";
import { answerInThread } from "../../source/blocking-thread.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { describeFailure } from "../profile-config.ts";

export type CheckThreadRequest = [file: string, buffers: Buffers];
export type CheckThreadReply = { diagnostics: Diagnostic[] } | { error: string };

answerInThread((request: SingleFileRequest) => {
  const single = new SingleFileCheck(request);
  return (args: CheckThreadRequest): Promise<CheckThreadReply> =>
    single.check(...args).then(
      (diagnostics) => ({ diagnostics }),
      (error: unknown) => ({ error: describeFailure(error) }),
    );
});
