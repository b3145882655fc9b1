// Makes the source map of an edited text.
import MagicString from "magic-string";
import type { Rendered } from "./edits.ts";

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

/** The map for an output whose pieces are in source order. `original` has the edited text's offsets. */
export function sourceMapOf({ text, copies }: Rendered, original: string, name: string): SourceMap {
  const draft = new MagicString(original);
  let [read, written] = [0, 0];
  for (const { start, end, at } of [
    ...copies,
    { start: original.length, end: original.length, at: text.length },
  ]) {
    const inserted = text.slice(written, at);
    if (start === read) draft.appendLeft(start, inserted);
    else if (inserted === "") draft.remove(read, start);
    else draft.update(read, start, inserted);
    [read, written] = [end, at + end - start];
  }
  const { mappings } = draft.generateMap({ hires: "boundary" });
  return { version: 3, sources: [name], sourcesContent: [original], names: [], mappings };
}
