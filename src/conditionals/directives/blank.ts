// Takes text out without moving what stays: each character becomes a space, and line ends remain.
import type { Comment, Ending } from "./lexer/lexer.ts";

/** A directive alone, or two directives with the inactive text between them. */
export interface Removal {
  first: Comment;
  last: Comment;
  /** Set where an inactive `#if` may stand in mid-statement: how the code before it ends, and how its own text does. */
  endingBefore: Ending | undefined;
  endingInside: Ending | undefined;
}

export const blank = (text: string): string =>
  text.replace(/[^\n\r\u2028\u2029]+/g, (run) => " ".repeat(run.length));

function standsOnOwnLines(text: string, start: number, end: number): boolean {
  let [before, after] = [start - 1, end];
  while (text[before] === " " || text[before] === "\t" || text[before] === "\uFEFF") before--;
  while (text[after] === " " || text[after] === "\t") after++;
  return /[\n\r]{2}/.test((text[before] ?? "\n") + (text[after] ?? "\n"));
}

/** Where spaces would be rendered, or would change a selector, the blank goes inside these. */
function delimiters(text: string, { first, last }: Removal): [open: string, close: string] | undefined {
  const { context } = first;
  if (context === "jsx" || (context === "jsx-text" && last.context === "jsx")) return ["{", "}"];
  const isComment = context === "markup" || context === "style";
  if (context !== "preformatted" && (!isComment || standsOnOwnLines(text, first.start, last.end)))
    return undefined;
  return context === "style" ? ["/*", "*/"] : ["<!--", "-->"];
}

const WIDE = /[\u0100-\uffff]/;
const scratch = Buffer.allocUnsafeSlow(256 * 1024);

/** It works in place on a copy of the text's code units, which is faster than joining many pieces. */
export function applyRemovals(text: string, removals: readonly Removal[]): string {
  if (removals.length === 0) return text;
  const encoding = WIDE.test(text) ? "utf16le" : "latin1";
  const bytes = text.length * 2 <= scratch.length ? scratch : Buffer.allocUnsafeSlow(text.length * 2);
  const size = bytes.write(text, encoding);
  const units = encoding === "latin1" ? bytes : new Uint16Array(bytes.buffer, 0, text.length);
  for (const removal of removals) {
    const { start } = removal.first;
    const { end } = removal.last;
    for (let at = start; at < end; at++) {
      const unit = units[at]!;
      if (unit !== 10 && unit !== 13 && (unit | 1) !== 0x2029) units[at] = 32;
    }
    const marks = delimiters(text, removal);
    if (!marks) continue;
    const width = size / text.length;
    bytes.write(marks[0], start * width, encoding);
    bytes.write(marks[1], (end - marks[1].length) * width, encoding);
  }
  return bytes.toString(encoding, 0, size);
}
