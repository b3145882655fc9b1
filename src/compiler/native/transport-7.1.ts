// Carries requests to a TypeScript 7.1 server, also those of its client, and answers its questions about files.
import type * as Client from "typescript/async";
import { isFile } from "../../source/text-file.ts";
import { executableOf } from "../installation.ts";
import type { Ask } from "./globals.ts";
import { startServerProcess } from "./server.ts";
import type { SessionRequest } from "./session.ts";
import type { Supervisor } from "./supervisor.ts";

type Transport = Extract<Client.APIOptions, { transport: unknown }>["transport"];

const swapCase = (text: string): string =>
  text.replace(/[a-z]/gi, (letter) => (letter < "a" ? letter.toLowerCase() : letter.toUpperCase()));

/** The sizes are only for the client's own timing, which is off. */
const response = <Value>(value: Value) => ({ value, bytesSent: 0, bytesReceived: 0 });

export function startTransport(request: SessionRequest): {
  ask: Ask;
  /** For a client that joins in: what it gets for "createSnapshot" is a snapshot that exists already. */
  transportTo(snapshot: object): Transport;
  supervisor: Supervisor;
} {
  const { installation, cwd, readFile, callbacks, runExternalCode } = request;
  const served = ["readFile", ...Object.keys(callbacks), "writeFile:noop", "removeFile:noop"];
  if (callbacks.fileExists) served.push("stat:fakeStat");
  const isCaseSensitive = process.platform !== "win32" && !isFile(swapCase(executableOf(installation)));
  const args = [
    "--cwd",
    cwd,
    `--useCaseSensitiveFileNames=${isCaseSensitive}`,
    `--callbacks=${served.join()}`,
    ...(runExternalCode ? ["--runExternalCode"] : []),
  ];
  const answers = { ...callbacks, readFile };
  const { connection, supervisor } = startServerProcess(request, args, (method, file) => {
    const value = answers[method as keyof typeof answers]!(file as string);
    return value === undefined
      ? { kind: "useOS" }
      : value === null
        ? { kind: "missing" }
        : { kind: "value", value };
  });
  const transportTo = (snapshot: object): Transport => ({
    request: async (method, params) =>
      response(
        method === "createSnapshot"
          ? JSON.stringify(snapshot)
          : await connection.requestText(method, params || "null"),
      ),
    async requestBinary(method, params) {
      const text = await connection.requestText(method, Buffer.from(params).toString());
      const answer = JSON.parse(text) as { data: string } | null;
      return response(new Uint8Array(Buffer.from(answer?.data ?? "", "base64")));
    },
    close: supervisor.kill,
  });
  const ask: Ask = (method, params) => supervisor.ask(connection.request(method, params ?? null));
  return { ask, transportTo, supervisor };
}
