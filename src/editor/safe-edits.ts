// Formatting, organizing imports and refactoring. The compiler takes inactive code for white space, which it would tidy away.
import type * as TS from "ts6";
import type { Overrides } from "./overrides.ts";
import type { View } from "./view.ts";

export const damages = ({ files }: View, changes: readonly TS.FileTextChanges[]): boolean =>
  changes.some(({ fileName, textChanges }) =>
    textChanges.some((change) => files.hiddenIn(fileName).isDamagedBy(change)),
  );

/** Whether changes take away a name that looks unused only because inactive code uses it. */
export function removesNeededName({ files }: View, changes: readonly TS.FileTextChanges[]): boolean {
  return changes.some(({ fileName, textChanges }) => {
    const own = files.get(fileName);
    const removed = textChanges.map(({ span }) => own?.written.slice(span.start, span.start + span.length));
    return own?.hidden.needsNameIn(removed.join("\n"), textChanges.map(({ newText }) => newText).join("\n"));
  });
}

export const safeEdits: Overrides = (view, profiles) => {
  const { service } = view;
  const { OrganizeImportsMode } = profiles.plain.ts;
  const outsideHidden = (file: string, edits: TS.TextChange[]): TS.TextChange[] =>
    edits.filter((edit) => !view.files.hiddenIn(file).isDamagedBy(edit));
  // Commenting a directive out is a plain wish, and needs no type.
  const asWritten = (file: string): TS.LanguageService =>
    view.files.get(file)?.snapshot ? profiles.asWritten.service : service;

  return {
    getFormattingEditsForDocument: (file, ...rest) =>
      outsideHidden(file, service.getFormattingEditsForDocument(file, ...rest)),
    getFormattingEditsForRange: (file, ...rest) =>
      outsideHidden(file, service.getFormattingEditsForRange(file, ...rest)),
    getFormattingEditsAfterKeystroke: (file, ...rest) =>
      outsideHidden(file, service.getFormattingEditsAfterKeystroke(file, ...rest)),
    toggleLineComment: (file, range) => asWritten(file).toggleLineComment(file, range),
    toggleMultilineComment: (file, range) => asWritten(file).toggleMultilineComment(file, range),
    commentSelection: (file, range) => asWritten(file).commentSelection(file, range),
    uncommentSelection: (file, range) => asWritten(file).uncommentSelection(file, range),

    organizeImports(request, format, preferences) {
      const isSafe = (changes: readonly TS.FileTextChanges[]): boolean =>
        !damages(view, changes) && !removesNeededName(view, changes);
      const changes = service.organizeImports(request, format, preferences);
      if (isSafe(changes)) return changes;
      if (request.mode === OrganizeImportsMode.RemoveUnused) return [];
      const sorted = service.organizeImports(
        { ...request, mode: OrganizeImportsMode.SortAndCombine },
        format,
        preferences,
      );
      return isSafe(sorted) ? sorted : [];
    },

    getEditsForRefactor(file, format, range, refactor, ...rest) {
      const result = service.getEditsForRefactor(file, format, range, refactor, ...rest);
      const isHarmful =
        result &&
        (damages(view, result.edits) ||
          (refactor.startsWith("Move to") && removesNeededName(view, result.edits)));
      const notApplicableReason = "This would change or break code that is inactive under an #if.";
      return isHarmful ? { edits: [], notApplicableReason } : result;
    },

    getPasteEdits(request, format) {
      const result = service.getPasteEdits(request, format);
      return damages(view, result.edits) ? { ...result, edits: [] } : result;
    },
  };
};
