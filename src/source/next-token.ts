// Finds where a script's next token starts.

const GAP = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;

/** The offset after the spaces and comments that start at `offset`. */
export function nextTokenAt(text: string, offset: number): number {
  GAP.lastIndex = offset;
  return offset + GAP.exec(text)![0].length;
}
