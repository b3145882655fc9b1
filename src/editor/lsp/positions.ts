// Converts between typefold's offsets and the protocol's positions, in either encoding.
import type * as Lsp from "vscode-languageserver-protocol";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { TextEdit } from "../../rules/fix.ts";
import type { Range } from "../../source/lines.ts";
import type { FoldedText } from "../folded-text.ts";

export type PositionEncoding = "utf-8" | "utf-16";

export class Positions {
  readonly #document: TextDocument;
  readonly #countsBytes: boolean;

  constructor(text: string, encoding: PositionEncoding) {
    this.#document = TextDocument.create("", "", 0, text);
    this.#countsBytes = encoding === "utf-8";
  }

  offsetAt({ line, character }: Lsp.Position): number {
    if (!this.#countsBytes) return this.#document.offsetAt({ line, character });
    const bytes = Buffer.from(this.#lineUpTo({ line, character }));
    return this.#document.offsetAt({ line, character: bytes.toString("utf8", 0, character).length });
  }

  positionAt(offset: number): Lsp.Position {
    const position = this.#document.positionAt(offset);
    if (!this.#countsBytes) return position;
    return { line: position.line, character: Buffer.byteLength(this.#lineUpTo(position)) };
  }

  fromLsp({ start, end }: Lsp.Range): Range {
    return { start: this.offsetAt(start), end: this.offsetAt(end) };
  }

  toLsp({ start, end }: Range): Lsp.Range {
    return { start: this.positionAt(start), end: this.positionAt(end) };
  }

  toLspEdit(edit: TextEdit): Lsp.TextEdit {
    return { range: this.toLsp(edit), newText: edit.text };
  }

  #lineUpTo(end: Lsp.Position): string {
    return this.#document.getText({ start: { line: end.line, character: 0 }, end });
  }
}

/** The folded text to give the compiler. Where columns count bytes, a blank is as wide as what it replaces. */
export function codeFor({ written, code, isChanged }: FoldedText, encoding: PositionEncoding): string {
  if (encoding === "utf-16" || !isChanged || !/\P{ASCII}/u.test(written)) return code;
  const pieces: string[] = [];
  let copied = 0;
  for (const { 0: character, index } of written.matchAll(/\P{ASCII}/gu)) {
    if (code[index] === written[index]) continue;
    pieces.push(code.slice(copied, index), " ".repeat(Buffer.byteLength(character) - character.length));
    copied = index;
  }
  return pieces.join("") + code.slice(copied);
}
