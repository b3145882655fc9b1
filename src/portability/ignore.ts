// The `ignore` setting. An entry is `PATTERN` or `RULE:PATTERN`.
import { ruleNames } from "../config/rules.ts";
import { globMatcher } from "../source/glob.ts";

/** `names` are what a finding is about and the files it lies in. A pattern equals one of them, or matches it as a glob. */
export function ignoring(entries: readonly string[]): (rule: string, names: readonly string[]) => boolean {
  const tests = entries.map((entry) => {
    const only = ruleNames().find((rule) => entry.startsWith(`${rule}:`));
    const pattern = only === undefined ? entry : entry.slice(only.length + 1).trim();
    const matches = pattern === "" ? () => false : globMatcher(pattern, { nonegate: true });
    return (rule: string, names: readonly string[]): boolean =>
      (only ?? rule) === rule && names.some((name) => name === pattern || matches(name));
  });
  return (rule, names) => tests.some((test) => test(rule, names));
}
