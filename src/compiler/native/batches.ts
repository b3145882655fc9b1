// Sends the requests that are made together to a TypeScript 7.1 server as one. The server answers them in order.
import { TypefoldError } from "../../source/errors.ts";
import type { Ask } from "./globals.ts";

interface BatchResponse {
  responses: { result?: unknown; error?: string }[];
  /** A large answer comes in pages. */
  continuationToken?: string;
}

interface Waiting {
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** `shared` are the parameters that every request has. */
export function inBatches(ask: Ask, shared: object): Ask {
  const requests: { method: string; params: object }[] = [];
  const waiting: Waiting[] = [];

  async function send(batch: readonly Waiting[]): Promise<void> {
    let page = await ask<BatchResponse>("batchRequests", { requests: requests.splice(0) });
    let { responses } = page;
    while (page.continuationToken) {
      page = await ask("batchRequests", { requests: [], continuationToken: page.continuationToken });
      responses = responses.concat(page.responses);
    }
    batch.forEach(({ resolve, reject }, index) => {
      const { result, error } = responses[index]!;
      if (error === undefined) resolve(result);
      else reject(new TypefoldError(`TypeScript failed: ${error}`));
    });
  }

  function flush(): void {
    const batch = waiting.splice(0);
    send(batch).catch((error: unknown) => batch.forEach(({ reject }) => reject(error)));
  }

  return <Result>(method: string, params?: object) =>
    new Promise<Result>((resolve, reject) => {
      if (requests.push({ method, params: Object.assign(params ?? {}, shared) }) === 1) setImmediate(flush);
      waiting.push({ resolve, reject });
    });
}
