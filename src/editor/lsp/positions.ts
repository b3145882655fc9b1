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

  /** Whether the range runs forwards, and both of its ends lie between characters of the text. */
  has(range: Lsp.Range): boolean {
    const { start, end } = this.fromLsp(range);
    const isAt = (offset: number, { line, character }: Lsp.Position): boolean => {
      const found = this.positionAt(offset);
      const isInPair = (this.#document.getText().codePointAt(offset - 1) ?? 0) > 0xffff;
      return found.line === line && found.character === character && !isInPair;
    };
    return start <= end && isAt(start, range.start) && isAt(end, range.end);
  }

  textAfter(change: Lsp.TextDocumentContentChangeEvent): string {
    if (!("range" in change && change.range)) return change.text;
    const [text, { start, end }] = [this.#document.getText(), this.fromLsp(change.range)];
    return text.slice(0, start) + change.text + text.slice(end);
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
