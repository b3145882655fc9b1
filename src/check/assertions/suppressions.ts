// Finds the `@ts-expect-error` or `@ts-ignore` comment that covers a place, by the compiler's own rule.
import { dialectOf, parse } from "../../source/syntax.ts";

export interface Suppression {
  /** Where the compiler reports an unused one. */
  offset: number;
  /** Where its line starts and ends. */
  line: [start: number, end: number];
  expectsError: boolean;
}

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

/** Returns a function that gives the comment for an offset. */
export function suppressionsIn(file: string, code: string): (offset: number) => Suppression | undefined {
  if (!code.includes("@ts-")) return () => undefined;
  const starts = [0, ...[...code.matchAll(LINE_BREAK)].map((match) => match.index + match[0].length)];
  const lineOf = (offset: number): number => starts.findLastIndex((start) => start <= offset);
  const byLine = new Map<number, Suppression>();
  for (const { type, start, end } of parse(code, dialectOf(file)).comments) {
    if (!code.slice(start, end).includes("@ts-")) continue;
    // Only the last line of a block comment counts.
    const line = lineOf(end - 1);
    const offset = Math.max(start, starts[line]!);
    const form =
      type === "Line" ? /^\/\/\/?\s*@ts-(expect-error|ignore)/ : /^\s*[/*]*\s*@ts-(expect-error|ignore)/;
    const kind = form.exec(code.slice(offset, end))?.[1];
    if (kind) byLine.set(line, { offset, line: [starts[line]!, end], expectsError: kind === "expect-error" });
  }
  return (offset) => {
    for (let line = lineOf(offset) - 1; line >= 0; line--) {
      if (byLine.has(line)) return byLine.get(line);
      if (!/^\s*(?:$|\/\/)/.test(code.slice(starts[line], starts[line + 1]))) break;
    }
    return undefined;
  };
}

/** Whether a file opens with `// @ts-nocheck`. */
export const isUnchecked = (code: string): boolean =>
  /^\s*\/\/\/?\s*@ts-nocheck\b/m.test(/^(?:#!.*)?(?:\s|\/\/.*|\/\*[^]*?\*\/)*/.exec(code)![0]);
