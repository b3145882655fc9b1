// An editor on `typefold lsp`, in front of a real TypeScript 7.
import { fileURLToPath, pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import type * as Lsp from "vscode-languageserver-protocol";
import { cli, createProject } from "../support/project.ts";
import {
  projectFiles,
  TestEditor,
  type Completion,
  type Edit,
  type ProjectChoice,
  type Shown,
} from "./editor.ts";
import { startLsp } from "./lsp-client.mjs";

type Server = Awaited<ReturnType<typeof startLsp>>;

export class LspEditor extends TestEditor {
  readonly server: Server;
  #version = 0;

  constructor(dir: string, server: Server) {
    super(dir);
    this.server = server;
  }

  uriOf = (name: string) => pathToFileURL(this.pathOf(name)).href;

  get #encoding() {
    return this.server.capabilities.positionEncoding === "utf-8"
      ? (["utf8", 1] as const)
      : (["utf16le", 2] as const);
  }

  #position(name: string, offset: number): Lsp.Position {
    const lines = this.text(name).slice(0, offset).split("\n");
    const [encoding, width] = this.#encoding;
    return { line: lines.length - 1, character: Buffer.byteLength(lines.at(-1)!, encoding) / width };
  }

  #offset(name: string, { line, character }: Lsp.Position) {
    const lines = this.text(name).split(/(?<=\n)/);
    const [encoding, width] = this.#encoding;
    const head = Buffer.from(lines[line] ?? "", encoding).toString(encoding, 0, character * width);
    return lines.slice(0, line).join("").length + head.length;
  }

  #editsIn = (file: string, edits: Lsp.TextEdit[] | null | undefined): Edit[] =>
    (edits ?? []).map(({ range, newText }) => ({
      file,
      start: this.#offset(file, range.start),
      end: this.#offset(file, range.end),
      text: newText,
    }));

  editsOf(edit: Lsp.WorkspaceEdit | null | undefined): Edit[] {
    const listed = (edit?.documentChanges ?? []).flatMap((each) =>
      "edits" in each ? [[each.textDocument.uri, each.edits as Lsp.TextEdit[]] as const] : [],
    );
    return [...Object.entries(edit?.changes ?? {}), ...listed].flatMap(([uri, edits]) =>
      this.#editsIn(fileURLToPath(uri), edits),
    );
  }

  async ask(method: string, name: string, rest: object = {}) {
    return this.server.request(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(await this.open(name)) },
      ...rest,
    });
  }

  at = (name: string, word: string) => ({ position: this.#position(name, this.offsetAfter(name, word)) });

  actions(
    name: string,
    range: Lsp.Range,
    context: Partial<Lsp.CodeActionContext> = {},
  ): Promise<Lsp.CodeAction[]> {
    return this.ask("codeAction", name, { range, context: { diagnostics: [], ...context } });
  }

  command = (command: string, ...args: unknown[]) =>
    this.server.request("workspace/executeCommand", { command, arguments: args });

  /** Tells the server what a client's file watcher would. */
  changedOnDisk(type: "created" | "changed" | "deleted", ...names: string[]) {
    const changes = names.map((name) => ({
      uri: this.uriOf(name),
      type: { created: 1, changed: 2, deleted: 3 }[type],
    }));
    return this.server.notify("workspace/didChangeWatchedFiles", { changes });
  }

  close(name: string) {
    this.forget(name);
    return this.server.notify("textDocument/didClose", { textDocument: { uri: this.uriOf(name) } });
  }

  protected didOpen(file: string, text: string) {
    const languageId = file.endsWith("x") ? "typescriptreact" : "typescript";
    return this.server.notify("textDocument/didOpen", {
      textDocument: { uri: this.uriOf(file), languageId, version: ++this.#version, text },
    });
  }

  protected willChange(file: string, edits: Edit[]) {
    const contentChanges = edits.map(({ start, end, text }) => ({
      range: { start: this.#position(file, start), end: this.#position(file, end) },
      text,
    }));
    return this.server.notify("textDocument/didChange", {
      textDocument: { uri: this.uriOf(file), version: ++this.#version },
      contentChanges,
    });
  }

  async diagnostics(name: string): Promise<Shown[]> {
    const items: Lsp.Diagnostic[] = (await this.ask("diagnostic", name)).items;
    return items.map((raw) => ({
      line: raw.range.start.line + 1,
      rule: raw.source === "typefold" ? String(raw.code) : `TS${raw.code}`,
      severity: (["error", "warning", "hint", "hint"] as const)[raw.severity! - 1]!,
      marked: this.text(name).slice(this.#offset(name, raw.range.start), this.#offset(name, raw.range.end)),
      isFaded: raw.tags?.includes(1) ?? false,
      raw,
    }));
  }

  async hover(name: string, word: string) {
    const markdown: string | undefined = (await this.ask("hover", name, this.at(name, word)))?.contents.value;
    return markdown?.replace(/^```.*|^ {4}/gm, "").trim();
  }

  async complete(name: string, word: string): Promise<Completion[]> {
    const items: Lsp.CompletionItem[] =
      (await this.ask("completion", name, this.at(name, word)))?.items ?? [];
    return items.map((raw) => ({ name: raw.label, source: raw.labelDetails?.description, raw }));
  }

  async accept(name: string, _word: string, { raw }: Completion) {
    const resolved = await this.server.request("completionItem/resolve", raw);
    await this.apply(this.#editsIn(name, resolved.additionalTextEdits));
  }

  async fixes(name: string, { raw }: Shown) {
    const actions = await this.actions(name, raw.range, { diagnostics: [raw], only: ["quickfix"] });
    return actions.map(({ title, edit }) => ({ title, edits: this.editsOf(edit) }));
  }

  async addAllImports(name: string) {
    const fixes = await this.fixes(name, (await this.diagnostics(name))[0]!);
    await this.apply(fixes.find(({ title }) => title === "Add all missing imports")!.edits);
  }

  async format(name: string) {
    const edits = await this.ask("formatting", name, { options: { tabSize: 4, insertSpaces: true } });
    await this.apply(this.#editsIn(name, edits));
  }

  async organizeImports(name: string) {
    const start = { line: 0, character: 0 };
    const [action] = await this.actions(name, { start, end: start }, { only: ["source.organizeImports"] });
    await this.apply(this.editsOf(action?.edit));
  }

  async rename(name: string, word: string, newName: string) {
    await this.apply(this.editsOf(await this.ask("rename", name, { ...this.at(name, word), newName })));
  }

  async renameFile(from: string, to: string) {
    const files = [{ oldUri: this.uriOf(from), newUri: this.uriOf(to) }];
    await this.apply(this.editsOf(await this.server.request("workspace/willRenameFiles", { files })));
  }

  problems() {
    return this.server
      .received("window/showMessage")
      .map(({ message }: { message: string }) => message)
      .join("\n");
  }
}

export interface LspChoice extends ProjectChoice {
  capabilities?: object;
  processId?: number;
  /** What the client answers to the server's requests, by method. */
  answers?: Record<string, (params: any) => unknown>;
}

/** The server is stopped when the test ends. */
export async function lspProject(
  typescript: "6.0" | "7.0" | "7.1",
  files: Record<string, string>,
  choice: LspChoice = {},
) {
  const cwd = createProject(projectFiles(files, choice), { typescript, name: "my app" });
  const args = [cli, "lsp", ...(choice.profile ? ["--profile", choice.profile] : [])];
  const server = await startLsp(process.execPath, args, { cwd, ...choice });
  onTestFinished(async () => void (await server.stop()));
  return new LspEditor(cwd, server);
}
