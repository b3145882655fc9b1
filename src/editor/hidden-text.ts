// The directives and inactive code of a file. The compiler sees blanks there, so its edits must keep out.
import type * as TS from "ts6";
import type { Range } from "../source/lines.ts";

/** These stand around names in a declaration or an import, and are no names themselves. */
const KEYWORDS = new Set(
  "as async class const declare default enum export from function import interface let require type var".split(
    " ",
  ),
);

const wordsOf = (text: string): string[] => text.match(/[\p{ID_Continue}$]+/gu) ?? [];

/** Where folding changed the text. Stretches with only white space between them are one. */
function changedRanges(written: string, folded: string): Range[] {
  const ranges: Range[] = [];
  let open: Range | undefined;
  for (let at = 0; at < written.length; at++) {
    if (written[at] === folded[at]) {
      if (open && /\S/.test(written[at]!)) open = undefined;
    } else if (open) open.end = at + 1;
    else ranges.push((open = { start: at, end: at + 1 }));
  }
  return ranges;
}

export class HiddenText {
  readonly ranges: readonly Range[];
  readonly #written: string;
  #words: Set<string> | undefined;

  constructor(written: string, folded: string) {
    this.#written = written;
    this.ranges = written === folded ? [] : changedRanges(written, folded);
  }

  mentions(word: string): boolean {
    this.#words ??= new Set(
      this.ranges.flatMap(({ start, end }) => wordsOf(this.#written.slice(start, end))),
    );
    return this.#words.has(word);
  }

  /** Whether hidden code may refer to some name in `code`, apart from those that are `kept`. */
  needsNameIn(code: string, kept = ""): boolean {
    const namesIn = (text: string): string[] => wordsOf(text.replace(/"[^"\n]*"|'[^'\n]*'/g, ""));
    const remaining = new Set(namesIn(kept));
    return namesIn(code).some((word) => !KEYWORDS.has(word) && !remaining.has(word) && this.mentions(word));
  }

  holds(offset: number): boolean {
    return this.ranges.some(({ start, end }) => start <= offset && offset < end);
  }

  isDamagedBy({ span }: TS.TextChange): boolean {
    return this.ranges.some(({ start, end }) => {
      // Without its line end, a directive would swallow the next line.
      const limit =
        end + (/^[ \t]*(?:\r\n|\n|\r)/.exec(this.#written.slice(end, end + 200))?.[0].length ?? 0);
      return span.start < limit && span.start + span.length > start;
    });
  }
}
