// Serves one client: routes each of its messages to a handler, or to the compiler as it is.
import fs from "node:fs";
import { CancellationToken, type NotificationMessage } from "vscode-jsonrpc";
import * as Lsp from "vscode-languageserver-protocol";
import type { Installation } from "../../compiler/installation.ts";
import type { EditorChoice } from "../profile-config.ts";
import type { Client } from "./client.ts";
import { codeActions, format } from "./code-actions.ts";
import { COMMANDS, PROFILES_CHANGED } from "./commands.ts";
import { CompletionLists } from "./completion-lists.ts";
import { complete, hover, resolveCompletion } from "./completions.ts";
import { diagnosticsOf } from "./diagnostics.ts";
import { Documents, fileOf } from "./documents.ts";
import { FolderWatcher } from "./folder-watcher.ts";
import type { DocumentHandler } from "./handler.ts";
import { ServerLauncher } from "./launcher.ts";
import { DiagnosticsPublisher } from "./publisher.ts";
import { prepareRename, rename, renameFiles } from "./rename.ts";
import { LspViews } from "./views.ts";
import { Workspace } from "./workspace.ts";

const READERS: Record<string, DocumentHandler<never, unknown>> = {
  "textDocument/hover": hover,
  "textDocument/completion": complete,
  "completionItem/resolve": resolveCompletion,
  "textDocument/prepareRename": prepareRename,
};

/** Their edits are right only for the text that they were made for. */
const EDITORS: Record<string, DocumentHandler<never, unknown>> = {
  "textDocument/formatting": format,
  "textDocument/rangeFormatting": format,
  "textDocument/rangesFormatting": format,
  "textDocument/onTypeFormatting": format,
  "textDocument/codeAction": codeActions,
  "textDocument/rename": rename,
};

/** The document that a request is about. */
function subjectOf(params: unknown): string | undefined {
  const { textDocument, item, data } = (params ?? {}) as Record<string, Record<string, unknown> | undefined>;
  const uri = textDocument?.["uri"] ?? item?.["uri"] ?? data?.["uri"];
  const file = typeof uri === "string" ? fileOf(uri) : data?.["fileName"];
  return typeof file === "string" ? file : undefined;
}

export class LspSession {
  readonly #client: Client;
  readonly #workspace: Workspace;
  readonly #views: LspViews;
  readonly #completionLists = new CompletionLists();
  readonly #publisher: DiagnosticsPublisher;
  readonly #watcher: FolderWatcher | undefined;
  /** Tells whether the watcher knows of every project. */
  #watched = "";

  static async start(
    installation: Installation,
    root: string,
    client: Client,
    choice: EditorChoice,
  ): Promise<{ session: LspSession; capabilities: Lsp.ServerCapabilities }> {
    const launcher = new ServerLauncher(installation, root, client);
    const running = launcher.start(true);
    const { diagnosticProvider, ...theirs } = (await running.initialized).capabilities;
    const documents = new Documents(theirs.positionEncoding === "utf-8" ? "utf-8" : "utf-16");
    const workspace = new Workspace(installation, root, documents, choice);
    const session = new LspSession(client, new LspViews(workspace, launcher, running));
    launcher.onRefresh = () => session.#publisher.refresh();
    const commands = [...(theirs.executeCommandProvider?.commands ?? []), ...Object.keys(COMMANDS)];
    const capabilities = {
      ...theirs,
      ...(client.pullsDiagnostics && { diagnosticProvider }),
      executeCommandProvider: { commands },
    };
    return { session, capabilities };
  }

