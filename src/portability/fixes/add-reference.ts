// Adds a `reference types` line that the compiler keeps in its output.
import { styleOf } from "../../modules/code-style.ts";
import type { ParsedModule } from "../../modules/module-graph.ts";
import type { TextEdit } from "../../rules/fix.ts";
import { referencesIn } from "../analysis/references.ts";

/**
 * Undefined if `text` has that line. `active` is the same file with its directives applied, in which everything
 * has the same offset.
 */
export function referenceEdit(text: string, active: ParsedModule, types: string): TextEdit | undefined {
  const present = referencesIn(active).find(({ kind, specifier }) => kind === "types" && specifier === types);
  if (!present) {
    const start = /^#!.*\r?\n/.exec(text)?.[0].length ?? 0;
    const line = `/// <reference types=${JSON.stringify(types)} preserve="true" />${styleOf(active).lineEnd}`;
    return { start, end: start, text: line };
  }
  const [attributes = ""] = /^.*?(?=\s*\/>)/.exec(text.slice(present.offset)) ?? [];
  const end = present.offset + attributes.length;
  // `preserve="false"` is a decision, and is left alone too.
  return /\spreserve\s*=/.test(attributes) ? undefined : { start: end, end, text: ' preserve="true"' };
}
