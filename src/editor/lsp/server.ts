// Runs `typefold lsp` on this process's standard streams, from the first message to the exit.
import * as Lsp from "vscode-languageserver-protocol";
import { findCompiler, installationAt, type Installation } from "../../compiler/installation.ts";
import { TypefoldError } from "../../source/errors.ts";
import { connectStreams } from "../../source/message-connection.ts";
import { toPosix } from "../../source/paths.ts";
import { describeFailure, type EditorChoice } from "../profile-config.ts";
import { Client } from "./client.ts";
import { fileOf } from "./documents.ts";
import { LspSession } from "./session.ts";

const TICK_MS = 1000;

function nativeCompiler(root: string): Installation {
  // In a monorepo, the root may have no compiler, while the package that typefold is installed in has.
  const installation =
    installationAt(root) ??
    installationAt(process.cwd()) ??
    installationAt(import.meta.dirname) ??
    findCompiler(root);
  if (installation.native) return installation;
  throw new TypefoldError(
    `typefold lsp needs TypeScript 7, but the project has ${installation.version}. With that version, name "typefold/editor" under "plugins" in tsconfig.json instead.`,
  );
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function asResponse(error: unknown): never {
  if (error instanceof Lsp.ResponseError) throw error;
  throw new Lsp.ResponseError(Lsp.LSPErrorCodes.RequestFailed, `typefold: ${describeFailure(error)}`);
}

/** Resolves to the exit status once the client has said goodbye or is gone. */
export async function serveLsp(choice: EditorChoice): Promise<number> {
  let session: LspSession | undefined;
  const connection = connectStreams(process.stdin, process.stdout, (body) => {
    const message = JSON.parse(body) as Lsp.NotificationMessage;
    session?.foresee(message);
    return message;
  });
  // A configuration file may print, and that would corrupt the messages.
  process.stdout.write = process.stderr.write.bind(process.stderr);
  const initialized = new Promise<void>((resolve) =>
    connection.onNotification("initialized", () => resolve()),
  );
  let started: Promise<LspSession> | undefined;
  let clientPid: number | undefined;
  let isShutDown = false;

  connection.onRequest("initialize", async (params: Lsp.InitializeParams): Promise<Lsp.InitializeResult> => {
    const uri = params.rootUri ?? params.workspaceFolders?.[0]?.uri;
    const root = (uri ? fileOf(uri) : toPosix(process.cwd())).replace(/(?<=[^:/])\/$/, "");
    const client = new Client(connection, params, initialized);
    // From inside a container, the client's process cannot be seen at all.
    if (params.processId && isRunning(params.processId)) clientPid = params.processId;
    const starting = (async () => LspSession.start(nativeCompiler(root), root, client, choice))().catch(
      asResponse,
    );
    started = starting.then((result) => (session = result.session));
    await started;
    return { capabilities: (await starting).capabilities, serverInfo: { name: "typefold" } };
  });
  connection.onRequest("shutdown", () => {
    isShutDown = true;
    return null;
  });
  connection.onRequest(async (method, params, token) => {
    if (!started) throw new Lsp.ResponseError(Lsp.ErrorCodes.ServerNotInitialized, "Send initialize first.");
    return (session ?? (await started)).onRequest(method, params, token).catch(asResponse);
  });
  connection.onNotification((method, params) => {
    if (session) session.onNotification(method, params);
    else started?.then((ready) => ready.onNotification(method, params)).catch(() => {});
  });
  await new Promise<void>((resolve) => {
    connection.onNotification("exit", () => resolve());
    // Messages that came before the end of the input are still waiting for their turn.
    connection.onClose(() => setTimeout(resolve, 50));
    setInterval(() => (clientPid && !isRunning(clientPid) ? resolve() : session?.tick()), TICK_MS).unref();
    connection.listen();
  });
  session?.stop();
  return isShutDown ? 0 : 1;
}
