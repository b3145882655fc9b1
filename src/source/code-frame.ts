// Writes a diagnostic as text, with the lines around it.
import { placeOf, type Diagnostic } from "./diagnostic.ts";
import type { Lines, Position } from "./lines.ts";

const WIDTH = 160;

/** Spells out the characters that a terminal would obey. Tabs and line feeds stay. */
export const printable = (text: string): string =>
  text.replace(
    /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** The lines around a position, with a caret under it. */
export function codeFrame(lines: Lines, { line, column }: Position): string {
  const last = Math.min(line + 1, lines.count);
  const gutter = String(last).length;
  const from = column > WIDTH ? column - WIDTH / 2 : 0;
  const rows: string[] = [];
  for (let number = Math.max(line - 1, 1); number <= last; number++) {
    const text = lines.lineText(number).slice(from, from + WIDTH);
    if (number !== line && text.trim() === "") continue;
    rows.push(
      `${number === line ? ">" : " "} ${String(number).padStart(gutter)} | ${printable(text)}`.trimEnd(),
    );
    if (number !== line) continue;
    const indent = printable(text.slice(0, column - 1 - from)).replace(/[^\t]/g, " ");
    rows.push(`  ${" ".repeat(gutter)} | ${indent}^`);
  }
  return rows.join("\n");
}

/** A diagnostic as one block of plain text that holds its own place, since some bundlers drop a separate one. */
export function describeDiagnostic(diagnostic: Diagnostic, lines?: Lines): string {
  const parts = [printable(`${placeOf(diagnostic)}: ${diagnostic.message} [${diagnostic.rule}]`)];
  if (lines) parts.push(codeFrame(lines, diagnostic));
  if (diagnostic.help) parts.push(printable(diagnostic.help));
  return parts.join("\n");
}
