import type { Diagnostic } from "../source/diagnostic.ts";
import type { RuleLevel } from "./options.ts";

/** The rules whose level `rules` can set. */
export const RULE_NAMES: readonly string[] = [
  "undeclared-dependency",
  "non-portable-specifier",
  "unpublished-file",
  "ambient-leak",
  "unnameable-type",
  "missing-reexport",
  "mixed-export-assignment",
  "unguarded-global",
  "unchecked-branch",
  "undeclared-import",
  "barrel-cycle",
];

/** Gives each diagnostic the level that the user chose for its rule, and drops those switched off. */
export function applyRuleLevels(
  diagnostics: readonly Diagnostic[],
  rules: Readonly<Record<string, RuleLevel>>,
): Diagnostic[] {
  return diagnostics.flatMap((diagnostic) => {
    const severity = rules[diagnostic.rule] ?? diagnostic.severity;
    return severity === "off" ? [] : [{ ...diagnostic, severity }];
  });
}
