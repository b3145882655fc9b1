// Offers the import rules' fixes, and withholds those of the compiler that would harm inactive code.
import type * as TS from "ts6";
import type { TextEdit } from "../rules/fix.ts";
import type { ReportedImportFinding, Fix } from "../imports/rule.ts";
import { DUPLICATE_NAME } from "../imports/rules/namespace-beside-type.ts";
import { UNRESOLVED_CODES } from "../imports/rules/unresolved-name.ts";
import { examine, isCompilers, RULE_CODE } from "./diagnostics.ts";
import type { Overrides } from "./overrides.ts";
import { damages, removesNeededName } from "./safe-edits.ts";
import { isSound } from "./suggestions.ts";

export const FIXED_CODES: readonly number[] = [RULE_CODE, DUPLICATE_NAME, ...UNRESOLVED_CODES];

/** The compiler's names for its own missing-import fix. Editors look for them to add imports on save. */
const [IMPORT_FIX, IMPORT_FIX_ID] = ["import", "fixMissingImport"];

export function toFileChanges(fileName: string, edits: readonly TextEdit[]): TS.FileTextChanges[] {
  const textChanges = edits
    .toSorted((a, b) => a.start - b.start)
    .map(({ start, end, text }) => ({ span: { start, length: end - start }, newText: text }));
  return [{ fileName, textChanges }];
}

const codeOf = (fault: ReportedImportFinding): number =>
  isCompilers(fault) ? Number(fault.rule.slice(2)) : RULE_CODE;

function actionsFor(file: string, fault: ReportedImportFinding): TS.CodeFixAction[] {
  const action = ({ title, edits }: Fix): TS.CodeFixAction => ({
    fixName: fault.choices ? IMPORT_FIX : "typefold",
    description: title,
    changes: toFileChanges(file, edits),
    ...(fault.choices && fault.fix && { fixId: IMPORT_FIX_ID, fixAllDescription: "Add all missing imports" }),
  });
  return (fault.choices?.() ?? (fault.fix ? [fault.fix] : [])).map(action);
}

export const codeFixes: Overrides = (view, profiles) => {
  const faultsIn = (file: string): ReportedImportFinding[] =>
    view.settings && view.files.get(file) ? examine(view, profiles, file).faults : [];

  /** Keeps an import that the compiler proposes only if it works and leads to something that typefold does not know. */
  function isWorthKeeping(file: string, name: string, { fixName, description }: TS.CodeFixAction): boolean {
    const specifier = fixName === IMPORT_FIX ? /"([^"]+)"/.exec(description)?.[1] : undefined;
    const [version] = specifier === undefined ? [] : profiles.analysisOf(view).versionsOf(file);
    if (!version || specifier === undefined) return true;
    const { index, modules } = version.build;
    const target = modules.resolve(specifier, file);
    const isKnown = index
      .named(name, file)
      .some(({ source }) => source.file === target || source.specifier === specifier);
    return isSound(version, specifier) && !(isKnown && !version.scopes.module.values.has(name));
  }

  return {
    getSupportedCodeFixes: (file) => [
      ...new Set([...view.service.getSupportedCodeFixes(file), ...FIXED_CODES.map(String)]),
    ],

    getCodeFixesAtPosition(file, start, end, codes, format, preferences) {
      const faults = codes.some((code) => FIXED_CODES.includes(code)) ? faultsIn(file) : [];
      const here = faults.filter(
        (fault) =>
          codes.includes(codeOf(fault)) && fault.offset <= end && start <= (fault.end ?? fault.offset),
      );
      const own = new Map(
        here.flatMap((fault) => actionsFor(file, fault)).map((action) => [action.description, action]),
      );
      const name = view.files.get(file)?.written.slice(start, end) ?? "";
      const theirs = view.service
        .getCodeFixesAtPosition(file, start, end, codes, format, preferences)
        .filter((action) => {
          const removes = action.fixName === "unusedIdentifier" && removesNeededName(view, action.changes);
          return !removes && !damages(view, action.changes) && isWorthKeeping(file, name, action);
        });
      return [...own.values(), ...theirs];
    },

    getCombinedCodeFix(scope, fixId, format, preferences) {
      if (fixId === IMPORT_FIX_ID) {
        const fixes = new Set(faultsIn(scope.fileName).flatMap(({ choices, fix }) => (choices && fix) || []));
        if (fixes.size > 0)
          return {
            changes: toFileChanges(
              scope.fileName,
              [...fixes].flatMap(({ edits }) => edits),
            ),
          };
      }
      const combined = view.service.getCombinedCodeFix(scope, fixId, format, preferences);
      const removes =
        String(fixId).startsWith("unusedIdentifier") && removesNeededName(view, combined.changes);
      return removes || damages(view, combined.changes) ? { changes: [] } : combined;
    },
  };
};
