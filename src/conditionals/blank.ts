// Takes text out without moving what stays: each character becomes a space, and line ends remain.
import type { Comment } from "./lexer/lexer.ts";

/** A directive alone, or two directives with the inactive text between them. */
export interface Removal {
  first: Comment;
  last: Comment;
}

const spaces = (run: string): string => " ".repeat(run.length);

export const blank = (text: string): string => text.replace(/[^\n\r\u2028\u2029]+/g, spaces);

function standsOnOwnLines(text: string, start: number, end: number): boolean {
  let [before, after] = [start - 1, end];
  while (text[before] === " " || text[before] === "\t" || text[before] === "\uFEFF") before--;
  while (text[after] === " " || text[after] === "\t") after++;
  return /[\n\r]{2}/.test((text[before] ?? "\n") + (text[after] ?? "\n"));
}

/** Where spaces would be rendered, or would change a selector, the blank goes inside these. */
function delimiters(text: string, { first, last }: Removal): [string, string] {
  const { surroundings } = first;
  if (surroundings === "jsx" || (surroundings === "jsx-text" && last.surroundings === "jsx"))
    return ["{", "}"];
  const isComment = surroundings === "markup" || surroundings === "style";
  if (surroundings !== "preformatted" && (!isComment || standsOnOwnLines(text, first.start, last.end)))
    return ["", ""];
  return surroundings === "style" ? ["/*", "*/"] : ["<!--", "-->"];
}

export function applyRemovals(text: string, removals: readonly Removal[]): string {
  let code = "";
  let kept = 0;
  for (const removal of removals) {
    const [open, close] = delimiters(text, removal);
    const { start } = removal.first;
    const { end } = removal.last;
    const blanked = blank(text.slice(start, end));
    code += text.slice(kept, start);
    code += open === "" ? blanked : open + blanked.slice(open.length, -close.length) + close;
    kept = end;
  }
  return code + text.slice(kept);
}
