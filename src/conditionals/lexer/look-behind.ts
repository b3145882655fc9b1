// `/` and `<` mean one thing where a value is expected and another after a value. The lexer does not
// read every token, so it asks here, and the answer comes from the token before.

const BEFORE_VALUE = new Set(
  "return typeof case in do else void delete throw yield await instanceof new default extends break continue debugger".split(
    " ",
  ),
);
const BEFORE_BLOCK = new Set(["do", "else"]);
const BEFORE_CONDITION = new Set(["if", "while", "for", "with", "await"]);

const isSpace = (code: number): boolean => code <= 32 || (code > 127 && /\s/.test(String.fromCharCode(code)));

const isWordCharacter = (code: number): boolean =>
  (code >= 97 && code <= 122) ||
  (code >= 65 && code <= 90) ||
  (code >= 48 && code <= 57) ||
  code === 95 ||
  code === 36 ||
  (code > 127 && !isSpace(code));

export class LookBehind {
  readonly #text: string;
  readonly #start: number;
  /** For the end of each comment or inactive stretch, its start. */
  readonly #skipped = new Map<number, number>();
  /** The end of the last regular expression or JSX element. */
  valueEnd = -1;
  /** Where the last closed `(` and `{` opened. */
  lastParenthesis = -1;
  lastBrace = -1;

  constructor(text: string, start: number) {
    this.#text = text;
    this.#start = start;
  }

  skip(start: number, end: number): void {
    this.#skipped.set(end, this.#tokenEnd(start));
  }

  /** The offset after the last token before `offset`. */
  #tokenEnd(offset: number): number {
    for (let at = offset; at > this.#start; at--) {
      const before = this.#skipped.get(at);
      if (before !== undefined) return before;
      if (!isSpace(this.#text.charCodeAt(at - 1))) return at;
    }
    return this.#start;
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

  #opensBlock(brace: number): boolean {
    const end = this.#tokenEnd(brace);
    const code = this.#text.charCodeAt(end - 1);
    if (!isWordCharacter(code))
      return end === this.#start || !"=(,[?!&|+-*%<~^.".includes(this.#text[end - 1]!);
    const word = this.#keyword(end);
    return word === "void" || BEFORE_BLOCK.has(word) || !BEFORE_VALUE.has(word);
  }

  /** The length of the run of one character that ends at `end`. */
  #runLength(end: number): number {
    let start = end - 1;
    while (start > this.#start && this.#text[start - 1] === this.#text[end - 1]) start--;
    return end - start;
  }

  /** Whether a value may start at `offset`. `enclosing` is where the innermost open bracket is. */
  expectsValue(offset: number, enclosing: number): boolean {
    const text = this.#text;
    let end = this.#tokenEnd(offset);
    // `a! / b` asserts, `!/b/` negates: what stands before the marks tells them apart.
    while (end > this.#start && text[end - 1] === "!") {
      const mark = end - 1;
      end = this.#tokenEnd(mark);
      if (text[end - 1] === ">" || /[\n\r]/.test(text.slice(end, mark))) return true;
    }
    if (end === this.#start) return true;
    if (end === this.valueEnd) return false;
    if (isWordCharacter(text.charCodeAt(end - 1))) {
      const word = this.#keyword(end);
      if (word !== "of") return BEFORE_VALUE.has(word);
      const before = this.#tokenEnd(end - 2);
      const followsTarget =
        /[\w$\]}]/.test(text[before - 1] ?? "") && !/^(?:of|in|typeof)$/.test(this.#keyword(before));
      return (
        followsTarget &&
        text[enclosing] === "(" &&
        /^(?:for|await)$/.test(this.#keyword(this.#tokenEnd(enclosing)))
      );
    }
    switch (text[end - 1]) {
      case ")": {
        const wordEnd = this.#tokenEnd(this.lastParenthesis);
        const word = this.#keyword(wordEnd);
        return (
          BEFORE_CONDITION.has(word) &&
          (word !== "await" || this.#keyword(this.#tokenEnd(wordEnd - 5)) === "for")
        );
      }
      case "}":
        // `a ? b : {}` and `case a: {}` look alike from here, so the spacing of an operator counts too.
        return this.#opensBlock(this.lastBrace) && text[offset + 1] !== " ";
      case "]":
      case '"':
      case "'":
      case "`":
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
