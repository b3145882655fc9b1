// JSON-RPC over a pair of streams. The server asks for every file that it reads, and the client that
// comes with it spends several turns of the event loop on each, which costs more than checking them.
import type { Readable, Writable } from "node:stream";
import { framed, MessageSplitter } from "../../source/message-frames.ts";

interface Message {
  id?: number | string;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { message: string };
}

export type AnswerRequest = (method: string, params: unknown) => unknown;

/** A response that starts like this is handed on without being parsed. */
const RESULT_START = /^\{"jsonrpc":"2\.0","id":(\d+),"result":/;

export class JsonRpc {
  readonly #output: Writable;
  readonly #answer: AnswerRequest;
  readonly #pending = new Map<Message["id"], (response: string | Error) => void>();
  readonly #splitter = new MessageSplitter();
  #lastId = 0;

  /** `answer` serves the other side's requests. */
  constructor(input: Readable, output: Writable, answer: AnswerRequest) {
    this.#output = output;
    this.#answer = answer;
    input.on("data", (chunk: Buffer) => this.#receive(chunk));
  }

  async request<Result>(method: string, params: unknown): Promise<Result> {
    return JSON.parse(await this.requestText(method, JSON.stringify(params))) as Result;
  }

  /** Takes and gives JSON text. */
  requestText(method: string, params: string): Promise<string> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      this.#pending.set(id, (response) =>
        typeof response === "string" ? resolve(response) : reject(response),
      );
      this.#send(`{"jsonrpc":"2.0","id":${id},"method":${JSON.stringify(method)},"params":${params}}`);
    });
  }

  #send(body: string): void {
    this.#output.write(framed(body));
  }

  #receive(chunk: Buffer): void {
    this.#output.cork();
    for (const body of this.#splitter.push(chunk)) this.#handle(body);
    this.#output.uncork();
  }

  #handle(text: string): void {
    const start = RESULT_START.exec(text);
    if (start) return this.#settle(Number(start[1]), text.slice(start[0].length, text.lastIndexOf("}")));
    const { id, method, params, result = null, error } = JSON.parse(text) as Message;
    if (id === undefined) return;
    if (method === undefined)
      return this.#settle(id, error ? new Error(error.message) : JSON.stringify(result));
    this.#send(JSON.stringify({ jsonrpc: "2.0", id, result: this.#answer(method, params) }));
  }

  #settle(id: Message["id"], response: string | Error): void {
    this.#pending.get(id)?.(response);
    this.#pending.delete(id);
  }
}
