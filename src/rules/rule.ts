// The contract that every rule follows, and the one function that runs rules.
import type { RuleLevel } from "../config/options.ts";
import type { RuleDescription } from "../config/rules.ts";
import type { Severity } from "../source/diagnostic.ts";

/** `Input` is what the rule's folder gives each of its rules, and `Found` is the shape of their findings. */
export interface Rule<Input, Found> extends RuleDescription {
  find(input: Input): Found[];
}

/** What `runRules` adds to a finding. */
export interface RuleStamp {
  rule: string;
  severity: Severity;
}

export type RuleLevels = Readonly<Record<string, RuleLevel>>;

/** Runs the rules that are not switched off. The user's level wins, then a finding's own, then the rule's. */
export function runRules<Input, Found extends object>(
  rules: readonly Rule<Input, Found>[],
  input: Input,
  levels: RuleLevels = {},
): (Found & RuleStamp)[] {
  return rules.flatMap((rule) => {
    const chosen = levels[rule.name];
    if (chosen === "off") return [];
    return rule.find(input).map((found: Found & { severity?: Severity | undefined }) => ({
      ...found,
      rule: rule.name,
      severity: chosen ?? found.severity ?? rule.level,
    }));
  });
}
