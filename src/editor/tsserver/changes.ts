// Converts between tsserver's text changes and typefold's edits.
import type * as TS from "ts6";
import type { Range } from "../../source/lines.ts";
import type { FileEdit } from "../safe-edits.ts";

export const rangeOf = ({ start, length }: TS.TextSpan): Range => ({ start, end: start + length });

export const spanOf = ({ start, end }: Range): TS.TextSpan => ({ start, length: end - start });

export const editsOf = (changes: readonly TS.FileTextChanges[]): FileEdit[] =>
  changes.flatMap(({ fileName, textChanges }) =>
    textChanges.map(({ span, newText }) => ({ file: fileName, ...rangeOf(span), text: newText })),
  );

export const changesIn = (
  fileName: string,
  edits: readonly Omit<FileEdit, "file">[],
): TS.FileTextChanges => ({
  fileName,
  textChanges: edits
    .toSorted((a, b) => a.start - b.start)
    .map((edit) => ({ span: spanOf(edit), newText: edit.text })),
});
