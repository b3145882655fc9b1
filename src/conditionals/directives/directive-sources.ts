// Two ways to find a file's directives: by the language's rules, and more as a line-based tool would.
import { DIRECTIVE_START } from "./directive-names.ts";
import { readDirective, type Directive } from "./directive.ts";
import { indexBefore, lineEnd, matchAt, slashComment, type Comment, type Lexer } from "./lexer/lexer.ts";
import type { DirectiveSource } from "./scan.ts";

/** The directives among the lexer's comments. */
export function lexedDirectives(text: string, lexer: Lexer, candidates: number): DirectiveSource {
  // Once all that looks like a directive has proved to be one, the rest of the file cannot matter.
  let unexplained = candidates;
  return {
    mark: () => lexer.mark(),
    endingAt: (offset) => lexer.endingAt?.(offset),
    next() {
      for (let comment; unexplained > 0 && (comment = lexer.next());) {
        const directive = readDirective(text, comment);
        if (!directive) continue;
        unexplained--;
        return directive;
      }
      return undefined;
    },
  };
}

const LOOKS_LIKE_DIRECTIVE = new RegExp(
  `(?<=^[ \\t]*)//(?=/?${DIRECTIVE_START})|(?:/\\*|<!--)(?=${DIRECTIVE_START})`,
  "gm",
);

/** The next text after the comment `after` that looks like a directive. */
function searchDirective(text: string, after: Comment): Directive | undefined {
  const match = matchAt(LOOKS_LIKE_DIRECTIVE, text, after.end);
  if (!match) return undefined;
  const { 0: opener, index: start } = match;
  const { part } = after;
  const context = after.context === "jsx" ? "script" : after.context;
  if (opener !== "<!--")
    return readDirective(text, {
      ...slashComment(text, start, { start: 0, end: text.length }, context),
      part,
    });
  const body = {
    start: start + opener.length,
    end: indexBefore(text, "-->", start + opener.length, text.length),
  };
  return readDirective(text, {
    start,
    end: Math.min(body.end + "-->".length, text.length),
    body,
    context,
    part,
  });
}

/** The `#endif` lines inside a block comment that close an `#if` outside it. */
function endifsIn(text: string, outer: Comment): Directive[] {
  const found: Directive[] = [];
  let depth = 0;
  for (const line of text.slice(outer.body.start, outer.body.end).matchAll(/(?<=[\r\n][ \t]*)\/\//g)) {
    const start = outer.body.start + line.index;
    const end = lineEnd(text, start, outer.body.end);
    const directive = readDirective(text, { ...outer, start, end, body: { start: start + 2, end } });
    if (directive?.name.startsWith("if")) depth++;
    else if (directive?.name === "endif" && depth > 0) depth--;
    else if (directive?.name === "endif") found.push(directive);
  }
  return found;
}

/**
 * Like `lexedDirectives`, but takes inactive text for noise in which whatever looks like a directive is one,
 * and lets an active branch end inside a comment that it opened.
 */
export function forgivingDirectives(text: string, lexer: Lexer): DirectiveSource {
  let last: Directive | undefined;
  let pending: Directive[] = [];
  const nextActive = (): Directive | undefined => {
    for (let comment; pending.length === 0 && (comment = lexer.next());) {
      const directive = readDirective(text, comment);
      pending = directive ? [directive] : endifsIn(text, comment);
    }
    return pending.shift();
  };
  return {
    mark: () => lexer.mark(),
    endingAt: () => undefined,
    next: (inactive) => (last = inactive && last ? searchDirective(text, last.comment) : nextActive()),
  };
}
