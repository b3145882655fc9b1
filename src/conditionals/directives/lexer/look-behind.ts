// `/` and `<` mean one thing where a value is expected and another after a value. The lexer does not
// read every token, so it asks here, and the answer comes from reading backwards.
import { countBefore } from "../../../source/edits.ts";
import type { Ending } from "./lexer.ts";

const BEFORE_VALUE = new Set(
  "return typeof case in do else void delete throw yield await instanceof new default extends break continue debugger".split(
    " ",
  ),
);
/** `void` as the end of a return type. */
const BEFORE_BLOCK = new Set(["do", "else", "void"]);
const BEFORE_CONDITION = new Set(["if", "while", "for", "with"]);

const NEEDS_MORE = new Set(["do", "else", "typeof", "in", "instanceof", "await", "new"]);
const MODIFIERS = new Set(
  "async abstract readonly keyof function class const let var as satisfies".split(" "),
);

/** How far back an opening bracket is looked for, so that no input takes quadratic time. */
const FARTHEST = 2000;

const isSpace = (code: number): boolean => code <= 32 || (code > 127 && /\s/.test(String.fromCharCode(code)));

const isWordCharacter = (code: number): boolean =>
  (code >= 97 && code <= 122) ||
  (code >= 65 && code <= 90) ||
  (code >= 48 && code <= 57) ||
  code === 95 ||
  code === 36 ||
  (code > 127 && !isSpace(code));

/** A stretch whose characters say nothing about the code around it. */
interface Passed {
  start: number;
  end: number;
  /** A string, a template, a regular expression or an element. Otherwise a comment, or inactive text. */
  isValue: boolean;
}

export class LookBehind {
  readonly #text: string;
  readonly #start: number;
  /** In order, and none inside another. */
  readonly #passed: Passed[] = [];
  /** Earlier answers of `#tokenEnd` at directives, so that a long run of them is not read again and again. */
  readonly #tokenEnds = new Map<number, number>();

  constructor(text: string, start: number) {
    this.#text = text;
    this.#start = start;
  }

  pass(start: number, end: number, isValue: boolean): void {
    const passed = this.#passed;
    while (passed.length > 0 && passed[passed.length - 1]!.start >= start) passed.pop();
    passed.push({ start, end, isValue });
  }

  #lastPassedBy(offset: number): number {
    return countBefore(this.#passed, ({ end }) => end <= offset) - 1;
  }

