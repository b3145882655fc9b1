// JSON-RPC over a pair of streams. The server asks for every file that it reads, and the client that
// comes with it spends several turns of the event loop on each, which costs more than checking them.
import type { Readable, Writable } from "node:stream";

interface Message {
  id?: number | string;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { message: string };
}

export type AnswerRequest = (method: string, params: unknown) => unknown;

const HEADER_END = "\r\n\r\n";
/** A response that starts like this is handed on without being parsed. */
const RESULT_START = /^\{"jsonrpc":"2\.0","id":(\d+),"result":/;

export class JsonRpc {
  readonly #output: Writable;
  readonly #answer: AnswerRequest;
  readonly #pending = new Map<Message["id"], (response: string | Error) => void>();
  #lastId = 0;
  #chunks: Buffer[] = [];
  /** The bytes that the message in `#chunks` still lacks, if its header has come. */
  #lacking = 0;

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
    this.#output.write(`Content-Length: ${Buffer.byteLength(body)}${HEADER_END}${body}`);
  }

  #receive(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#lacking -= chunk.length;
    if (this.#lacking > 0) return;
    let rest = Buffer.concat(this.#chunks);
    this.#output.cork();
    for (let at = rest.indexOf(HEADER_END); at >= 0; at = rest.indexOf(HEADER_END)) {
      const start = at + HEADER_END.length;
      const end = start + Number(/Content-Length: (\d+)/.exec(rest.toString("latin1", 0, at))?.[1]);
      this.#lacking = end - rest.length;
      if (this.#lacking > 0) break;
      this.#handle(rest.toString("utf8", start, end));
      rest = rest.subarray(end);
    }
    this.#output.uncork();
    this.#chunks = [rest];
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
