// Keeps tsserver's formatting, organizing of imports and refactoring out of inactive code.
import type * as TS from "ts6";
import { damagesHiddenText, isSafeFormatting, isSafeRemoval, UNSAFE_EDIT } from "../safe-edits.ts";
import { editsOf, rangeOf } from "./changes.ts";
import type { Overrides } from "./overrides.ts";

export const safeEdits: Overrides = (view, views) => {
  const { service } = view;
  const { OrganizeImportsMode } = views.plain.ts;
  const outsideHidden = (file: string, edits: TS.TextChange[]): TS.TextChange[] =>
    edits.filter(({ span, newText }) =>
      isSafeFormatting(view.files.get(file), { ...rangeOf(span), text: newText }),
    );
  const damages = (changes: readonly TS.FileTextChanges[]): boolean =>
    damagesHiddenText(view.files.get, editsOf(changes));
  const isSafe = (changes: readonly TS.FileTextChanges[]): boolean =>
    isSafeRemoval(view.files.get, editsOf(changes));
  // Commenting a directive out is a plain wish, and needs no type.
  const asWritten = (file: string): TS.LanguageService =>
    view.files.get(file)?.snapshot ? views.asWritten.service : service;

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
        result && (refactor.startsWith("Move to") ? !isSafe(result.edits) : damages(result.edits));
      return isHarmful ? { edits: [], notApplicableReason: UNSAFE_EDIT } : result;
    },

    getPasteEdits(request, format) {
      const result = service.getPasteEdits(request, format);
      return damages(result.edits) ? { ...result, edits: [] } : result;
    },
  };
};
