// Starts the process of a TypeScript 7 server, and connects to it.
import { spawn } from "node:child_process";
import { executableOf } from "../installation.ts";
import { JsonRpc, type AnswerRequest } from "./json-rpc.ts";
import type { SessionRequest } from "./session.ts";
import { Supervisor } from "./supervisor.ts";

export function startServerProcess(
  { installation, discardsPrograms }: Pick<SessionRequest, "installation" | "discardsPrograms">,
  args: readonly string[],
  answer: AnswerRequest,
): { connection: JsonRpc; supervisor: Supervisor } {
  // Usually the server is short-lived, and keeps most of what it allocates, so frequent collections gain little.
  const env = discardsPrograms ? process.env : { GOGC: "200", ...process.env };
  const child = spawn(executableOf(installation), ["--api", "--async", ...args], {
    env,
    stdio: ["pipe", "pipe", "inherit"],
    windowsHide: true,
  });
  return {
    supervisor: new Supervisor(installation.version, child),
    connection: new JsonRpc(child.stdout, child.stdin, answer),
  };
}
