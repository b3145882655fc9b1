// Positions and ranges in a text, and the conversion between offsets and lines.

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** Offsets in UTF-16 code units. `end` is exclusive. */
export interface Range {
  start: number;
  end: number;
}

export const contains = (outer: Range, inner: Range): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

/** Converts between offsets and positions. A byte-order mark takes no column. */
export class Lines {
  readonly text: string;
  #starts: number[] | undefined;

  constructor(text: string) {
    this.text = text;
  }

  get #lineStarts(): number[] {
    if (!this.#starts) {
      this.#starts = [this.text.startsWith("\uFEFF") ? 1 : 0];
      for (const end of this.text.matchAll(/\r\n?|\n/g)) this.#starts.push(end.index + end[0].length);
    }
    return this.#starts;
  }

  get count(): number {
    return this.#lineStarts.length;
  }

  positionAt(offset: number): Position {
    const starts = this.#lineStarts;
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: Math.max(offset - starts[low]!, 0) + 1 };
  }

  offsetAt({ line, column }: Position): number {
    return Math.min((this.#lineStarts[line - 1] ?? this.text.length) + column - 1, this.text.length);
  }

  /** One line, without its line end. */
  lineText(line: number): string {
    const start = this.#lineStarts[line - 1];
    return start === undefined ? "" : this.text.slice(start, this.#lineStarts[line]).replace(/\r?\n?$/, "");
  }
}
