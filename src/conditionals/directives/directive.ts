// Tells whether a comment is a directive, and splits it into its word and its argument.
import { DIRECTIVE_NAMES, DIRECTIVE_START, MISSPELLINGS, type DirectiveName } from "./directive-names.ts";
import { type Comment } from "./lexer/lexer.ts";

export interface Directive {
  name: DirectiveName | (typeof MISSPELLINGS)[number];
  /** Where its `#` is. */
  offset: number;
  /** What follows the word, with any trailing comment. */
  argument: string;
  argumentOffset: number;
  comment: Comment;
}

const WORDS = new Map<string, Directive["name"]>(
  [...DIRECTIVE_NAMES, ...MISSPELLINGS].map((name) => [name, name]),
);
const HOLDS_ENDIF = /[\r\n][ \t]*#endif\b/;
const START = new RegExp(DIRECTIVE_START, "y");

/** Drops the end of the comment that hides a branch from other tools. See `slashComment`. */
const withoutCloser = (argument: string): string =>
  argument.endsWith("*/") && !argument.includes("/*") ? argument.slice(0, -2).trimEnd() : argument;

/** The directive that a comment is, if it is one. */
export function readDirective(text: string, comment: Comment): Directive | undefined {
  const { end } = comment.body;
  let offset = comment.body.start;
  if (text[offset] === "/" && text[offset - 1] === "/") offset++;
  // Most comments are told from a directive by their first character.
  if (text[offset] === " ") offset++;
  const first = text.charCodeAt(offset);
  if (first > 35 && first < 128) return undefined;
  START.lastIndex = offset;
  if (!START.test(text) || START.lastIndex > end) return undefined;
  const wordEnd = START.lastIndex;
  while (text[offset] !== "#") offset++;
  const name = WORDS.get(text.slice(offset + 1, wordEnd))!;
  const argument = wordEnd === end ? "" : text.slice(wordEnd, end).trimStart();
  // A whole `#if` inside one block comment is C that was commented out.
  if (end < comment.end && name.startsWith("if") && HOLDS_ENDIF.test(argument)) return undefined;
  return {
    name,
    offset,
    argument: withoutCloser(argument.trimEnd()),
    argumentOffset: end - argument.length,
    comment,
  };
}
