// The interface of the lexers, and the small scanners that they share.
import type { Range } from "../../../source/lines.ts";
import { DIRECTIVE_START } from "../directive-names.ts";

/** What surrounds a comment. It decides what may stand in its place without changing the meaning. */
export type CommentContext = "script" | "style" | "markup" | "preformatted" | "tag" | "jsx" | "jsx-text";

/** Its range covers the delimiters, and in JSX the braces around them. */
export interface Comment extends Range {
  /** The text between the delimiters. */
  body: Range;
  context: CommentContext;
  /** Where the `<script>` or `<style>` that holds it starts, or 0. */
  part: number;
}

/** The last token of some code. After an "operator" more must follow. "other" tells nothing. */
export type Ending = "semicolon" | "comma" | "operator" | "value" | "other";

/** Finds the comments of one language, in order. */
export interface Lexer {
  next(): Comment | undefined;
  /**
   * Remembers how the code is nested here. The returned function goes on after `comment` as if the
   * text since had never been there, and gives that comment as it reads in that nesting.
   */
  mark(): (comment: Comment) => Comment;
  /** How the code ends before `offset`, up to which it has been lexed. Only scripts tell. */
  endingAt?(offset: number): Ending | undefined;
  /** Whether a template, a regular expression or a comment was left open. */
  readonly sawUnclosed: boolean;
}

const REST_OF_LINE = /[^\n\r]*/y;

export function lineEnd(text: string, from: number, end: number): number {
  REST_OF_LINE.lastIndex = from;
  return REST_OF_LINE.test(text) ? Math.min(REST_OF_LINE.lastIndex, end) : end;
}

/** The offset after the string that opens at `start`. A string left open ends with its line. */
export function stringEnd(text: string, start: number, end: number): number {
  const quote = text.charCodeAt(start);
  for (let at = start + 1; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code === quote) return at + 1;
    if (code === 10 || code === 13) return at;
    if (code === 92) at += text.startsWith("\r\n", at + 1) ? 2 : 1;
  }
  return end;
}

/** The offset of `word` within `[from, end)`, or `end`. */
export function indexBefore(text: string, word: string, from: number, end: number): number {
  const at = text.indexOf(word, from);
  return at < 0 || at + word.length > end ? end : at;
}

/** Looks for the slash, since documentation has a star on every line. */
function blockEnd(text: string, from: number, end: number): number {
  let slash = text.indexOf("/", from + 1);
  while (slash >= 0 && text.charCodeAt(slash - 1) !== 42) slash = text.indexOf("/", slash + 1);
  return slash < 0 || slash >= end ? end : slash - 1;
}

const OPENS_BRANCH = /[ \t]*#(?:if|ifdef|ifndef|elif|else)\b/y;
const ENDS_BRANCH = /^[ \t]*\/\/\/?[ \t]*#(?:elif|else|endif)\b/m;

/**
 * The `//` or block comment that opens at `start`. One left open ends where its body does.
 * As in jscc, a block comment that starts with a directive and holds the next one hides a branch from other
 * tools. Then only its first line is the comment.
 */
export function slashComment(text: string, start: number, within: Range, context: CommentContext): Comment {
  const isLine = text.charCodeAt(start + 1) === 47;
  const bodyEnd = isLine ? lineEnd(text, start, within.end) : blockEnd(text, start + 2, within.end);
  const isPlainBlock = !isLine && text.charCodeAt(start + 2) !== 42;
  if (
    isPlainBlock &&
    matchAt(OPENS_BRANCH, text, start + 2) &&
    ENDS_BRANCH.test(text.slice(start, bodyEnd))
  ) {
    const end = lineEnd(text, start, within.end);
    return { start, end, body: { start: start + 2, end }, context, part: within.start };
  }
  const end = isLine ? bodyEnd : Math.min(bodyEnd + 2, within.end);
  return { start, end, body: { start: start + 2, end: bodyEnd }, context, part: within.start };
}

export const isUnclosed = (text: string, { start, end, body }: Comment, within: Range): boolean =>
  end === body.end && end === within.end && text.charCodeAt(start + 1) === 42;

/** The source of a pattern for the opener of a comment that may be a directive. */
export const SLASH_DIRECTIVE_OPENER = "/[/*](?=/?[ \\t]*#)";
const SLASH_DIRECTIVE = new RegExp(`(?<=(?:^|[\\r\\n])[ \\t\\uFEFF]*)(?:///?|/\\*)${DIRECTIVE_START}`, "y");

/**
 * Where a language has no such comments, the one at `start` still counts if it is a directive with its line
 * to itself. Line-based tools fold those, and left alone they would ship as text, beside the inactive code.
 */
export function directiveLine(
  text: string,
  start: number,
  within: Range,
  context: CommentContext,
): Comment | undefined {
  if (!matchAt(SLASH_DIRECTIVE, text, start)) return undefined;
  const comment = slashComment(text, start, within, context);
  return text.slice(comment.end, lineEnd(text, comment.end, within.end)).trim() === "" ? comment : undefined;
}

/** The match of a sticky pattern at `at`. */
export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
