// Finds the comments of an Astro component: its front matter is a script, and the rest is markup with expressions.
import type { Range } from "../../../source/lines.ts";
import { directiveInProse, htmlComment, PROSE_OPENERS } from "./prose.ts";
import { matchAt, stringEnd, type Comment, type Ending, type Lexer } from "./lexer.ts";
import type { ScriptBlock } from "./markup.ts";
import { ScriptLexer } from "./script.ts";
import { StyleLexer } from "./style.ts";

const FRONT_MATTER = /^((?:\s|<!--(?:(?!-->)[^])*-->)*---)([^]*?\n)[ \t]*---/;
const ATTRIBUTES = `((?:"[^"]*"|'[^']*'|\\{[^{}]*(?:\\{[^{}]*\\}[^{}]*)*\\}|[^<>"'{])*)`;
const RAW_ELEMENT = `<(script|style|textarea|[\\w.:-]+(?=[^<>]*\\sis:raw))(?=[\\s>/])${ATTRIBUTES}>`;
/** A quote opens a string only where a value can start, since text has apostrophes. */
const STOPS = new RegExp(`${PROSE_OPENERS}|<!--|${RAW_ELEMENT}|[{}\`]|["'](?<=[=({[,?:+&|]\\s*.)`, "gm");
const REST_OF_TEMPLATE = /(?:[^`\\]|\\[^])*`/y;

/** The script between the two fences of dashes. */
export function frontMatterOf(text: string): Range | undefined {
  const [, opening, script] = FRONT_MATTER.exec(text) ?? [];
  return opening ? { start: opening.length, end: opening.length + script!.length } : undefined;
}

export class AstroLexer implements Lexer {
  /** The `<script>` elements, and the markup's outermost expressions, passed so far. */
  readonly scripts: ScriptBlock[] = [];
  readonly expressions: Range[] = [];
  sawUnclosed = false;
  readonly #text: string;
  #at = 0;
  #inner: Lexer | undefined;
  /** How many expressions are open. */
  #depth = 0;

  constructor(text: string) {
    this.#text = text;
    const frontMatter = frontMatterOf(text);
    if (!frontMatter) return;
    this.#inner = new ScriptLexer(text, frontMatter, { jsx: false });
    this.#at = frontMatter.end;
  }

  next(): Comment | undefined {
    while (this.#inner || this.#at < this.#text.length) {
      const comment = this.#inner ? this.#stepInPart(this.#inner) : this.#stepInMarkup();
      if (comment) return comment;
    }
    return undefined;
  }

  mark(): (comment: Comment) => Comment {
    if (this.#inner) return this.#inner.mark();
    const saved = [this.#depth, this.sawUnclosed] as const;
    return (comment) => {
      [this.#depth, this.sawUnclosed] = saved;
      this.#inner = undefined;
      this.#at = comment.end;
      return comment;
    };
  }

  endingAt(offset: number): Ending | undefined {
    return this.#inner?.endingAt?.(offset);
  }

  #stepInPart(inner: Lexer): Comment | undefined {
    const comment = inner.next();
    if (comment) return comment;
    this.sawUnclosed ||= inner.sawUnclosed;
    return (this.#inner = undefined);
  }

  #stepInMarkup(): Comment | undefined {
    const text = this.#text;
    const stop = matchAt(STOPS, text, this.#at);
    this.#at = stop ? stop.index + stop[0].length : text.length;
    if (!stop) return undefined;
    const { 0: word, index } = stop;
    const [element, attributes = ""] = stop.slice(-2);
    const isInCode = this.#depth > 0 || text[index - 1] === "=";
    if (element) this.#enter(element, attributes);
    else if (word === "{") this.#openExpression();
    else if (word === "}") this.#closeExpression(index);
    else if (word === "`")
      this.#at += (isInCode && matchAt(REST_OF_TEMPLATE, text, this.#at)?.[0].length) || 0;
    else if (word === '"' || word === "'")
      this.#at = isInCode ? stringEnd(text, index, text.length) : this.#at;
    else {
      const comment = word === "<!--" ? htmlComment(text, index) : directiveInProse(text, stop);
      // The brace of `{ /* #if A */ a /* #endif */ }` is not the comment's.
      if (word[0] === "{" && comment.start !== index) this.#openExpression();
      this.#at = comment.end;
      return comment;
    }
    return undefined;
  }

  #openExpression(): void {
    if (this.#depth++ === 0) this.expressions.push({ start: this.#at, end: this.#text.length });
  }

  #closeExpression(end: number): void {
    if (this.#depth > 0 && --this.#depth === 0) this.expressions.at(-1)!.end = end;
  }

  /** Moves past an element whose content is not markup. */
  #enter(element: string, attributes: string): void {
    if (attributes.endsWith("/")) return;
    const text = this.#text;
    const closing = matchAt(new RegExp(`</${element.replaceAll(".", "\\.")}(?=[\\s>])`, "g"), text, this.#at);
    if (!closing) return;
    const content = { start: this.#at, end: closing.index };
    this.#at = content.end;
    if (element === "script") {
      const attribute = (name: string): string | undefined =>
        new RegExp(`\\s${name}=["']([^"']*)`).exec(attributes)?.[1];
      this.scripts.push({ ...content, lang: "ts", type: attribute("type") ?? "", src: attribute("src") });
      this.#inner = new ScriptLexer(text, content, { jsx: false });
    } else if (element === "style")
      this.#inner = new StyleLexer(text, content, {
        lineComments: /\blang=.?(?:s[ac]ss|less|styl)/.test(attributes),
      });
  }
}
