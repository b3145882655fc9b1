// Tells which of the compiler's edits are safe. It takes inactive code for white space, which it would tidy away.
import type { TextEdit } from "../rules/fix.ts";
import type { FoldedText, FoldedTextOf } from "./folded-text.ts";

export interface FileEdit extends TextEdit {
  file: string;
}

export const UNSAFE_EDIT = "This would change or break code that is inactive under an #if.";

/** Whether edits would overwrite a directive or inactive code. */
export const damagesHiddenText = (textOf: FoldedTextOf, edits: readonly FileEdit[]): boolean =>
  edits.some((edit) => textOf(edit.file)?.hidden.isDamagedBy(edit));

/** A formatter may add or remove a semicolon, where inactive code goes on with the statement or starts another. */
export function isSafeFormatting(text: FoldedText | undefined, edit: TextEdit): boolean {
  if (!text) return true;
  const changesCode = text.written.slice(edit.start, edit.end).trim() !== edit.text.trim();
  return (
    !text.hidden.isDamagedBy(edit) && !(changesCode && (text.mixesBranches || text.hidden.follows(edit.end)))
  );
}

/** Whether edits take away a name that looks unused only because inactive code uses it. */
function removesNeededName(textOf: FoldedTextOf, edits: readonly FileEdit[]): boolean {
  return [...new Set(edits.map(({ file }) => file))].some((file) => {
    const own = edits.filter((edit) => edit.file === file);
    const removed = own.map(({ start, end }) => textOf(file)?.written.slice(start, end));
    return textOf(file)?.hidden.needsNameIn(removed.join("\n"), own.map(({ text }) => text).join("\n"));
  });
}

/** With every branch in view at once, the second import of a name looks unused, and sorting would scatter directives. */
const removesAmongBranches = (textOf: FoldedTextOf, edits: readonly FileEdit[]): boolean =>
  edits.some(({ file, start, end }) => start < end && textOf(file)?.mixesBranches);

/** For edits that delete or move declarations, such as organizing imports. */
export const isSafeRemoval = (textOf: FoldedTextOf, edits: readonly FileEdit[]): boolean =>
  !damagesHiddenText(textOf, edits) &&
  !removesNeededName(textOf, edits) &&
  !removesAmongBranches(textOf, edits);
