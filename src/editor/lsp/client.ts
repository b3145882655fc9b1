// Speaks to the editor: tells what it supports, shows it problems, and passes on what the compiler asks of it.
import type { MessageConnection } from "vscode-jsonrpc";
import * as Lsp from "vscode-languageserver-protocol";
import type { AutoImportPreferences } from "../auto-imports.ts";
import { describeFailure } from "../profile-config.ts";

/** The parts of an editor's TypeScript settings that typefold follows. */
interface TypeScriptSettings {
  suggest?: { autoImports?: boolean };
  preferences?: AutoImportPreferences;
}

/** At its default level, the compiler writes and sends some nine log messages for each keystroke. */
const LOG_WARNINGS = 4;

export class Client {
  readonly pullsDiagnostics: boolean;
  readonly watchesFiles: boolean;
  /** What the compiler is told about the client. */
  readonly initializeParams: Lsp.InitializeParams;
  readonly capabilities: Lsp.ClientCapabilities;
  readonly #connection: MessageConnection;
  readonly #initialized: Promise<void>;
  readonly #shown = new Set<string>();
  #settings: (TypeScriptSettings | null | undefined)[] = [];

  /** Nothing may be asked of a client before it is `initialized`. */
  constructor(connection: MessageConnection, params: Lsp.InitializeParams, initialized: Promise<void>) {
    const { textDocument, workspace } = (this.capabilities = params.capabilities ?? {});
    this.#connection = connection;
    this.#initialized = initialized;
    this.pullsDiagnostics = textDocument?.diagnostic !== undefined;
    this.watchesFiles = workspace?.didChangeWatchedFiles?.dynamicRegistration === true;
    // An edit that arrived later, through a resolve request, would go unchecked.
    const { resolveSupport: _resolves, ...codeAction } = textDocument?.codeAction ?? {};
    const diagnostic = { ...textDocument?.publishDiagnostics, ...textDocument?.diagnostic };
    const capabilities = {
      ...this.capabilities,
      textDocument: { ...textDocument, codeAction, diagnostic },
      workspace: { ...workspace, diagnostics: { refreshSupport: true } },
    };
    const initializationOptions: unknown = { logVerbosity: LOG_WARNINGS, ...params.initializationOptions };
    this.initializeParams = { ...params, capabilities, initializationOptions };
  }

  /** Undefined if the user has switched auto-imports off. */
  get autoImportPreferences(): AutoImportPreferences | undefined {
    const isOn = this.#settings.map((each) => each?.suggest?.autoImports).find((each) => each !== undefined);
    const preferences = this.#settings.toReversed().map((each) => each?.preferences);
    return isOn === false ? undefined : (Object.assign({}, ...preferences) as AutoImportPreferences);
  }

  /** Takes the sections "js/ts" and "typescript", the first of which wins. */
  noteSettings(sections: readonly unknown[]): void {
    this.#settings = sections.slice(0, 2) as TypeScriptSettings[];
  }

  async request<Result>(method: string, params?: unknown): Promise<Result> {
    await this.#initialized;
    return this.#connection.sendRequest<Result>(method, ...(params === undefined ? [] : [params]));
  }

  /** For a request whose answer does not matter. A client may refuse it, or be gone. */
  tell(method: string, params?: unknown): void {
    this.request(method, params).catch(() => {});
  }

  notify(method: string, params: unknown): void {
    this.#initialized.then(() => this.#connection.sendNotification(method, params)).catch(() => {});
  }

  log(message: string): void {
    this.notify("window/logMessage", { type: Lsp.MessageType.Info, message: `typefold: ${message}` });
  }

  /** Shows each problem once, until `forgetProblems`. */
  showProblem(error: unknown, outcome: string): void {
    const message = `typefold: ${describeFailure(error)}\n${outcome}`;
    if (!this.#shown.has(message))
      this.notify("window/showMessage", { type: Lsp.MessageType.Error, message });
    this.#shown.add(message);
  }

  forgetProblems(): void {
    this.#shown.clear();
  }
}
