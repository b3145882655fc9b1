// Edits that nest: each one rebuilds a range from new text and from pieces of the source, and those
// pieces get their own edits. An edit inside a piece that is left out has no effect.
import type { Range } from "./lines.ts";
import { nextTokenAt } from "./next-token.ts";

export type Part = string | Range;

/** A part that keeps two statements apart: a semicolon where they could run together, and else a space. */
export const SEPARATOR: Range = { start: -1, end: -1 };

const isSeparator = (part: Part): boolean => typeof part !== "string" && part.start === SEPARATOR.start;

export interface MappedEdit extends Range {
  /** In source order. A line break must be harmless before each piece of source, and before the last text. */
  parts: readonly Part[];
}

/** Ranges are copied, since a node would keep its whole tree alive. */
export const replace = ({ start, end }: Range, ...parts: Part[]): MappedEdit => ({
  start,
  end,
  parts: parts.map((part) => (typeof part === "string" ? part : { start: part.start, end: part.end })),
});

/** A piece of the source that reached the output, where it starts at `at`. */
export interface Copy extends Range {
  at: number;
}

export interface Rendered {
  text: string;
  copies: Copy[];
}

/** How many of the sorted `items` are `before`. */
export function countBefore<Item>(items: readonly Item[], before: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (before(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The source offset of an output offset. New text counts as the end of the piece before it. */
export function sourceOffset({ copies }: Rendered, offset: number): number {
  const copy = copies[countBefore(copies, ({ at }) => at <= offset) - 1];
  return copy ? Math.min(copy.start + offset - copy.at, copy.end) : 0;
}

const STARTS_STATEMENT = /^(?!(?:in|instanceof|else)\b)[\p{ID_Start}_$]/u;

/** Whether the statements on both sides of the semicolon at `at` stay apart without it. */
function isNeedless(text: string, at: number, isWholeFile: boolean): boolean {
  const nextAt = nextTokenAt(text, at + 1);
  const gap = text.slice(at + 1, nextAt);
  const next = text.slice(nextAt, nextAt + 11);
  if (next === "" ? isWholeFile : next[0] === "}") return true;
  // The later one decides. On the same line it would take this one for the end of a statement, so this stays.
  if (next[0] === ";") return gap.includes("\n");
  let before = at - 1;
  while (text[before] === " " || text[before] === "\t") before--;
  return STARTS_STATEMENT.test(next) && (gap.includes("\n") || /[\n;{]/.test(text[before] ?? "\n"));
}

interface Output extends Rendered {
  /** The offsets of the semicolons that stand for a SEPARATOR. */
  separators: number[];
}

export class EditedText {
  readonly source: string;
  readonly #edits: MappedEdit[];
  #whole: Rendered | undefined;

  /** Of two edits to one range, the later wins. */
  constructor(source: string, edits: readonly MappedEdit[] = []) {
    this.source = source;
    this.#edits = edits.toReversed().sort((a, b) => a.start - b.start || b.end - a.end);
  }

  with(edits: readonly MappedEdit[]): EditedText {
    return new EditedText(this.source, [...this.#edits.toReversed(), ...edits]);
  }

  get whole(): Rendered {
    return (this.#whole ??= this.render([{ start: 0, end: this.source.length }], true));
  }

  /** Whether the start of `range` reaches the output. */
  keeps({ start }: Range): boolean {
    const { copies } = this.whole;
    return start < (copies[countBefore(copies, (copy) => copy.start <= start) - 1]?.end ?? 0);
  }

  render(parts: readonly Part[], isWholeFile = false): Rendered {
    const output: Output = { text: "", copies: [], separators: [] };
    this.#emit(parts, output, undefined);
    let [text, kept] = ["", 0];
    for (const at of output.separators) {
      if (!isNeedless(output.text, at, isWholeFile)) continue;
      text += `${output.text.slice(kept, at)} `;
      kept = at + 1;
    }
    return { text: text + output.text.slice(kept), copies: output.copies };
  }

  /** Surviving text stays on its line, because many webpack loaders drop the source map that they are given. */
  #keepingLines({ start, end, parts }: MappedEdit): Part[] {
    let cursor = start;
    const breaksUpTo = (offset: number, taken: number): string => {
      const lines = this.source.slice(cursor, offset).split("\n");
      return lines.length === 1
        ? ""
        : "\n".repeat(lines.length - 1) + " ".repeat(Math.max(lines.at(-1)!.length - taken, 0));
    };
    return parts.flatMap((part, index) => {
      if (isSeparator(part)) return index === parts.length - 1 ? [breaksUpTo(end, 1), part] : part;
      if (typeof part === "string")
        return index === parts.length - 1 ? breaksUpTo(end, part.length) + part : part;
      const breaks = breaksUpTo(part.start, 0);
      cursor = part.end;
      return [breaks, part];
    });
  }

  #emit(parts: readonly Part[], output: Output, applying: MappedEdit | undefined): void {
    const copy = (start: number, end: number): void => {
      if (start < end) output.copies.push({ start, end, at: output.text.length });
      output.text += this.source.slice(start, end);
    };
    for (const part of parts) {
      if (typeof part === "string") {
        output.text += part;
        continue;
      }
      if (isSeparator(part)) {
        output.separators.push(output.text.length);
        output.text += ";";
        continue;
      }
      let cursor = part.start;
      let index = countBefore(this.#edits, (edit) => edit.start < part.start);
      for (let edit; (edit = this.#edits[index]) && edit.start < part.end; index++) {
        if (edit.start < cursor || edit.end > part.end || edit === applying) continue;
        copy(cursor, edit.start);
        this.#emit(this.#keepingLines(edit), output, edit);
        cursor = edit.end;
      }
      copy(cursor, part.end);
    }
  }
}
