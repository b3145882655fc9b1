// Carries the requests of TypeScript 7.1's client to a server, and answers that server's questions about files.
import type * as Client from "typescript/async";
import { isFile } from "../../source/text-file.ts";
import { executableOf } from "../installation.ts";
import { startServerProcess } from "./server.ts";
import type { SessionRequest } from "./session.ts";
import type { Supervisor } from "./supervisor.ts";

type Transport = Extract<Client.APIOptions, { transport: unknown }>["transport"];

const swapCase = (text: string): string =>
  text.replace(/[a-z]/gi, (letter) => (letter < "a" ? letter.toLowerCase() : letter.toUpperCase()));

/** The sizes are only for the client's own timing, which is off. */
const response = <Value>(value: Value) => ({ value, bytesSent: 0, bytesReceived: 0 });

export function startTransport(request: SessionRequest): {
  transport: Transport;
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
  const transport: Transport = {
    request: async (method, params) => response(await connection.requestText(method, params || "null")),
    async requestBinary(method, params) {
      const text = await connection.requestText(method, Buffer.from(params).toString());
      const answer = JSON.parse(text) as { data: string } | null;
      return response(new Uint8Array(Buffer.from(answer?.data ?? "", "base64")));
    },
    close: supervisor.kill,
  };
  return { transport, supervisor };
}
