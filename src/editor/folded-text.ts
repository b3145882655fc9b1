// Finds the directives and inactive code of a file, where the compiler sees only blanks.
import { foldDirectives, type Folded } from "../conditionals/directives/fold.ts";
import type { Symbols } from "../config/settings.ts";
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

class HiddenText {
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

  includes(offset: number): boolean {
    return this.ranges.some(({ start, end }) => start <= offset && offset < end);
  }

  isDamagedBy(edit: Range): boolean {
    return this.ranges.some(({ start, end }) => {
      // Without its line end, a directive would swallow the next line.
      const limit =
        end + (/^[ \t]*(?:\r\n|\n|\r)/.exec(this.#written.slice(end, end + 200))?.[0].length ?? 0);
      return edit.start < limit && edit.end > start;
    });
  }
}

export type { HiddenText };

/** One version of a file, as one profile sees it. */
export class FoldedText {
  readonly written: string;
  /** Undefined where no directive is applied. */
  readonly folded: Folded | undefined;
  #hidden: HiddenText | undefined;

  /** Without symbols, the text stays as it is written. */
  constructor(file: string, written: string, symbols: Symbols | undefined) {
    this.written = written;
    this.folded = symbols && foldDirectives(written, { file, symbols });
  }

  get code(): string {
    return this.folded?.code ?? this.written;
  }

  get isChanged(): boolean {
    return this.code !== this.written;
  }

  get hidden(): HiddenText {
    return (this.#hidden ??= new HiddenText(this.written, this.code));
  }
}

/** Undefined for a file that does not exist, or that is not one of the user's scripts. */
export type FoldedTextOf = (file: string) => FoldedText | undefined;
