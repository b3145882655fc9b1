// Runs TypeScript 7's own language server, `tsc --lsp`, as a child process.
import { spawn } from "node:child_process";
import { CancellationToken, type MessageConnection } from "vscode-jsonrpc/node";
import type { InitializeParams, InitializeResult } from "vscode-languageserver-protocol";
import { TypefoldError } from "../../source/errors.ts";
import { connectStreams, parseExceptResult, type JsonText } from "../../source/message-connection.ts";
import { executableOf, type Installation } from "../installation.ts";
import { untilInterrupted } from "./interrupt.ts";

/** Takes what the server sends of its own accord. */
export interface ServerListener {
  onRequest(method: string, params: unknown): unknown;
  onNotification(method: string, params: unknown): void;
  /** Is not called after `stop`. */
  onDeath(reason: string): void;
}

export class LanguageServerProcess {
  readonly initialized: Promise<InitializeResult>;
  readonly #connection: MessageConnection;
  readonly #kill: () => void;
  /** Why it is no longer running. */
  #end: string | undefined;

  constructor(installation: Installation, cwd: string, params: InitializeParams, listener: ServerListener) {
    const child = spawn(executableOf(installation), ["--lsp", "--stdio"], {
      cwd,
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.#kill = untilInterrupted(() => child.kill("SIGKILL"));
    this.#connection = connectStreams(child.stdout, child.stdin, parseExceptResult);
    this.#connection.onRequest((method, params) => listener.onRequest(method, params));
    this.#connection.onNotification((method, params) => listener.onNotification(method, params));
    this.#connection.listen();
    const die = (how: string): void => {
      if (!this.isRunning) return;
      this.stop(`The language server of TypeScript ${installation.version} ${how}.`);
      listener.onDeath(this.#end!);
    };
    child.once("error", (error) => die(`could not start: ${error.message}`));
    child.once("exit", (status, signal) => die(`stopped unexpectedly (${signal ?? `status ${status}`})`));
    this.#connection.onClose(() => die("stopped unexpectedly"));
    this.initialized = this.request("initialize", { ...params, processId: process.pid }).then(
      ({ text }) => JSON.parse(text) as InitializeResult,
    );
    // A failure is heard by whoever awaits `initialized`.
    this.initialized.then(() => this.notify("initialized", {})).catch(() => {});
  }

  get isRunning(): boolean {
    return this.#end === undefined;
  }

  async request(method: string, params: unknown, token = CancellationToken.None): Promise<JsonText> {
    try {
      const args = params === undefined ? [token] : [params, token];
      return await this.#connection.sendRequest<JsonText>(method, ...args);
    } catch (error) {
      throw this.#end === undefined ? error : new TypefoldError(this.#end);
    }
  }

  notify(method: string, params: unknown): void {
    if (this.isRunning)
      void this.#connection.sendNotification(method, ...(params === undefined ? [] : [params]));
  }

  /** It holds nothing worth a polite shutdown. */
  stop(reason = "The compiler's language server was stopped."): void {
    this.#end ??= reason;
    this.#connection.dispose();
    this.#kill();
  }
}