  private constructor(client: Client, views: LspViews) {
    const { workspace } = views;
    this.#client = client;
    this.#views = views;
    this.#workspace = workspace;
    this.#publisher = new DiagnosticsPublisher(client, workspace.documents, (file) =>
      workspace.retrying(() => this.#diagnose(file)),
    );
    workspace.listener = {
      onTextChanged: (file) => views.all.forEach((view) => view.markChanged(file)),
      onConfigChange: () => client.forgetProblems(),
      onReload: () => this.#afterReload(),
      onProblem: (error, outcome = "Until that is mended, you see plain TypeScript.") =>
        client.showProblem(error, outcome),
    };
    workspace.configAt(workspace.root);
    if (client.watchesFiles) {
      const registerOptions = { watchers: [{ globPattern: "**/*" }] };
      const method = "workspace/didChangeWatchedFiles";
      client.tell("client/registerCapability", {
        registrations: [{ id: "typefold", method, registerOptions }],
      });
    } else {
      this.#watcher = new FolderWatcher(
        (paths) => this.#filesChanged(paths.map((file) => this.#eventFor(file))),
        (code) =>
          client.showProblem(`A folder cannot be watched (${code}).`, "Changes on disk may go unnoticed."),
      );
    }
  }

  /** Call it about once a second. */
  tick(): void {
    this.#workspace.refresh();
    this.#views.stopIdle();
  }

  stop(): void {
    for (const view of this.#views.all) view.stop();
    this.#workspace.projects.close();
  }

  /** Sees each message of the client's before it waits for its turn. Only speed depends on it. */
  foresee(message: NotificationMessage): void {
    this.#views.foresee(message);
  }

  onRequest(method: string, params: unknown, token: CancellationToken): Promise<unknown> {
    this.#workspace.refresh();
    const { edits } = this.#workspace.documents;
    return this.#workspace.retrying(() => this.#answer(method, params, token, edits));
  }

  /** `edits` is the count of the client's changes when it asked. */
  async #answer(method: string, params: unknown, token: CancellationToken, edits: number): Promise<unknown> {
    const [workspace, views, client] = [this.#workspace, this.#views, this.#client];
    if (method === "workspace/willRenameFiles")
      return this.#unlessEdited(edits, () => renameFiles(views, params as Lsp.RenameFilesParams, token));
    if (method === "workspace/executeCommand") {
      const { command, arguments: [argument] = [] } = params as Lsp.ExecuteCommandParams;
      if (Object.hasOwn(COMMANDS, command))
        return (await COMMANDS[command]!(workspace, client, argument)) ?? null;
    }
    const completionLists = this.#completionLists;
    const file =
      subjectOf(params) ?? (params ? completionLists.find(params as Lsp.CompletionItem)?.file : undefined);
    // The item of a symbol is complete as it is.
    if (file === undefined)
      return method === "completionItem/resolve" ? params : views.main.requestText(method, params, token);
    if (method === "textDocument/diagnostic")
      return { kind: "full", items: await this.#diagnose(file, token) };
    const serve = async (handler?: DocumentHandler<never, unknown>): Promise<unknown> => {
      const served = await views.serve(file);
      if (!handler) return served.view.requestText(method, params, token);
      const forward = <Result>(own = params): Promise<Result> => served.view.request(method, own, token);
      return handler({ ...served, params: params as never, token, views, client, completionLists, forward });
    };
    return Object.hasOwn(EDITORS, method)
      ? this.#unlessEdited(edits, () => serve(EDITORS[method]))
      : serve(Object.hasOwn(READERS, method) ? READERS[method] : undefined);
  }

  onNotification(method: string, params: unknown): void {
    const workspace = this.#workspace;
    const { textDocument } = (params ?? {}) as Lsp.DidOpenTextDocumentParams;
    switch (method) {
      case "textDocument/didOpen":
        workspace.open(textDocument);
        return this.#publisher.afterEdit(fileOf(textDocument.uri));
      case "textDocument/didChange":
        workspace.change(params as Lsp.DidChangeTextDocumentParams);
        return this.#publisher.afterEdit(fileOf(textDocument.uri));
      case "textDocument/didClose":
        workspace.close(textDocument.uri);
        this.#publisher.afterClose(textDocument.uri);
        return this.#publisher.refresh();
      // The compiler would take the folded text for what the disk now holds.
      case "textDocument/didSave":
        return this.#filesChanged([{ uri: textDocument.uri, type: Lsp.FileChangeType.Changed }]);
      case "workspace/didChangeWatchedFiles":
        return this.#filesChanged((params as Lsp.DidChangeWatchedFilesParams).changes);
      case "workspace/didChangeConfiguration": {
        const settings = (params as { settings?: Record<string, unknown> | null }).settings;
        if (settings) this.#client.noteSettings([settings["js/ts"], settings["typescript"]]);
      }
    }
    for (const view of this.#views.all) view.notify(method, params);
  }

  /** An answer for text that has changed meanwhile is worked out again. */
  async #diagnose(file: string, token = CancellationToken.None): Promise<Lsp.Diagnostic[]> {
    for (;;) {
      const { revision } = this.#workspace;
      const served = await this.#views.serve(file);
      this.#watchNewFolders();
      try {
        const diagnostics = await diagnosticsOf(this.#views, served, token);
        if (revision === this.#workspace.revision) return diagnostics;
      } catch (error) {
        if (revision === this.#workspace.revision) throw error;
      }
      if (token.isCancellationRequested)
        throw new Lsp.ResponseError(Lsp.LSPErrorCodes.RequestCancelled, "The request was cancelled.");
    }
  }

  /** A change that the client did not make, such as one on disk, only calls for another try. */
  async #unlessEdited<Result>(edits: number, answer: () => Promise<Result>): Promise<Result> {
    const { documents } = this.#workspace;
    for (;;) {
      const { revision } = this.#workspace;
      const result = await answer();
      if (edits !== documents.edits)
        throw new Lsp.ResponseError(Lsp.LSPErrorCodes.ContentModified, "A document changed meanwhile.");
      if (revision === this.#workspace.revision) return result;
    }
  }

  #watchNewFolders(): void {
    const { projects, loadedAt } = this.#workspace;
    const state = `${loadedAt} ${projects.active.size}`;
    if (state !== this.#watched) this.#watcher?.watch(this.#workspace.folders);
    this.#watched = state;
  }

  #eventFor(file: string): Lsp.FileEvent {
    const { Created, Changed, Deleted } = Lsp.FileChangeType;
    const type = fs.existsSync(file) ? (this.#workspace.isLoaded(file) ? Changed : Created) : Deleted;
    return { uri: this.#workspace.documents.uriOf(file), type };
  }

  #filesChanged(changes: Lsp.FileEvent[]): void {
    const { revision } = this.#workspace;
    for (const view of this.#views.all) view.notify("workspace/didChangeWatchedFiles", { changes });
    this.#workspace.noteOnDisk(changes.map(({ uri }) => fileOf(uri)));
    if (revision !== this.#workspace.revision) this.#publisher.refresh();
  }

  #afterReload(): void {
    const client = this.#client;
    for (const view of this.#views.all) view.markChanged();
    if ((client.capabilities.experimental as { typefold?: unknown } | undefined)?.typefold)
      client.notify(PROFILES_CHANGED, {});
    this.#publisher.refresh();
  }
}
