import { DIRECTIVE_START, type DirectiveName, type MISSPELLINGS } from "./directive-names.ts";
import { matchAt, type Comment } from "./lexer/lexer.ts";

export interface Directive {
  name: DirectiveName | (typeof MISSPELLINGS)[number];
  /** Where its `#` is. */
  offset: number;
  /** What follows the word, with any trailing comment. */
  argument: string;
  argumentOffset: number;
  comment: Comment;
}

const START = new RegExp(`/?${DIRECTIVE_START}`, "y");

/** The directive that a comment is, if it is one. */
export function readDirective(text: string, comment: Comment): Directive | undefined {
  const { start, end } = comment.body;
  // Only `///` has a third slash, and most comments can be told by their first characters.
  const first = text.charCodeAt(start);
  if (
    first === 42 ||
    (first === 47 && text[start - 1] !== "/") ||
    (first === 32 && text.charCodeAt(start + 1) > 64 && text.charCodeAt(start + 1) < 128)
  ) {
    return undefined;
  }
  const match = matchAt(START, text.slice(start, end), 0);
  if (!match) return undefined;
  const name = match[1] as Directive["name"];
  const wordEnd = start + match[0].length;
  const argument = text.slice(wordEnd, end).trimStart();
  return {
    name,
    offset: wordEnd - name.length - 1,
    argument: argument.trimEnd(),
    argumentOffset: end - argument.length,
    comment,
  };
}
