// Knows the text of each document that is open in one `tsc --lsp` process, and gives that process a head start.
//
// Folding moves nothing, so an edit in active code is the same edit in the folded text. A keystroke and the request
// after it are therefore passed on as they arrive, and typefold folds while the compiler works. The answer is used
// only if `setText` then finds nothing to correct.
import { CancellationTokenSource, type CancellationToken } from "vscode-jsonrpc";
import type * as Lsp from "vscode-languageserver-protocol";
import type { LanguageServerProcess } from "../../compiler/native/language-server.ts";
import type { JsonText } from "../../source/message-connection.ts";
import { wellFormed, type Documents } from "./documents.ts";
import { Positions } from "./positions.ts";

type Change = Lsp.TextDocumentContentChangeEvent;

interface MirroredDocument {
  uri: string;
  text: string;
  /** Passed on since it had that text. */
  changes: Change[];
  /** The last changes gave another text than folding did, as typing in inactive code does. */
  wasCorrected: boolean;
}

interface EarlyRequest {
  key: string;
  answer: Promise<JsonText>;
  source: CancellationTokenSource;
}

const keyOf = (method: string, params: unknown): string => method + JSON.stringify(params);

function languageIdOf(file: string): string {
  if (file.endsWith(".json")) return "json";
  return `${/\.[cm]?tsx?$/.test(file) ? "typescript" : "javascript"}${file.endsWith("x") ? "react" : ""}`;
}

export class Mirror {
  readonly server: LanguageServerProcess;
  readonly #documents: Documents;
  readonly #open = new Map<string, MirroredDocument>();
  #version = 0;
  #early: EarlyRequest | undefined;

  constructor(server: LanguageServerProcess, documents: Documents) {
    this.server = server;
    this.#documents = documents;
  }

  get files(): Iterable<string> {
    return this.#open.keys();
  }

  has(file: string): boolean {
    return this.#open.has(file);
  }

  /** Without a text, the file is closed, and the compiler reads the disk. */
  setText(file: string, text: string | undefined): void {
    const open = this.#open.get(file);
    const uri = open?.uri ?? this.#documents.uriOf(file);
    if (text === undefined) {
      if (this.#open.delete(file)) this.notify("textDocument/didClose", { textDocument: { uri } });
    } else if (open) {
      const isRight = this.#textOf(open) === text;
      if (open.changes.length > 0) open.wasCorrected = !isRight;
      Object.assign(open, { text, changes: [] });
      if (!isRight) this.#change(uri, [{ text }]);
    } else {
      const languageId = this.#documents.opened.get(file)?.languageId ?? languageIdOf(file);
      this.#open.set(file, { uri, text, changes: [], wasCorrected: false });
      this.notify("textDocument/didOpen", {
        textDocument: { uri, languageId, version: ++this.#version, text },
      });
    }
  }

  /** Passes on the client's changes unchecked. Call `setText` before any answer is used. */
  changeEarly(file: string, changes: Change[]): void {
    const open = this.#open.get(file);
    if (!open) return;
    open.changes = open.changes.concat(changes);
    this.#change(open.uri, changes);
  }

  /** After a keystroke, asks what `request` is expected to ask in a moment. */
  requestEarly(file: string, method: string, params: unknown): void {
    const open = this.#open.get(file);
    if (this.#early || !open?.changes.length || open.wasCorrected) return;
    const source = new CancellationTokenSource();
    const answer = this.server.request(method, params, source.token);
    // A failure is heard by whoever takes the answer.
    answer.catch(() => {});
    this.#early = { key: keyOf(method, params), answer, source };
  }

  async request(method: string, params: unknown, token?: CancellationToken): Promise<JsonText> {
    const early = this.#early;
    if (early?.key !== keyOf(method, params)) return this.server.request(method, params, token);
    this.#early = undefined;
    const listener = token?.onCancellationRequested(() => early.source.cancel());
    return early.answer.finally(() => listener?.dispose());
  }

  /** Any news may change an answer, so an early one is dropped. */
  notify(method: string, params: unknown): void {
    this.#early?.source.cancel();
    this.#early = undefined;
    this.server.notify(method, params);
  }

  #change(uri: string, contentChanges: Change[]): void {
    this.notify("textDocument/didChange", {
      textDocument: { uri, version: ++this.#version },
      contentChanges,
    });
  }

  /** Undefined after a change that the compiler may take otherwise, such as one at a place that does not exist. */
  #textOf({ text, changes }: MirroredDocument): string | undefined {
    for (const change of changes) {
      const positions = new Positions(text, this.#documents.encoding);
      const range = "range" in change && change.range;
      if ((range && !positions.has(range)) || wellFormed(change.text) !== change.text) return undefined;
      text = positions.textAfter(change);
    }
    return text;
  }
}
