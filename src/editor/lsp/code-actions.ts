// Offers typefold's quick fixes, and keeps the compiler's actions and formatting out of inactive code.
import * as Lsp from "vscode-languageserver-protocol";
import { withAnswers } from "../../check/editor/answers.ts";
import { UNRESOLVED_CODES } from "../../imports/rules/unresolved-name.ts";
import type { TextEdit } from "../../rules/fix.ts";
import { UNUSED_CODES } from "../diagnostics.ts";
import { FoldedText } from "../folded-text.ts";
import { ADD_ALL_IMPORTS, keepsImportFix, missingImportEdits, quickFixesAt } from "../quick-fixes.ts";
import { damagesHiddenText, isSafeFormatting, isSafeRemoval } from "../safe-edits.ts";
import { SWITCH_PROFILE } from "./commands.ts";
import { reportOn, SOURCE } from "./diagnostics.ts";
import type { DocumentHandler, DocumentRequest } from "./handler.ts";
import { editsOf, toWorkspaceEdit } from "./workspace-edits.ts";

type Request = DocumentRequest<Lsp.CodeActionParams>;

const { QuickFix, SourceOrganizeImports } = Lsp.CodeActionKind;
const SORT_IMPORTS = "source.sortImports";

const isOfKind = (kind: string | undefined, base: string): boolean => `${kind}.`.startsWith(`${base}.`);

const fixesCode = (
  { diagnostics = [] }: Lsp.CodeAction,
  codes: readonly number[],
): Lsp.Diagnostic | undefined => diagnostics.find(({ code }) => codes.includes(Number(code)));

export const format: DocumentHandler<unknown, Lsp.TextEdit[]> = async (request) => {
  const { file, view, text, positions } = request;
  const edits = await request.forward<Lsp.TextEdit[]>();
  // The edits for a tsconfig with the profile's options written in do not fit the user's text.
  if (!edits || view.alters(file)) return null;
  return edits.filter(({ range, newText }) =>
    isSafeFormatting(text, { ...positions.fromLsp(range), text: newText }),
  );
};

function isSafe({ view, views }: Request, action: Lsp.CodeAction): Promise<boolean> {
  const { workspace } = views;
  const edits = editsOf(workspace.documents, action.edit);
  // A fix for another error may well replace a name, such as a misspelt one, that inactive code also has.
  const mayRemove = !action.diagnostics?.length || fixesCode(action, UNUSED_CODES);
  return withAnswers(() =>
    mayRemove ? isSafeRemoval(view.textOf, edits) : !damagesHiddenText(view.textOf, edits),
  );
}

async function compilerActions(request: Request, only?: string[]): Promise<Lsp.CodeAction[]> {
  const { params, forward } = request;
  const diagnostics = params.context.diagnostics.filter(({ source }) => source !== SOURCE);
  const context = { ...params.context, diagnostics, ...(only && { only }) };
  const kept: Lsp.CodeAction[] = [];
  for (const action of (await forward<Lsp.CodeAction[]>({ ...params, context })) ?? []) {
    if (await isSafe(request, action)) kept.push(action);
    else if (isOfKind(action.kind, SourceOrganizeImports)) {
      const [sorted] = await compilerActions(request, [SORT_IMPORTS]);
      if (sorted?.edit) kept.push({ ...action, edit: sorted.edit });
    }
  }
  return kept;
}

/** Offered in inactive code, so that any editor can switch profiles with no set-up. */
function switchActions({ file, text, positions, params, profiles }: Request): Lsp.CodeAction[] {
  const offset = positions.offsetAt(params.range.start);
  const isActiveIn = ({ folded }: FoldedText): boolean =>
    !folded?.branches.some(({ active, start, end }) => !active && start <= offset && offset < end);
  if (!text || isActiveIn(text)) return [];
  return profiles
    .filter(({ symbols }) => isActiveIn(new FoldedText(file, text.written, symbols)))
    .map(({ profileName }) => {
      const title = `Switch to the profile "${profileName}"`;
      return { title, kind: QuickFix, command: { title, command: SWITCH_PROFILE, arguments: [profileName] } };
    });
}

export const codeActions: DocumentHandler<Lsp.CodeActionParams, Lsp.CodeAction[]> = async (request) => {
  const { params, views, file, text, positions, analysis, token } = request;
  const { only, diagnostics } = params.context;
  const theirs = await compilerActions(request);
  if (only && !only.some((kind) => isOfKind(QuickFix, kind))) return theirs;
  // Editors ask at every move of the cursor, and nothing can be fixed where nothing is shown.
  const isIdle =
    diagnostics.length === 0 && params.context.triggerKind === Lsp.CodeActionTriggerKind.Automatic;
  if (!analysis || !text || isIdle) return [...theirs, ...switchActions(request)];

  const findings = (await reportOn(views, request, token)).report?.importFindings() ?? [];
  const actionFor = (title: string, edits: readonly TextEdit[]): Lsp.CodeAction => ({
    title,
    kind: QuickFix,
    edit: toWorkspaceEdit(
      views.workspace.documents,
      edits.map((edit) => ({ ...edit, file })),
    ),
  });
  const fixes = quickFixesAt(findings, positions.fromLsp(params.range));
  const own = fixes.map(({ title, edits, finding }) => ({
    ...actionFor(title, edits),
    diagnostics: diagnostics.filter(({ range }) => positions.offsetAt(range.start) === finding.offset),
    isPreferred: finding.fix?.title === title,
  }));
  const imports = fixes.some(({ finding }) => finding.choices) ? missingImportEdits(findings) : [];
  const [version] = await withAnswers(() => analysis.checker.versionsOf(file));
  const isKept = (action: Lsp.CodeAction): boolean => {
    if (action.title === ADD_ALL_IMPORTS) return imports.length === 0;
    const unresolved = fixesCode(action, UNRESOLVED_CODES);
    const { start, end } = positions.fromLsp((unresolved ?? params).range);
    return !unresolved || keepsImportFix(version, text.written.slice(start, end), action.title);
  };
  return [
    ...own,
    ...(imports.length > 0 ? [actionFor(ADD_ALL_IMPORTS, imports)] : []),
    ...theirs.filter(isKept),
    ...switchActions(request),
  ];
};
