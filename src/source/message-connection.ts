// Opens a JSON-RPC connection on a pair of streams, as the Language Server Protocol frames it.
import type { Readable, Writable } from "node:stream";
import {
  AbstractMessageWriter,
  createMessageConnection,
  StreamMessageReader,
  type Message,
  type MessageConnection,
} from "vscode-jsonrpc/node";

/**
 * The library's own writer takes two writes and a turn of the event loop for each message, which shows in the time of
 * a keystroke. It also turns a failed write into a rejection that nobody can catch, while the reader reports the end.
 */
class BatchingWriter extends AbstractMessageWriter {
  readonly #write: (text: string) => void;
  #pending = "";

  constructor(write: (text: string) => void) {
    super();
    this.#write = write;
  }

  async write(message: Message): Promise<void> {
    const body = JSON.stringify(message);
    if (this.#pending === "") process.nextTick(() => this.end());
    this.#pending += `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
  }

  end(): void {
    if (this.#pending !== "") this.#write(this.#pending);
    this.#pending = "";
  }
}

/** It keeps the `write` that `output` has now, so the caller may replace that afterwards. */
export function connectStreams(input: Readable, output: Writable): MessageConnection {
  output.on("error", () => {});
  return createMessageConnection(
    new StreamMessageReader(input),
    new BatchingWriter(output.write.bind(output)),
  );
}
