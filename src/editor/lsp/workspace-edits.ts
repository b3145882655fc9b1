// Converts between the protocol's edits and typefold's.
import type * as Lsp from "vscode-languageserver-protocol";
import type { FileEdit } from "../safe-edits.ts";
import { fileOf, type Documents } from "./documents.ts";

export const editsIn = (documents: Documents, file: string, edits: readonly Lsp.TextEdit[]): FileEdit[] =>
  edits.map(({ range, newText }) => ({ file, ...documents.positionsIn(file).fromLsp(range), text: newText }));

/** The edits of text, without any creating, renaming or deleting of files. */
export function editsOf(documents: Documents, edit: Lsp.WorkspaceEdit | null | undefined): FileEdit[] {
  const documentEdits = (edit?.documentChanges ?? []).flatMap((change) =>
    "edits" in change ? [[change.textDocument.uri, change.edits as Lsp.TextEdit[]] as const] : [],
  );
  return [...Object.entries(edit?.changes ?? {}), ...documentEdits].flatMap(([uri, edits]) =>
    editsIn(documents, fileOf(uri), edits),
  );
}

export const fileOperationsOf = (edit: Lsp.WorkspaceEdit | null): Lsp.WorkspaceEdit["documentChanges"] & {} =>
  edit?.documentChanges?.filter((change) => "kind" in change) ?? [];

/** The operations on files come after the edits, which name files as they are now. */
export function toWorkspaceEdit(
  documents: Documents,
  edits: readonly FileEdit[],
  operations: Lsp.WorkspaceEdit["documentChanges"] = [],
): Lsp.WorkspaceEdit {
  const changes: Record<string, Lsp.TextEdit[]> = {};
  for (const edit of edits)
    (changes[documents.uriOf(edit.file)] ??= []).push(documents.positionsIn(edit.file).toLspEdit(edit));
  if (operations.length === 0) return { changes };
  const edited = Object.entries(changes).map(([uri, own]) => ({
    textDocument: { uri, version: null },
    edits: own,
  }));
  return { documentChanges: [...edited, ...operations] };
}
