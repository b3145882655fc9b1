// The `ignore` setting. An entry is `PATTERN` or `RULE:PATTERN`.
import { createRequire } from "node:module";
import type picomatch from "picomatch";
import { RULE_NAMES } from "../config/rules.ts";

/** `names` are what a fault is about and the files it lies in. A pattern equals one of them, or matches it as a glob. */
export function ignoring(entries: readonly string[]): (rule: string, names: readonly string[]) => boolean {
  const tests = entries.map((entry) => {
    const only = RULE_NAMES.find((rule) => entry.startsWith(`${rule}:`));
    const pattern = only === undefined ? entry : entry.slice(only.length + 1).trim();
    const glob = createRequire(import.meta.url)("picomatch") as typeof picomatch;
    const matches = pattern === "" ? () => false : glob(pattern, { dot: true, nonegate: true });
    return (rule: string, names: readonly string[]): boolean =>
      (only ?? rule) === rule && names.some((name) => name === pattern || matches(name));
  });
  return (rule, names) => tests.some((test) => test(rule, names));
}
