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
  type ResponseMessage,
} from "vscode-jsonrpc/node";
import { framed, MessageSplitter } from "./message-frames.ts";

/** A result as JSON text, which can be passed from one connection to another without being parsed. */
export class JsonText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

const RESULT_START = /^\{"jsonrpc":"2\.0","id":(\d+),"result":/;

const parse = (body: string): Message => JSON.parse(body) as Message;

/** Gives each result as a `JsonText`. */
export function parseExceptResult(body: string): Message {
  const start = RESULT_START.exec(body);
  if (start) {
    const result = new JsonText(body.slice(start[0].length, body.lastIndexOf("}")));
    return { jsonrpc: "2.0", id: Number(start[1]), result } as Message;
  }
  const message = parse(body);
  return "result" in message
    ? ({ ...message, result: new JsonText(JSON.stringify(message.result)) } as Message)
    : message;
}

function stringify(message: Message): string {
  const { id, result } = message as ResponseMessage;
  return result instanceof JsonText
    ? `{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":${result.text}}`
    : JSON.stringify(message);
}

/** The library's own reader takes a turn of the event loop for each message, and looks at headers byte by byte. */
class DirectReader extends AbstractMessageReader {
  readonly #input: Readable;
  readonly #decode: typeof parse;

  constructor(input: Readable, decode: typeof parse) {
    super();
    this.#input = input;
    this.#decode = decode;
  }

  listen(callback: DataCallback): Disposable {
    const splitter = new MessageSplitter();
    const onData = (chunk: Buffer): void => {
      for (const body of splitter.push(chunk)) {
        try {
          callback(this.#decode(body));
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
    const frame = framed(stringify(message));
    if (this.#pending === "") process.nextTick(() => this.end());
    this.#pending += frame;
  }

  end(): void {
    if (this.#pending !== "") this.#write(this.#pending);
    this.#pending = "";
  }
}

/** It keeps the `write` that `output` has now, so the caller may replace that afterwards. */
export function connectStreams(
  input: Readable,
  output: Writable,
  decode: typeof parse = parse,
): MessageConnection {
  output.on("error", () => {});
  return createMessageConnection(
    new DirectReader(input, decode),
    new BatchingWriter(output.write.bind(output)),
  );
}
