// Reads directives in text that mixes prose and code, where only a comment that holds one can be told from prose.
import { DIRECTIVE_START } from "../directive-names.ts";
import { indexBefore, matchAt, slashComment, type Comment } from "./lexer.ts";

/** The source of a pattern, for the `m` flag: a block directive with the brace before it, or a line that is one. */
export const PROSE_OPENERS: string = `(?:\\{\\s*)?/\\*(?=${DIRECTIVE_START})|//(?<=^[ \\t]*//)(?=/?${DIRECTIVE_START})`;

const CLOSING_BRACE = /\s*\}/y;

/** The comment at a match of `PROSE_OPENERS`. As in JSX, braces that hold nothing else belong to it. */
export function directiveInProse(text: string, { 0: opener, index }: RegExpExecArray): Comment {
  const comment = slashComment(text, index + opener.length - 2, { start: 0, end: text.length }, "script");
  const closer = opener[0] === "{" && matchAt(CLOSING_BRACE, text, comment.end);
  return closer ? { ...comment, start: index, end: comment.end + closer[0].length, context: "jsx" } : comment;
}

export function htmlComment(text: string, start: number): Comment {
  const bodyEnd = indexBefore(text, "-->", start + 2, text.length);
  const body = { start: Math.min(start + 4, bodyEnd), end: bodyEnd };
  return { start, end: Math.min(bodyEnd + 3, text.length), body, context: "markup", part: 0 };
}
