// Finds the directives and inactive code of a file, where the compiler sees only blanks.
import { countDirectiveLike } from "../conditionals/directives/directive-names.ts";
import { foldDirectives, isMisfolded, type Folded } from "../conditionals/directives/fold.ts";
import type { Symbols } from "../config/settings.ts";
import type { Range } from "../source/lines.ts";
import { nextTokenAt } from "../source/next-token.ts";

/** These stand around names in a declaration or an import, and are never names themselves. */
const KEYWORDS = new Set("class const default enum export function import interface let var".split(" "));

/** Comments, strings, and words such as `from` and `type` where they are syntax. Elsewhere those can be names. */
const NO_NAME = new RegExp(
  [
    String.raw`//.*|/\*[^]*?\*/`,
    String.raw`(?:\bfrom\s*|\brequire\s*\(\s*)?(?:"[^"\n]*"|'[^'\n]*')`,
    String.raw`\b(?:im|ex)port\s+type(?=\s*[{*])`,
    String.raw`\b(?:as|async|declare|type)(?= +(?!(?:as|extends|in|of) |from\s*["'])[\p{ID_Start}$_])`,
  ].join("|"),
  "gu",
);

const TAG_END = /<\/|\/>/;

const wordsOf = (text: string): string[] => text.match(/[\p{ID_Continue}$]+/gu) ?? [];

/** The names that stand in `code` more often than in `kept`. Counting tells `a` from `a as b` beside it. */
function namesLost(code: string, kept: string): string[] {
  const counts = new Map<string, number>();
  const count = (text: string, step: number): void => {
    for (const word of wordsOf(text.replace(NO_NAME, " "))) counts.set(word, (counts.get(word) ?? 0) + step);
  };
  count(code, 1);
  count(kept, -1);
  return [...counts.keys()].filter((word) => counts.get(word)! > 0 && !KEYWORDS.has(word));
}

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
  readonly #file: string;
  readonly #written: string;
  readonly #folded: string;
  #words: Set<string> | undefined;

  constructor(file: string, written: string, folded: string) {
    this.#file = file;
    this.#written = written;
    this.#folded = folded;
    this.ranges = written === folded ? [] : changedRanges(written, folded);
  }

  get #text(): string {
    return this.ranges.map(({ start, end }) => this.#written.slice(start, end)).join("\n");
  }

  mentions(word: string): boolean {
    return (this.#words ??= new Set(wordsOf(this.#text))).has(word);
  }

  /** Whether hidden code may refer to some name in `code`, apart from those that are `kept`. */
  needsNameIn(code: string, kept = ""): boolean {
    // A tag uses the JSX factory without naming it, and that can have any name.
    const hasEveryTag =
      /\.(?:jsx?|tsx)$/.test(this.#file) && TAG_END.test(this.#text) && !TAG_END.test(this.#folded);
    return namesLost(code, kept).some((name) => hasEveryTag || this.mentions(name));
  }

  /** Whether hidden text stands between `offset` and the next token that the compiler sees. */
  follows(offset: number): boolean {
    const next = nextTokenAt(this.#folded, offset);
    return this.ranges.some(({ start }) => offset <= start && start < next);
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
  readonly #file: string;
  #hidden: HiddenText | undefined;
  #mixesBranches: boolean | undefined;

  /** Without symbols, the text stays as it is written. */
  constructor(file: string, written: string, symbols: Symbols | undefined) {
    this.#file = file;
    this.written = written;
    this.folded = symbols && foldDirectives(written, { file, symbols });
  }

  get code(): string {
    return this.folded?.code ?? this.written;
  }

  get isChanged(): boolean {
    return this.code !== this.written;
  }

  /** Whether the compiler may see several branches at once, because no profile applies or a directive is wrong. */
  get mixesBranches(): boolean {
    return (this.#mixesBranches ??= this.folded
      ? isMisfolded(this.folded)
      : countDirectiveLike(this.written) > 0);
  }

  get hidden(): HiddenText {
    return (this.#hidden ??= new HiddenText(this.#file, this.written, this.code));
  }
}

/** Undefined for a file that does not exist, or that is not one of the user's scripts. */
export type FoldedTextOf = (file: string) => FoldedText | undefined;
