// Reports a condition that is valid, but probably does not mean what its author thinks.
import { nearest } from "../../source/nearest.ts";
import { spellingsOf } from "../directives/ifdef.ts";
import type { DirectiveRule, ScannedFile, SymbolTest } from "../rule.ts";

const SPELLS_FALSE = /^\s*(?:false|0|no|off|null|undefined)\s*$/i;

function isKnown(name: string, { symbols, isSetInFile }: ScannedFile): boolean {
  const profiles = Object.values(symbols.profiles ?? {});
  return spellingsOf(name).some(
    (each) =>
      symbols.values.has(each) ||
      profiles.some((profile) => Object.hasOwn(profile?.define ?? {}, each)) ||
      isSetInFile(each),
  );
}

function explain(
  { asks, name, value }: SymbolTest,
  file: ScannedFile,
): { message: string; help: string } | undefined {
  if (asks === "truthy") {
    if (typeof value !== "string" || !SPELLS_FALSE.test(value)) return undefined;
    return {
      message: `${name} is the text ${JSON.stringify(value)}, and any text but "" counts as true.`,
      help: `Give it the value false, without quotes, or compare it: ${name} === ${JSON.stringify(value)}.`,
    };
  }
  const asked = name.includes("-") ? `defined("${name}")` : `defined(${name})`;
  if (value === false) {
    return {
      message: `${name} is false, but it is defined, and that is all that this directive asks.`,
      help: `To test its value write #if. If this is meant, write #if ${asked}.`,
    };
  }
  if (value !== undefined || file.symbols.unknown === "false" || isKnown(name, file)) return undefined;
  const meant = nearest(name, file.symbols.values.keys());
  return {
    message: `No \`define\` or profile knows the symbol ${name}, so it counts as not defined.`,
    help: `${meant ? `Did you mean ${JSON.stringify(meant)}? ` : ""}If this line is only a remark, as in code ported from C, \`exclude\` the file. If it is meant, add the name to \`define\` as undefined, or write #if ${asked}.`,
  };
}

export const suspiciousCondition: DirectiveRule = {
  name: "suspicious-condition",
  level: "warning",
  summary: "A directive tests an unknown name, or takes something false for true",
  find(file) {
    const reported = new Set<string>();
    return file.tests.flatMap((test) => {
      const problem = reported.has(test.name) ? undefined : explain(test, file);
      if (!problem) return [];
      reported.add(test.name);
      return { offset: test.offset, ...problem };
    });
  },
};
