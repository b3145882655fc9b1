// Finds the comments of CSS, SCSS and Less.
import type { Range } from "../../../source/lines.ts";
import {
  directiveLine,
  isUnclosed,
  matchAt,
  slashComment,
  stringEnd,
  type Comment,
  type Lexer,
} from "./lexer.ts";

const STOPS = /["'\\]|\/[/*]|url\(/gi;
const UNQUOTED_URL = /\s*[^\s"'()]+\s*\)/y;

export class StyleLexer implements Lexer {
  sawUnclosed = false;
  readonly #text: string;
  readonly #range: Range;
  readonly #lineComments: boolean;
  #at: number;

  constructor(text: string, range: Range, { lineComments }: { lineComments: boolean }) {
    this.#text = text;
    this.#range = range;
    this.#lineComments = lineComments;
    this.#at = range.start;
  }

  next(): Comment | undefined {
    const text = this.#text;
    for (let stop; (stop = matchAt(STOPS, text, this.#at)) && stop.index < this.#range.end;) {
      const { 0: word, index } = stop;
      this.#at = index + word.length;
      if (word === "\\") this.#at++;
      else if (word === '"' || word === "'") this.#at = stringEnd(text, index, this.#range.end);
      else if (word.length === 4) this.#at += matchAt(UNQUOTED_URL, text, this.#at)?.[0].length ?? 0;
      else if (word === "//" && !this.#lineComments && !directiveLine(text, index, this.#range, "style"))
        this.#at--;
      else {
        const comment = slashComment(text, index, this.#range, "style");
        if (isUnclosed(text, comment, this.#range)) this.sawUnclosed = true;
        this.#at = comment.end;
        return comment;
      }
    }
    return undefined;
  }

  mark(): (comment: Comment) => Comment {
    return (comment) => {
      this.#at = comment.end;
      return comment;
    };
  }
}
