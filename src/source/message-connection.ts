// Opens a JSON-RPC connection on a pair of streams, as the Language Server Protocol frames it.
import type { Readable, Writable } from "node:stream";
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  createMessageConnection,
  type DataCallback,
  type Disposable,
  type Message,
  type MessageConnection,
} from "vscode-jsonrpc/node";
import { framed, MessageSplitter } from "./message-frames.ts";

/** The library's own reader takes a turn of the event loop for each message, and looks at headers byte by byte. */
class DirectReader extends AbstractMessageReader {
  readonly #input: Readable;

  constructor(input: Readable) {
    super();
    this.#input = input;
  }

  listen(callback: DataCallback): Disposable {
    const splitter = new MessageSplitter();
    const onData = (chunk: Buffer): void => {
      for (const body of splitter.push(chunk)) {
        try {
          callback(JSON.parse(body) as Message);
        } catch (error) {
          this.fireError(error);
        }
      }
    };
    this.#input.on("data", onData);
    this.#input.on("error", (error) => this.fireError(error)).on("close", () => this.fireClose());
    return { dispose: () => void this.#input.off("data", onData) };
  }
}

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
    const frame = framed(JSON.stringify(message));
    if (this.#pending === "") process.nextTick(() => this.end());
    this.#pending += frame;
  }

  end(): void {
    if (this.#pending !== "") this.#write(this.#pending);
    this.#pending = "";
  }
}

/** It keeps the `write` that `output` has now, so the caller may replace that afterwards. */
export function connectStreams(input: Readable, output: Writable): MessageConnection {
  output.on("error", () => {});
  return createMessageConnection(new DirectReader(input), new BatchingWriter(output.write.bind(output)));
}