  /** The offset after the last token before `offset`. */
  #tokenEnd(offset: number): number {
    let at = offset;
    for (let index = this.#lastPassedBy(at); at > this.#start;) {
      const passed = this.#passed[index];
      if (passed?.end === at) {
        if (passed.isValue) break;
        [at, index] = [passed.start, index - 1];
        const known = this.#tokenEnds.size > 0 ? this.#tokenEnds.get(at) : undefined;
        if (known !== undefined) return known;
      } else if (isSpace(this.#text.charCodeAt(at - 1))) at--;
      else break;
    }
    return at;
  }

  /** Where the bracket opens that is still open at `offset`. */
  #opening(offset: number, open: string, close: string): number | undefined {
    let index = this.#lastPassedBy(offset);
    for (let [at, depth, steps] = [offset, 0, 0]; at > this.#start && steps < FARTHEST; steps++) {
      if (this.#passed[index]?.end === at) at = this.#passed[index--]!.start;
      else if (this.#text[--at] === close) depth++;
      else if (this.#text[at] === open && depth-- === 0) return at;
    }
    return undefined;
  }

  /** The word that ends at `end`, unless it is a property's name. */
  #keyword(end: number): string {
    let start = end;
    while (start > this.#start && end - start <= 10 && isWordCharacter(this.#text.charCodeAt(start - 1)))
      start--;
    const before = this.#tokenEnd(start);
    const mark = this.#text[before - 1];
    const isProperty = mark === "#" || (mark === "." && this.#text[before - 2] !== ".");
    return isProperty ? "" : this.#text.slice(start, end);
  }

  /** The word before the parenthesis that is open at `offset`. `for await` counts as `for`. */
  #wordBeforeParenthesis(offset: number): string {
    const end = this.#tokenEnd(this.#opening(offset, "(", ")") ?? this.#start);
    const word = this.#keyword(end);
    return word === "await" ? this.#keyword(this.#tokenEnd(end - word.length)) : word;
  }

  #closesBlock(brace: number): boolean {
    const end = this.#tokenEnd(this.#opening(brace, "{", "}") ?? this.#start);
    if (end === this.#start) return true;
    if (!isWordCharacter(this.#text.charCodeAt(end - 1)))
      return !"=(,[?!&|+-*%<~^.".includes(this.#text[end - 1]!);
    const word = this.#keyword(end);
    return BEFORE_BLOCK.has(word) || !BEFORE_VALUE.has(word);
  }

  /** `of` is a keyword only after the target of a `for`. */
  #isForOf(end: number): boolean {
    const before = this.#tokenEnd(end - 2);
    const followsTarget =
      /[\w$\]}]/.test(this.#text[before - 1] ?? "") && !/^(?:of|in|typeof)$/.test(this.#keyword(before));
    return followsTarget && this.#wordBeforeParenthesis(end) === "for";
  }

  /** The length of the run of one character that ends at `end`. */
  #runLength(end: number): number {
    let start = end - 1;
    while (start > this.#start && this.#text[start - 1] === this.#text[end - 1]) start--;
    return end - start;
  }

  endingAt(offset: number): Ending {
    const end = this.#tokenEnd(offset);
    if (offset - end > FARTHEST) this.#tokenEnds.set(offset, end);
    if (end === this.#start) return "other";
    const last = this.#text[end - 1]!;
    if (last === ";" || last === ",") return last === ";" ? "semicolon" : "comma";
    if (this.#passed[this.#lastPassedBy(end)]?.end === end) return "value";
    if ("{}([:!<@".includes(last) || (last === ">" && !/[\s=]/.test(this.#text[end - 2] ?? "")))
      return "other";
    const word = this.#keyword(end);
    if (NEEDS_MORE.has(word)) return "operator";
    if (BEFORE_VALUE.has(word) || MODIFIERS.has(word)) return "other";
    return this.expectsValue(offset) ? "operator" : "value";
  }

  /** Whether a value may start at `offset`. */
  expectsValue(offset: number): boolean {
    const text = this.#text;
    let end = this.#tokenEnd(offset);
    // `a! / b` asserts, `!/b/` negates: what stands before the marks tells them apart.
    while (end > this.#start && text[end - 1] === "!") {
      const mark = end - 1;
      end = this.#tokenEnd(mark);
      if (text[end - 1] === ">" || /[\n\r]/.test(text.slice(end, mark))) return true;
    }
    if (end === this.#start) return true;
    if (this.#passed[this.#lastPassedBy(end)]?.end === end) return false;
    if (isWordCharacter(text.charCodeAt(end - 1))) {
      const word = this.#keyword(end);
      return word === "of" ? this.#isForOf(end) : BEFORE_VALUE.has(word);
    }
    switch (text[end - 1]) {
      case ")":
        return BEFORE_CONDITION.has(this.#wordBeforeParenthesis(end - 1));
      case "}":
        // `a ? b : {}` and `case a: {}` look alike from here, so the spacing of an operator counts too.
        return text[offset + 1] !== " " && this.#closesBlock(end - 1);
      case "]":
        return false;
      case "+":
      case "-":
        return this.#runLength(end) % 2 === 1;
      case ".":
        return this.#runLength(end) === 3;
      case "<":
        return text[offset] === "/" || end < offset;
      case ">":
        // `Box<T> / 2` closes type arguments. A comparison has a space on both sides or on neither.
        return text[end - 2] === "=" || isSpace(text.charCodeAt(end - 2)) || end === offset;
      default:
        return true;
    }
  }
}
