// Finds the directives of Markdown and MDX. Those in code blocks and code spans are only shown, and do not count.
import { matchAt, type Comment, type Lexer } from "./lexer.ts";
import { directiveInProse, htmlComment, PROSE_OPENERS } from "./prose.ts";

const FENCE = "^(?:[ \\t>]|[-*+] |\\d+[.)] )*(`{3,}(?!.*`)|~{3,})";
/** A template in code, unlike a code span, may hold empty lines. */
const TEMPLATE_START = "(?:\\{|^export [^=\\n]*=)\\s*`";
const STOPS = new RegExp(`${PROSE_OPENERS}|<!--(?=\\s*#)|\\\\.|${TEMPLATE_START}|${FENCE}|\`+`, "gm");
const REST_OF_TEMPLATE = /(?:[^`\\]|\\[^])*`/y;

export class MarkdownLexer implements Lexer {
  sawUnclosed = false;
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  next(): Comment | undefined {
    const text = this.#text;
    for (let stop; (stop = matchAt(STOPS, text, this.#at));) {
      const [word, fence] = [stop[0], stop.at(-1)];
      this.#at = stop.index + word.length;
      if (fence) this.#skipBlock(fence);
      else if (word[0] === "`") this.#skipSpan(word);
      else if (word.endsWith("`") && word[0] !== "\\")
        this.#at += matchAt(REST_OF_TEMPLATE, text, this.#at)?.[0].length ?? 0;
      else if (word[0] !== "\\") {
        const comment = word === "<!--" ? htmlComment(text, stop.index) : directiveInProse(text, stop);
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

  #skipBlock(fence: string): void {
    const closing = matchAt(new RegExp(`^[ \\t>]*${fence}+[ \\t]*$`, "gm"), this.#text, this.#at);
    this.sawUnclosed ||= !closing;
    this.#at = closing ? closing.index + closing[0].length : this.#text.length;
  }

  /** A span ends within its paragraph, or else its backticks are plain text. */
  #skipSpan(backticks: string): void {
    const end = matchAt(new RegExp(`(?<!\`)${backticks}(?!\`)|\\n[ \\t\\r]*\\n`, "g"), this.#text, this.#at);
    if (end?.[0] === backticks) this.#at = end.index + backticks.length;
  }
}
