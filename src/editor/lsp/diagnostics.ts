// Answers with what `typefold check` would report for the chosen profile, and greys out inactive code.
import { setImmediate } from "node:timers/promises";
import type { CancellationToken } from "vscode-jsonrpc";
import * as Lsp from "vscode-languageserver-protocol";
import { withAnswers } from "../../check/editor/answers.ts";
import type { FileReport } from "../../check/editor/file-checker.ts";
import type { CompilerTypeError } from "../../check/guards/error-kinds.ts";
import {
  excludedHint,
  INACTIVE_CODE,
  inactiveHints,
  isUsedByInactiveCode,
  withRanges,
  type EditorDiagnostic,
} from "../diagnostics.ts";
import type { Positions } from "./positions.ts";
import type { LspViews, ServedFile } from "./views.ts";

const { Error: ERROR, Warning: WARNING, Hint: HINT } = Lsp.DiagnosticSeverity;

export const SOURCE = "typefold";

const isHint = ({ severity = ERROR }: Lsp.Diagnostic): boolean => severity > WARNING;

const errorOf = (
  { range, code, message }: Lsp.Diagnostic,
  { file, positions }: ServedFile,
): CompilerTypeError => ({
  file,
  offset: positions.offsetAt(range.start),
  code: Number(code),
  message: typeof message === "string" ? message : message.value,
});

const toLsp = (diagnostic: EditorDiagnostic, positions: Positions): Lsp.Diagnostic => ({
  range: positions.toLsp(diagnostic),
  severity: { error: ERROR, warning: WARNING, hint: HINT }[diagnostic.severity],
  code: diagnostic.rule,
  source: SOURCE,
  message: [diagnostic.message, diagnostic.help].filter(Boolean).join("\n"),
  ...(diagnostic.rule === INACTIVE_CODE && { tags: [Lsp.DiagnosticTag.Unnecessary] }),
});

/** The compiler's diagnostics for a file, and what `check` makes of them. */
export async function reportOn(
  { workspace }: LspViews,
  served: ServedFile,
  token?: CancellationToken,
): Promise<{ items: Lsp.Diagnostic[]; report: FileReport | undefined }> {
  const { file, view, analysis } = served;
  const textDocument = { uri: workspace.documents.uriOf(file) };
  const asking = view.request<Lsp.FullDocumentDiagnosticReport>(
    "textDocument/diagnostic",
    { textDocument },
    token,
  );
  // The request has to be on its way first.
  const preparing = setImmediate().then(() => withAnswers(() => analysis?.checker.prepare(file)));
  const [{ items }] = await Promise.all([asking, preparing]);
  const errors = items.filter((each) => !isHint(each)).map((each) => errorOf(each, served));
  return { items, report: await withAnswers(() => analysis?.checker.report(file, errors)) };
}

export async function diagnosticsOf(
  views: LspViews,
  served: ServedFile,
  token?: CancellationToken,
): Promise<Lsp.Diagnostic[]> {
  const { view, text, positions, profiles, settings } = served;
  const isChecked = view === views.main;
  const { items, report } = await reportOn(
    views,
    isChecked ? served : { ...served, analysis: undefined },
    token,
  );
  if (!text || !profiles[0]) return items;
  const theirs = items.flatMap((each) => {
    if (isHint(each))
      return isUsedByInactiveCode(text, Number(each.code), positions.fromLsp(each.range)) ? [] : each;
    const level = isChecked ? report?.levelOf(errorOf(each, served)) : "off";
    return level === "off" ? [] : level === "warning" ? { ...each, severity: WARNING } : each;
  });
  const own = [
    ...(isChecked
      ? withRanges(text, report?.diagnostics ?? text.folded?.diagnostics ?? [])
      : [excludedHint(text, profiles[0].profileName)]),
    ...(settings ? inactiveHints(text, settings.profileName) : []),
  ];
  return [...theirs, ...own.map((each) => toLsp(each, positions))];
}
