// In TSX, `<T>` where a value could start is an element or the type parameters of a function.
import { lineEnd, matchAt } from "./lexer.ts";

const TAG_NAME = /<\s*(?:(?=>|\/[/*])|([\p{ID_Start}_$][\p{ID_Continue}$.:-]*)\s*)/uy;
const ONLY_IN_TYPE_PARAMETERS = /[,=]|extends\s+[^\s=>/]/y;
const PARAMETERS = />\s*\(/y;
const AFTER_PARAMETERS = /\s*(=>|:)/y;
const LONGEST_PARAMETER_LIST = 4000;

export class JsxStarts {
  readonly #text: string;
  #lastClosings: Map<string, number> | undefined;

  constructor(text: string) {
    this.#text = text;
  }

  #isClosedAfter(name: string, offset: number): boolean {
    this.#lastClosings ??= new Map(
      Array.from(this.#text.matchAll(/<\/\s*([^\s<>]+)/g), (closing) => [closing[1]!, closing.index]),
    );
    return (this.#lastClosings.get(name) ?? -1) > offset;
  }

  /** Whether `<name>(`, which ends at `offset`, starts a signature and not text in parentheses. */
  #startsSignature(name: string, offset: number): boolean {
    if (!this.#isClosedAfter(name, offset)) return true;
    const text = this.#text;
    let at = offset;
    for (let depth = 1; depth > 0; at++) {
      if (at > offset + LONGEST_PARAMETER_LIST || text.startsWith("</", at)) return false;
      if (text[at] === "(") depth++;
      else if (text[at] === ")") depth--;
    }
    const follows = matchAt(AFTER_PARAMETERS, text, at)?.[1];
    if (follows !== ":") return follows === "=>";
    const restOfLine = text.slice(at, lineEnd(text, at, Math.min(text.length, at + LONGEST_PARAMETER_LIST)));
    // A member of an interface ends, with `;`, `}` or its line, before any closing tag.
    return /^[A-Z]/.test(name) && !/^(?:[^;{}]|\{[^}]*\})*?<\//.test(restOfLine);
  }

  /** If the `<` at `offset` opens an element, the offset after the element's name. */
  nameEnd(offset: number): number | undefined {
    const [whole, name] = matchAt(TAG_NAME, this.#text, offset) ?? [];
    if (whole === undefined) return undefined;
    const end = offset + whole.length;
    if (name === undefined) return end;
    if (name === "const" || matchAt(ONLY_IN_TYPE_PARAMETERS, this.#text, end)) return undefined;
    const opening = matchAt(PARAMETERS, this.#text, end);
    return opening && this.#startsSignature(name, end + opening[0].length) ? undefined : end;
  }
}
