// Shows what `typefold check` would report for the chosen profile, and greys out inactive code.
import type * as TS from "ts6";
import { importFindingsOf } from "../imports/index.ts";
import type { ReportedImportFinding } from "../imports/rule.ts";
import { isError, locate, type Diagnostic } from "../source/diagnostic.ts";
import { Lines, type Range } from "../source/lines.ts";
import type { Overrides } from "./overrides.ts";
import type { Profiles } from "./profiles.ts";
import type { View } from "./view.ts";

/** The protocol wants a number. These are far from the compiler's. */
export const [RULE_CODE, INACTIVE_CODE] = [770_001, 770_002];

/** "'a' is declared but never used", and its kin. */
const UNUSED_CODES = new Set([6133, 6138, 6192, 6196, 6198, 6199]);

export const isCompilers = ({ rule }: ReportedImportFinding): boolean => /^TS\d+$/.test(rule);

/** The compiler's type errors that count, and the faults that the import rules find. */
export function examine(
  view: View,
  profiles: Profiles,
  file: string,
): { errors: TS.Diagnostic[]; faults: ReportedImportFinding[] } {
  const analysis = profiles.analysisOf(view);
  const { verdicts } = analysis;
  const errors = view.service
    .getSemanticDiagnostics(file)
    .filter(({ start = 0 }) => verdicts.keeps(file, start));
  const placed = errors.map(({ start = 0, code }) => ({ file, offset: start, code }));
  const faults = importFindingsOf(analysis.versionsOf(file, placed), view.settings!.config.rules);
  return { errors, faults };
}

export const diagnostics: Overrides = (view, profiles) => {
  const { DiagnosticCategory } = profiles.plain.ts;
  const isChecked = view === profiles.main;
  const { profileName } = profiles.main.settings!;

  function shown(
    file: string,
    { start, end }: Range,
    messageText: string,
    category: TS.DiagnosticCategory,
  ): TS.DiagnosticWithLocation {
    const source = view.service.getProgram()!.getSourceFile(file)!;
    return {
      file: source,
      start,
      length: end - start,
      messageText,
      category,
      code: RULE_CODE,
      source: "typefold",
    };
  }

  function fromRule(file: string, lines: Lines, diagnostic: Diagnostic, end?: number): TS.Diagnostic {
    const { rule, message, help, severity } = diagnostic;
    const start = lines.offsetAt(diagnostic);
    const word = /^#?[\p{ID_Continue}$]*/u.exec(lines.text.slice(start, start + 200))![0];
    const range = { start, end: end ?? Math.min(start + (word.length || 1), lines.text.length) };
    const category = severity === "error" ? DiagnosticCategory.Error : DiagnosticCategory.Warning;
    return shown(file, range, [`${message} (${rule})`, help].filter(Boolean).join("\n"), category);
  }

  function hint(file: string, range: Range, text: string): TS.DiagnosticWithLocation {
    return { ...shown(file, range, text, DiagnosticCategory.Suggestion), code: INACTIVE_CODE };
  }

  function greyedOut(file: string): TS.DiagnosticWithLocation[] {
    const folded = profiles.analysisOf(view).verdicts.folded.get(file);
    const written = view.files.get(file)?.written ?? "";
    const inactive = folded?.branches.filter(({ active, outer }) => !active && (outer?.active ?? true)) ?? [];
    return inactive.flatMap(({ start, end }) => {
      const text = written.slice(start, end);
      const range = { start: end - text.trimStart().length, end: start + text.trimEnd().length };
      const message = `This code is inactive in the profile "${view.settings!.profileName}".`;
      return range.start < range.end ? { ...hint(file, range, message), reportsUnnecessary: true } : [];
    });
  }

  return {
    getSyntacticDiagnostics(file) {
      if (!isChecked) return [];
      const found = view.service.getSyntacticDiagnostics(file);
      return found.length === 0 || profiles.analysisOf(view).verdicts.keepsSyntaxErrors(file) ? found : [];
    },

    getSemanticDiagnostics(file) {
      const own = view.files.get(file);
      if (!isChecked) return [];
      if (!own) return view.service.getSemanticDiagnostics(file);
      const lines = new Lines(own.written);
      const { errors, faults } = examine(view, profiles, file);
      const rules = faults
        .filter((fault) => !isCompilers(fault))
        .map((fault) => ({ ...fault, leveled: locate(fault, file, lines) }));
      // A mere warning must not hide the compiler's error.
      const isReplaced = ({ start, code }: TS.Diagnostic): boolean =>
        rules.some(
          ({ offset, replaces, leveled }) => isError(leveled) && offset === start && replaces?.includes(code),
        );
      const { verdicts } = profiles.analysisOf(view);
      return [
        ...errors.filter((error) => !isReplaced(error)),
        ...verdicts.diagnosticsOf(file).map((each) => fromRule(file, lines, each)),
        ...rules.map(({ leveled, end }) => fromRule(file, lines, leveled, end)),
      ];
    },

    // The quick first pass over the visible part of a large file. Declining leaves it to the full one.
    getRegionSemanticDiagnostics: () => undefined,

    getSuggestionDiagnostics(file) {
      const own = view.files.get(file);
      const found = view.service.getSuggestionDiagnostics(file);
      if (!own) return found;
      const isUsedElsewhere = ({ code, start, length }: TS.DiagnosticWithLocation): boolean =>
        UNUSED_CODES.has(code) && own.hidden.needsNameIn(own.written.slice(start, start + length));
      const note = `The profile "${profileName}" excludes this file, so its errors are not shown.`;
      return [
        ...found.filter((each) => !isUsedElsewhere(each)),
        ...(isChecked ? [] : [hint(file, { start: 0, end: Math.min(1, own.written.length) }, note)]),
        ...(view.settings ? greyedOut(file) : []),
      ];
    },
  };
};
