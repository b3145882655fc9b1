// JSON-RPC over a pair of streams. The server asks for every file that it reads, and the client that
// comes with 7.0 spends several turns of the event loop on each, which costs more than checking them.
import type { Readable, Writable } from "node:stream";

interface Message {
  id?: number | string;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { message: string };
}

const HEADER_END = "\r\n\r\n";

export class JsonRpc {
  readonly #output: Writable;
  readonly #answer: (method: string, params: unknown) => unknown;
  readonly #pending = new Map<Message["id"], (response: Message) => void>();
  #lastId = 0;
  #chunks: Buffer[] = [];
  /** The bytes that the message in `#chunks` still lacks, if its header has come. */
  #lacking = 0;

  /** `answer` serves the other side's requests. */
  constructor(input: Readable, output: Writable, answer: (method: string, params: unknown) => unknown) {
    this.#output = output;
    this.#answer = answer;
    input.on("data", (chunk: Buffer) => this.#receive(chunk));
  }

  async request<Result>(method: string, params: unknown): Promise<Result> {
    const id = ++this.#lastId;
    const { result, error } = await new Promise<Message>((resolve) => {
      this.#pending.set(id, resolve);
      this.#send({ id, method, params });
    });
    if (error) throw new Error(error.message);
    return result as Result;
  }

  #send(message: Message): void {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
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
      this.#handle(JSON.parse(rest.toString("utf8", start, end)) as Message);
      rest = rest.subarray(end);
    }
    this.#output.uncork();
    this.#chunks = [rest];
  }

  #handle(message: Message): void {
    const { id, method, params } = message;
    if (id === undefined) return;
    if (method !== undefined) return this.#send({ id, result: this.#answer(method, params) });
    this.#pending.get(id)?.(message);
    this.#pending.delete(id);
  }
}
