// Finds the comments of HTML, Vue and Svelte. Scripts and styles go to their own lexers.
import type { Range } from "../../../source/lines.ts";
import {
  directiveLine,
  indexBefore,
  matchAt,
  SLASH_DIRECTIVE_OPENER,
  slashComment,
  type Ending,
  type Comment,
  type Lexer,
  type CommentContext,
} from "./lexer.ts";
import { ScriptLexer } from "./script.ts";
import { StyleLexer } from "./style.ts";

export type MarkupLanguage = "html" | "vue" | "svelte";

export interface ScriptBlock extends Range {
  /** The `lang` attribute, or "js". */
  lang: string;
  type: string;
  src: string | undefined;
}

interface OpenTag {
  name: string;
  attributes: Map<string, string>;
}

const STOPS_IN_TEXT = new RegExp(
  String.raw`<!--|<!\[CDATA\[|<(/?)([a-z][^\s/>]*)|\{|${SLASH_DIRECTIVE_OPENER}`,
  "gi",
);
const IN_TAG = /\s*(?:(<!--|\/[/*](?!>))|(\/?>)|(\{)|([^\s=>/{<]+)(\s*=\s*)?|[^])/y;
const UNQUOTED_VALUE = /[^\s>{]*/y;
const TEXT_ONLY = /^(?:textarea|title|xmp|noembed|noframes)$/;
const SCRIPT_TYPE = /^$|module|script|json|importmap|babel|jsx|tsx?$|speculationrules/;

export class MarkupLexer implements Lexer {
  /** The scripts, and the template's expressions, passed so far. */
  readonly scripts: ScriptBlock[] = [];
  readonly expressions: Range[] = [];
  readonly #text: string;
  readonly #language: MarkupLanguage;
  #at = 0;
  #sawUnclosed = false;
  #tag: OpenTag | undefined;
  #inner: Lexer | undefined;
  #preDepth = 0;
  #templateDepth = 0;
  #noInterpolationFrom = Infinity;

  constructor(text: string, language: MarkupLanguage) {
    this.#text = text;
    this.#language = language;
  }

  get sawUnclosed(): boolean {
    return this.#sawUnclosed;
  }

  next(): Comment | undefined {
    for (;;) {
      const comment = this.#inner
        ? this.#stepInPart(this.#inner)
        : this.#tag
          ? this.#stepInTag(this.#tag)
          : this.#stepInText();
      if (comment) return comment;
      if (this.#at >= this.#text.length && !this.#inner) return undefined;
    }
  }

  endingAt(offset: number): Ending | undefined {
    return this.#inner?.endingAt?.(offset);
  }

  mark(): (comment: Comment) => Comment {
    if (this.#inner) return this.#inner.mark();
    const saved = [this.#tag, this.#preDepth, this.#templateDepth, this.#sawUnclosed] as const;
    const attributes = new Map(this.#tag?.attributes);
    return (comment) => {
      [this.#tag, this.#preDepth, this.#templateDepth, this.#sawUnclosed] = saved;
      if (this.#tag) this.#tag.attributes = new Map(attributes);
      this.#inner = undefined;
      this.#at = comment.end;
      return comment;
    };
  }

  #stepInPart(inner: Lexer): Comment | undefined {
    const comment = inner.next();
    if (comment) return comment;
    this.#sawUnclosed ||= inner.sawUnclosed;
    if (inner instanceof ScriptLexer && inner.end >= this.#at) {
      this.expressions.push({ start: this.#at, end: inner.end });
      this.#at = inner.end + 1;
    }
    this.#inner = undefined;
    return undefined;
  }

  #comment(start: number, context: CommentContext): Comment {
    const { length } = this.#text;
    // From the opener's own dashes, since `<!-->` is a whole comment.
    const bodyEnd = indexBefore(this.#text, "-->", start + 2, length);
    if (bodyEnd === length) this.#sawUnclosed = true;
    this.#at = Math.min(bodyEnd + 3, length);
    return {
      start,
      end: this.#at,
      body: { start: Math.min(start + 4, bodyEnd), end: bodyEnd },
      context,
      part: 0,
    };
  }

  #directiveLine(start: number, context: CommentContext): Comment | undefined {
    const comment = directiveLine(this.#text, start, { start: 0, end: this.#text.length }, context);
    if (comment) this.#at = comment.end;
    return comment;
  }

  #stepInText(): Comment | undefined {
    const stop = matchAt(STOPS_IN_TEXT, this.#text, this.#at);
    this.#at = stop ? stop.index + stop[0].length : this.#text.length;
    if (!stop) return undefined;
    const [word, closes, name] = stop;
    if (word === "<!--") return this.#comment(stop.index, this.#preDepth > 0 ? "preformatted" : "markup");
    if (word[0] === "/") return this.#preDepth > 0 ? undefined : this.#directiveLine(stop.index, "markup");
    if (word === "{") this.#openExpression();
    else if (name === undefined) this.#at = indexBefore(this.#text, "]]>", this.#at, this.#text.length);
    else if (closes) this.#count(this.#normal(name), -1);
    else this.#tag = { name: this.#normal(name), attributes: new Map() };
    return undefined;
  }

  /** In a component file, `<Title>` is a component and not the element. */
  #normal(name: string): string {
    return this.#language === "html" ? name.toLowerCase() : name;
  }

  #count(name: string, change: number): void {
    if (name === "pre") this.#preDepth = Math.max(this.#preDepth + change, 0);
    if (name === "template") this.#templateDepth = Math.max(this.#templateDepth + change, 0);
  }

  /** Just after a `{`. */
  #openExpression(): void {
    const text = this.#text;
    if (this.#language === "svelte") {
      // `{/if}` closes a block, and is no regular expression.
      if (matchAt(/\s*\/[a-z]+\s*\}/y, text, this.#at)) return;
      this.#inner = new ScriptLexer(
        text,
        { start: this.#at, end: text.length },
        { jsx: false, endsAtBrace: true },
      );
    } else if (this.#language === "vue" && text[this.#at] === "{" && this.#at < this.#noInterpolationFrom) {
      const end = text.indexOf("}}", this.#at);
      if (end < 0) this.#noInterpolationFrom = this.#at;
      else this.#inner = new ScriptLexer(text, { start: ++this.#at, end }, { jsx: false });
    }
  }

  #stepInTag(tag: OpenTag): Comment | undefined {
    const text = this.#text;
    const match = matchAt(IN_TAG, text, this.#at);
    this.#at = match ? this.#at + match[0].length : text.length;
    const [, opener, close, brace, name, assigns] = match ?? [];
    // Not a comment by HTML's rules, but left alone it would ship the attributes that it guards.
    if (opener === "<!--") return this.#comment(this.#at - 4, "tag");
    if (opener && this.#language === "svelte") {
      const comment = slashComment(text, this.#at - 2, { start: 0, end: text.length }, "tag");
      this.#at = comment.end;
      return comment;
    }
    if (opener) return this.#directiveLine(this.#at - 2, "tag");
    if (close) this.#enter(tag, close === "/>");
    else if (brace && this.#language === "svelte") this.#openExpression();
    else if (name) tag.attributes.set(name.toLowerCase(), assigns ? this.#attributeValue(name) : "");
    return undefined;
  }

  #attributeValue(name: string): string {
    const text = this.#text;
    const quote = text[this.#at];
    if (quote !== '"' && quote !== "'") {
      const value = matchAt(UNQUOTED_VALUE, text, this.#at)![0];
      this.#at += value.length;
      return value;
    }
    const start = this.#at + 1;
    let end = start;
    for (let depth = 0; end < text.length && (depth > 0 || text[end] !== quote); end++) {
      if (this.#language === "svelte")
        depth = Math.max(depth + (text[end] === "{" ? 1 : text[end] === "}" ? -1 : 0), 0);
    }
    if (end === text.length) this.#sawUnclosed = true;
    this.#at = end + 1;
    const value = text.slice(start, end);
    if (this.#language === "vue" ? /^(?:v-|[:@#])/.test(name) : value.includes("{"))
      this.expressions.push({ start, end });
    return value;
  }

  /** Moves past the element's content, and gives its range. */
  #rawContent(name: string): Range {
    const closing = new RegExp(`</${name.replace(/\W/g, "\\$&")}(?=[\\s/>])`, "gi");
    const content = {
      start: this.#at,
      end: matchAt(closing, this.#text, this.#at)?.index ?? this.#text.length,
    };
    if (content.end === this.#text.length) this.#sawUnclosed = true;
    this.#at = content.end + 1;
    return content;
  }

  #enter({ name, attributes }: OpenTag, selfClosing: boolean): void {
    this.#tag = undefined;
    if (selfClosing) return;
    const lang = attributes.get("lang");
    const type = attributes.get("type") ?? "";
    const isVueBlock = this.#language === "vue" && this.#templateDepth === 0;
    if (name === "script" && SCRIPT_TYPE.test(type)) {
      const content = this.#rawContent(name);
      this.scripts.push({ ...content, lang: lang ?? "js", type, src: attributes.get("src") });
      this.#inner = new ScriptLexer(this.#text, content, { jsx: !/^(?:ts|typescript)$/.test(lang ?? "") });
    } else if (name === "style") {
      const lineComments = /s[ac]ss|less|styl/.test(lang ?? type);
      this.#inner = new StyleLexer(this.#text, this.#rawContent(name), { lineComments });
    } else if (isVueBlock && name === "template" && lang && lang !== "html") {
      // Pug's comments are written as in SCSS.
      this.#inner = new StyleLexer(this.#text, this.#rawContent(name), { lineComments: true });
    } else if (
      (TEXT_ONLY.test(name) && this.#language === "html") ||
      name === "textarea" ||
      (isVueBlock && name !== "template")
    ) {
      this.#rawContent(name);
    } else this.#count(name, 1);
  }
}
