// Offers the import rules' fixes in tsserver, and withholds those of the compiler that would harm inactive code.
import type * as TS from "ts6";
import type { ReportedImportFinding } from "../../imports/rule.ts";
import { DUPLICATE_NAME } from "../../imports/rules/namespace-beside-type.ts";
import { UNRESOLVED_CODES } from "../../imports/rules/unresolved-name.ts";
import {
  ADD_ALL_IMPORTS,
  keepsImportFix,
  missingImportEdits,
  quickFixesAt,
  type QuickFix,
} from "../quick-fixes.ts";
import { damagesHiddenText, isSafeRemoval } from "../safe-edits.ts";
import { changesIn, editsOf } from "./changes.ts";
import { reportOn, RULE_CODE } from "./diagnostics.ts";
import type { Overrides } from "./overrides.ts";

export const FIXED_CODES: readonly number[] = [RULE_CODE, DUPLICATE_NAME, ...UNRESOLVED_CODES];

/** The compiler's names for its own missing-import fix. Editors look for them to add imports on save. */
const [IMPORT_FIX, IMPORT_FIX_ID] = ["import", "fixMissingImport"];

const codeOf = ({ rule }: ReportedImportFinding): number => Number(/^TS(\d+)$/.exec(rule)?.[1] ?? RULE_CODE);

const actionFor = (file: string, { title, edits, finding }: QuickFix): TS.CodeFixAction => ({
  fixName: finding.choices ? IMPORT_FIX : "typefold",
  description: title,
  changes: [changesIn(file, edits)],
  ...(finding.choices && finding.fix && { fixId: IMPORT_FIX_ID, fixAllDescription: ADD_ALL_IMPORTS }),
});

export const codeFixes: Overrides = (view, views) => {
  const findingsIn = (file: string): ReportedImportFinding[] =>
    view.settings && view.files.get(file) ? reportOn(view, views, file).importFindings() : [];

  const isSafe = (fixName: string, changes: readonly TS.FileTextChanges[]): boolean =>
    fixName.startsWith("unusedIdentifier")
      ? isSafeRemoval(view.files.get, editsOf(changes))
      : !damagesHiddenText(view.files.get, editsOf(changes));

  return {
    getSupportedCodeFixes: (file) => [
      ...new Set([...view.service.getSupportedCodeFixes(file), ...FIXED_CODES.map(String)]),
    ],

    getCodeFixesAtPosition(file, start, end, codes, format, preferences) {
      const findings = codes.some((code) => FIXED_CODES.includes(code)) ? findingsIn(file) : [];
      const asked = findings.filter((finding) => codes.includes(codeOf(finding)));
      const name = view.files.get(file)?.written.slice(start, end) ?? "";
      const theirs = view.service
        .getCodeFixesAtPosition(file, start, end, codes, format, preferences)
        .filter(({ fixName, changes }) => isSafe(fixName, changes))
        .filter(
          ({ fixName, description }) =>
            fixName !== IMPORT_FIX ||
            keepsImportFix(views.analysisOf(view)?.checker.versionsOf(file)[0], name, description),
        );
      return [...quickFixesAt(asked, { start, end }).map((fix) => actionFor(file, fix)), ...theirs];
    },

    getCombinedCodeFix(scope, fixId, format, preferences) {
      const edits = fixId === IMPORT_FIX_ID ? missingImportEdits(findingsIn(scope.fileName)) : [];
      if (edits.length > 0) return { changes: [changesIn(scope.fileName, edits)] };
      const combined = view.service.getCombinedCodeFix(scope, fixId, format, preferences);
      return isSafe(String(fixId), combined.changes) ? combined : { changes: [] };
    },
  };
};
