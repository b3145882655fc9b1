import { styleOf } from "../../modules/code-style.ts";
import type { ParsedModule } from "../../modules/module-graph.ts";
import { referencesIn } from "../analysis/references.ts";

/**
 * `text` with a `reference types` line that the compiler keeps in its output. `active` is the same file with its
 * directives applied, in which everything has the same offset.
 */
export function withReference(text: string, active: ParsedModule, types: string): string {
  const present = referencesIn(active).find(({ kind, specifier }) => kind === "types" && specifier === types);
  if (!present) {
    const start = /^#!.*\r?\n/.exec(text)?.[0].length ?? 0;
    const line = `/// <reference types=${JSON.stringify(types)} preserve="true" />${styleOf(active).lineEnd}`;
    return text.slice(0, start) + line + text.slice(start);
  }
  // `preserve="false"` is a decision, and is left alone too.
  const preserved = text
    .slice(present.offset)
    .replace(/^(.*?)(\s*\/>)/, (line, start: string, end: string) =>
      /\spreserve\s*=/.test(start) ? line : `${start} preserve="true"${end}`,
    );
  return text.slice(0, present.offset) + preserved;
}
