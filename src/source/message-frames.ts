// Frames JSON-RPC messages as the Language Server Protocol does, with a `Content-Length` header before each.

const HEADER_END = "\r\n\r\n";

export const framed = (body: string): string =>
  `Content-Length: ${Buffer.byteLength(body)}${HEADER_END}${body}`;

/** Cuts a stream of bytes into the bodies of its messages. */
export class MessageSplitter {
  #chunks: Buffer[] = [];
  /** The bytes that the message in `#chunks` still lacks, if its header has come. */
  #lacking = 0;

  /** Returns the bodies that this chunk completes. A header that gives no length has an empty one. */
  push(chunk: Buffer): string[] {
    this.#chunks.push(chunk);
    this.#lacking -= chunk.length;
    if (this.#lacking > 0) return [];
    let rest = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    const bodies: string[] = [];
    for (let at = rest.indexOf(HEADER_END); at >= 0; at = rest.indexOf(HEADER_END)) {
      const start = at + HEADER_END.length;
      const end = start + Number(/Content-Length:\s*(\d+)/i.exec(rest.toString("latin1", 0, at))?.[1] ?? 0);
      this.#lacking = end - rest.length;
      if (this.#lacking > 0) break;
      bodies.push(rest.toString("utf8", start, end));
      rest = rest.subarray(end);
    }
    this.#chunks = rest.length > 0 ? [rest] : [];
    return bodies;
  }
}
