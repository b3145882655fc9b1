// Finds the comments of JavaScript and TypeScript, valid or not. See README.md in this folder.
import type { Range } from "../../../source/lines.ts";
import { JsxStarts } from "./jsx-start.ts";
import {
  directiveLine,
  indexBefore,
  isUnclosed,
  lineEnd,
  matchAt,
  SLASH_DIRECTIVE_OPENER,
  slashComment,
  stringEnd,
  type Comment,
  type Ending,
  type Lexer,
} from "./lexer.ts";
import { LookBehind } from "./look-behind.ts";

/** What is open here. The list is never changed, so a mark can simply keep it. */
interface Nesting {
  kind: "top" | "{" | "template" | "tag" | "closing-tag" | "type-arguments" | "children";
  start: number;
  outer: Nesting | undefined;
}

const STOPS_AT_TOP = /["'`/]/g;
const STOPS_AT_TOP_WITH_JSX = /["'`/<]/g;
/** Braces matter only where one of them ends the code. */
const STOPS_IN_BRACES = /["'`/{}<]/g;
const STOPS_IN_TYPE_ARGUMENTS = /["'`/{}<>]/g;
const STOPS_IN_TEMPLATE = /[`\\]|\$\{/g;
const STOPS_IN_TAG = /["'/{<>]|[(),;[\]}`]/g;
const STOPS_IN_CHILDREN = new RegExp(`[{<]|${SLASH_DIRECTIVE_OPENER}`, "g");
const BRACED_DIRECTIVE = /\{\s*(?=\/[/*]\/?[ \t]*#)/y;
const CLOSING_BRACE = /\s*\}/y;
const SAMPLE_TAG = /<(?:pre|code|textarea)[\s>]/y;
const CLOSING_TAG = /<\s*\/(?![/*])/y;

export class ScriptLexer implements Lexer {
  sawUnclosed = false;
  readonly #text: string;
  readonly #range: Range;
  readonly #behind: LookBehind;
  readonly #jsx: JsxStarts | undefined;
  readonly #stopsAtTop: RegExp;
  #at: number;
  #nesting: Nesting = { kind: "top", start: -1, outer: undefined };
  /** Stop at a `}` that nothing opened, as at the end of a Svelte expression. */
  readonly #endsAtBrace: boolean;
  /** No regular expression can close before here, so none is looked for again. */
  #noRegExpBefore = 0;

  constructor(
    text: string,
    range: Range,
    { jsx, endsAtBrace = false }: { jsx: boolean; endsAtBrace?: boolean },
  ) {
    this.#text = text;
    this.#range = { ...range };
    this.#at = range.start;
    this.#behind = new LookBehind(text, range.start);
    this.#jsx = jsx ? new JsxStarts(text) : undefined;
    this.#endsAtBrace = endsAtBrace;
    this.#stopsAtTop = endsAtBrace ? STOPS_IN_BRACES : jsx ? STOPS_AT_TOP_WITH_JSX : STOPS_AT_TOP;
    if (text.startsWith("#!", text[range.start] === "\uFEFF" ? range.start + 1 : range.start)) {
      this.#behind.pass(range.start, (this.#at = lineEnd(text, range.start, range.end)), false);
    }
  }

  /** Where the code ended, once `next` has nothing more. */
  get end(): number {
    return this.#range.end;
  }

  next(): Comment | undefined {
    while (this.#at < this.#range.end) {
      const { kind } = this.#nesting;
      let comment: Comment | undefined;
      if (kind === "template") this.#stepInTemplate();
      else if (kind === "children") comment = this.#stepInChildren();
      else if (kind === "tag" || kind === "closing-tag") comment = this.#stepInTag();
      else comment = this.#stepInCode();
      if (comment) return comment;
    }
    if (this.#nesting.kind === "template") this.sawUnclosed = true;
    return undefined;
  }

  endingAt(offset: number): Ending {
    return this.#behind.endingAt(offset);
  }

  mark(): (comment: Comment) => Comment {
    const from = this.#at;
    const nesting = this.#nesting;
    const { sawUnclosed } = this;
    return (found) => {
      const inJsx = nesting.kind === "children" || nesting.kind === "tag";
      const comment = inJsx && found.context === "script" ? this.#withBraces(found) : found;
      this.#at = comment.end;
      this.#nesting = nesting;
      this.sawUnclosed = sawUnclosed;
      this.#behind.pass(from, comment.end, false);
      return comment;
    };
  }

  /** Moves past the next match of `stops`, and gives its last character. */
  #advance(stops: RegExp): string | undefined {
    stops.lastIndex = this.#at;
    const found = stops.test(this.#text) && stops.lastIndex <= this.#range.end;
    this.#at = found ? stops.lastIndex : this.#range.end;
    return found ? this.#text[this.#at - 1] : undefined;
  }

  #open(kind: Nesting["kind"]): void {
    this.#nesting = { kind, start: this.#at - 1, outer: this.#nesting };
  }

  #close(): number {
    const { start, outer } = this.#nesting;
    if (outer) this.#nesting = outer;
    return start;
  }

  #startsComment(): boolean {
    return this.#text[this.#at] === "/" || this.#text[this.#at] === "*";
  }

  #comment(start: number): Comment {
    const comment = slashComment(this.#text, start, this.#range, "script");
    if (isUnclosed(this.#text, comment, this.#range)) this.sawUnclosed = true;
    this.#behind.pass(start, (this.#at = comment.end), false);
    return comment;
  }

  #stepInCode(): Comment | undefined {
    const { kind } = this.#nesting;
    const inTypeArguments = kind === "type-arguments";
    const stop = this.#advance(
      kind === "top" ? this.#stopsAtTop : inTypeArguments ? STOPS_IN_TYPE_ARGUMENTS : STOPS_IN_BRACES,
    );
    const start = this.#at - 1;
    switch (stop) {
      case "{":
        this.#open(stop);
        break;
      case "}":
        if (kind === "top" && this.#endsAtBrace) this.#range.end = start;
        this.#close();
        break;
      case '"':
      case "'":
        this.#behind.pass(start, (this.#at = stringEnd(this.#text, start, this.#range.end)), true);
        break;
      case "`":
        this.#open("template");
        break;
      case "/":
        if (this.#startsComment()) return this.#comment(start);
        if (this.#behind.expectsValue(start)) this.#skipRegExp(start);
        break;
      case "<":
        if (inTypeArguments) this.#open("type-arguments");
        else if (this.#jsx && this.#behind.expectsValue(start)) this.#openElement(start);
        break;
      case ">":
        if (this.#text[start - 1] !== "=") this.#close();
    }
    return undefined;
  }

  #skipRegExp(start: number): void {
    if (start < this.#noRegExpBefore) return;
    const text = this.#text;
    let inClass = false;
    let at = start + 1;
    for (; at < this.#range.end && text[at] !== "\n" && text[at] !== "\r"; at++) {
      if (text[at] === "\\") at++;
      else if (text[at] === "[" || text[at] === "]") inClass = text[at] === "[";
      else if (text[at] === "/" && !inClass) {
        this.#behind.pass(start, (this.#at = at + 1), true);
        return;
      }
    }
    this.#noRegExpBefore = at;
    this.sawUnclosed = true;
  }

  #stepInTemplate(): void {
    const stop = this.#advance(STOPS_IN_TEMPLATE);
    if (stop === "\\") this.#at++;
    else if (stop === "{") this.#open("{");
    else if (stop === "`") this.#behind.pass(this.#close(), this.#at, true);
  }

  #openElement(start: number): void {
    const nameEnd = this.#jsx!.nameEnd(start);
    if (nameEnd === undefined) return;
    this.#open("tag");
    this.#at = nameEnd;
    if (this.#text[nameEnd] !== "<") return;
    this.#at++;
    this.#open("type-arguments");
  }

  #withBraces(comment: Comment): Comment {
    let start = comment.start - 1;
    while (/\s/.test(this.#text[start] ?? "")) start--;
    const closing = matchAt(CLOSING_BRACE, this.#text, comment.end);
    if (this.#text[start] !== "{" || !closing) return comment;
    return { ...comment, start, end: comment.end + closing[0].length, context: "jsx" };
  }

  /** After a `{` in JSX: a comment that has the braces to itself and may be a directive, or else code. */
  #openBraceInJsx(): Comment | undefined {
    const opening = matchAt(BRACED_DIRECTIVE, this.#text, this.#at - 1);
    const inner =
      opening && slashComment(this.#text, opening.index + opening[0].length, this.#range, "script");
    const comment = inner && this.#withBraces(inner);
    if (!comment || comment === inner) return void this.#open("{");
    this.#at = comment.end;
    return this.#nesting.kind === "tag" ? { ...comment, context: "tag" } : comment;
  }

  #stepInTag(): Comment | undefined {
    const stop = this.#advance(STOPS_IN_TAG);
    const start = this.#at - 1;
    switch (stop) {
      case "/":
        if (this.#startsComment()) return this.#comment(start);
        this.#nesting = { ...this.#nesting, kind: "closing-tag" };
        break;
      case ">": {
        const closes = this.#nesting.kind === "closing-tag";
        if (closes) this.#behind.pass(this.#close(), this.#at, true);
        else this.#nesting = { ...this.#nesting, kind: "children" };
        break;
      }
      case '"':
      case "'":
        this.#at = indexBefore(this.#text, stop, this.#at, this.#range.end) + 1;
        break;
      case "{":
        return this.#openBraceInJsx();
      case "<":
        this.#open("tag");
        break;
      case undefined:
        break;
      default:
        // No tag holds this, so the `<` was something else.
        this.#close();
        this.#at = start;
    }
    return undefined;
  }

  #stepInChildren(): Comment | undefined {
    const stop = this.#advance(STOPS_IN_CHILDREN);
    if (stop === "{") return this.#openBraceInJsx();
    if (stop === "/" || stop === "*") return this.#directiveBetweenChildren(this.#at - 2);
    if (stop !== "<") return undefined;
    if (matchAt(CLOSING_TAG, this.#text, this.#at - 1))
      this.#nesting = { ...this.#nesting, kind: "closing-tag" };
    else this.#openChild(this.#at - 1);
    return undefined;
  }

  #openChild(start: number): void {
    const name = matchAt(/<\s*[^\s<>/{]*\s*(<)?/y, this.#text, start)!;
    this.#open("tag");
    this.#at = start + name[0].length;
    if (name[1]) this.#open("type-arguments");
  }

  /** A sample of code in a `<pre>` or a `<code>` is text, except for the `///` that was made for this place. */
  #directiveBetweenChildren(start: number): Comment | undefined {
    let isSample = false;
    for (let open = this.#nesting; open.kind === "children"; open = open.outer!)
      isSample ||= matchAt(SAMPLE_TAG, this.#text, open.start) !== null;
    if (isSample && !this.#text.startsWith("///", start)) return undefined;
    const comment = directiveLine(this.#text, start, this.#range, "jsx-text");
    if (comment) this.#at = comment.end;
    return comment;
  }
}
