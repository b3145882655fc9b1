// Shows in tsserver what `typefold check` would report for the chosen profile, and greys out inactive code.
import type * as TS from "ts6";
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
import { rangeOf, spanOf } from "./changes.ts";
import type { Overrides } from "./overrides.ts";
import type { TsserverView } from "./view.ts";
import type { Views } from "./views.ts";

/** The protocol wants a number. These are far from the compiler's. */
export const [RULE_CODE, HINT_CODE] = [770_001, 770_002];

const errorIn =
  ({ plain }: Views, file: string) =>
  ({ start = 0, code, messageText }: TS.Diagnostic): CompilerTypeError => ({
    file,
    offset: start,
    code,
    message: plain.ts.flattenDiagnosticMessageText(messageText, "\n"),
  });

/** A code must be a number, so the rule's name goes into the message. */
const textOf = ({ message, rule, severity, help }: EditorDiagnostic): string =>
  severity === "hint" ? message : [`${message} (${rule})`, help].filter(Boolean).join("\n");

export const reportOn = (view: TsserverView, views: Views, file: string): FileReport =>
  views
    .analysisOf(view)!
    .checker.report(file, view.service.getSemanticDiagnostics(file).map(errorIn(views, file)));

export const diagnostics: Overrides = (view, views) => {
  const { Error, Warning, Suggestion } = views.plain.ts.DiagnosticCategory;
  const isChecked = view === views.main;

  const shownIn =
    (file: string) =>
    (diagnostic: EditorDiagnostic): TS.DiagnosticWithLocation => ({
      file: view.service.getProgram()!.getSourceFile(file)!,
      ...spanOf(diagnostic),
      messageText: textOf(diagnostic),
      category: { error: Error, warning: Warning, hint: Suggestion }[diagnostic.severity],
      code: diagnostic.severity === "hint" ? HINT_CODE : RULE_CODE,
      source: "typefold",
      ...(diagnostic.rule === INACTIVE_CODE && { reportsUnnecessary: true }),
    });

  return {
    getSyntacticDiagnostics(file) {
      if (!isChecked) return [];
      const found = view.service.getSyntacticDiagnostics(file);
      return found.length > 0 && views.analysisOf(view)!.checker.isMisfolded(file) ? [] : found;
    },

    getSemanticDiagnostics(file) {
      if (!isChecked) return [];
      const text = view.files.get(file);
      const found = view.service.getSemanticDiagnostics(file);
      if (!text) return found;
      const report = reportOn(view, views, file);
      return [
        ...found.flatMap((each) => {
          const level = report.levelOf(errorIn(views, file)(each));
          return level === "off" ? [] : level === "warning" ? { ...each, category: Warning } : each;
        }),
        ...withRanges(text, report.diagnostics).map(shownIn(file)),
      ];
    },

    // The quick first pass over the visible part of a large file. Declining leaves it to the full one.
    getRegionSemanticDiagnostics: () => undefined,

    getSuggestionDiagnostics(file) {
      const text = view.files.get(file);
      const found = view.service.getSuggestionDiagnostics(file);
      if (!text) return found;
      const hints = [
        ...(isChecked ? [] : [excludedHint(text, views.main.settings!.profileName)]),
        ...(view.settings ? inactiveHints(text, view.settings.profileName) : []),
      ];
      return [
        ...found.filter((each) => !isUsedByInactiveCode(text, each.code, rangeOf(each))),
        ...hints.map(shownIn(file)),
      ];
    },
  };
};
