// The names and descriptions of all rules, and the levels that the user gives them.
import { createRequire } from "node:module";
import type { Diagnostic, Severity } from "../source/diagnostic.ts";
import type { RuleLevel } from "./options.ts";

export interface RuleDescription {
  /** As the user writes it in `rules`. Its page is `docs/rules/NAME.md`. */
  name: string;
  /** The default level. */
  level: Severity;
  /** One line for `--help`: what it reports. */
  summary: string;
  /** One line for `--help`: what `--fix` does about it, if anything. */
  fixes?: string;
}

/**
 * The rules of each folder that has a `rules/index.ts`. The build copies their descriptions into one JSON
 * file, so that validating a configuration loads none of their code.
 */
export const ruleCatalog = (): Readonly<Record<string, readonly RuleDescription[]>> =>
  createRequire(import.meta.url)("#rules") as Record<string, RuleDescription[]>;

export const ruleNames = (): string[] => [
  ...new Set(Object.values(ruleCatalog()).flatMap((rules) => rules.map(({ name }) => name))),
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
