import { DIRECTIVE_START } from "./directive-names.ts";
import { readDirective, type Directive } from "./directive.ts";
import { indexBefore, lineEnd, matchAt, type Comment, type Lexer } from "./lexer/lexer.ts";
import type { DirectiveSource } from "./scan.ts";

/** The directives among the lexer's comments. */
export function lexedDirectives(text: string, lexer: Lexer, candidates = Infinity): DirectiveSource {
  // Once all that looks like a directive has proved to be one, the rest of the file cannot matter.
  let unexplained = candidates;
  return {
    mark: () => lexer.mark(),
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

/** Like `lexedDirectives`, but takes inactive text for noise in which whatever looks like a directive is one. */
export function forgivingDirectives(text: string, lexer: Lexer): DirectiveSource {
  const lexed = lexedDirectives(text, lexer);
  let last: Directive | undefined;
  const search = (after: Comment): Directive | undefined => {
    const match = matchAt(LOOKS_LIKE_DIRECTIVE, text, after.end);
    if (!match) return undefined;
    const { 0: opener, index: start } = match;
    const closer = { "/*": "*/", "<!--": "-->" }[opener] ?? "";
    const bodyEnd = closer
      ? indexBefore(text, closer, start + opener.length, text.length)
      : lineEnd(text, start, text.length);
    const body = { start: start + opener.length, end: bodyEnd };
    const surroundings = after.surroundings === "jsx" ? "script" : after.surroundings;
    return readDirective(text, {
      start,
      end: Math.min(bodyEnd + closer.length, text.length),
      body,
      surroundings,
      part: after.part,
    });
  };
  return {
    mark: lexed.mark,
    next: (inactive) => (last = inactive && last ? search(last.comment) : lexed.next(false)),
  };
}
