// Holds each file's text as the user wrote it: the client's buffer, or else what the disk has.
import { fileURLToPath, pathToFileURL } from "node:url";
import type * as Lsp from "vscode-languageserver-protocol";
import { TypefoldError } from "../../source/errors.ts";
import { toPosix } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import { readText } from "../../source/text-file.ts";
import { Positions, type PositionEncoding } from "./positions.ts";

/** A document that is no file, such as an untitled one, goes by its URI. */
export const fileOf: (uri: string) => string = remembered((uri: string) => {
  try {
    return toPosix(fileURLToPath(uri));
  } catch {
    return uri;
  }
});

/** Half of a surrogate pair makes the compiler drop a message, or crash. */
export const wellFormed = (text: string): string => text.replace(/\p{Surrogate}/gu, "\uFFFD");

function readFromDisk(file: string): string | undefined {
  try {
    return readText(file);
  } catch (error) {
    // The compiler says so if it needs a file that cannot be read.
    if (error instanceof TypefoldError) return undefined;
    throw error;
  }
}

export class Documents {
  readonly encoding: PositionEncoding;
  readonly opened: Map<string, Lsp.TextDocumentItem> = new Map();
  /** Counts the changes that the client has made. */
  edits = 0;
  readonly #disk = new Map<string, string | undefined>();
  readonly #positions = new Map<string, [text: string, positions: Positions]>();

  constructor(encoding: PositionEncoding) {
    this.encoding = encoding;
  }

  readonly textOf = (file: string): string | undefined => {
    const open = this.opened.get(file);
    if (open) return open.text;
    if (!this.#disk.has(file)) this.#disk.set(file, readFromDisk(file));
    return this.#disk.get(file);
  };

  /** Undefined if nothing has read the file yet. */
  knownTextOf(file: string): string | undefined {
    return this.opened.get(file)?.text ?? this.#disk.get(file);
  }

  get filesRead(): Iterable<string> {
    return this.#disk.keys();
  }

  uriOf(file: string): string {
    return this.opened.get(file)?.uri ?? pathToFileURL(file).href;
  }

  positionsIn(file: string): Positions {
    const text = this.textOf(file) ?? "";
    if (this.#positions.get(file)?.[0] !== text)
      this.#positions.set(file, [text, new Positions(text, this.encoding)]);
    return this.#positions.get(file)![1];
  }

  open(document: Lsp.TextDocumentItem): void {
    this.opened.set(fileOf(document.uri), { ...document, text: wellFormed(document.text) });
  }

  change({ textDocument: { uri, version }, contentChanges }: Lsp.DidChangeTextDocumentParams): void {
    const file = fileOf(uri);
    const open = this.opened.get(file);
    if (!open) return;
    open.version = version;
    this.edits++;
    for (const change of contentChanges) open.text = wellFormed(this.positionsIn(file).textAfter(change));
  }

  /** Makes the next use read the disk again: for one file, or for all. */
  forgetDisk(file?: string): void {
    for (const cache of [this.#disk, this.#positions]) {
      if (file === undefined) cache.clear();
      else cache.delete(file);
    }
  }
}
