// Edits to an import or a re-export that lose none of its comments.
import type { NodeOf } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import type { TextEdit } from "../../rules/fix.ts";
import { indentAt } from "./placement.ts";

export type FromStatement = NodeOf<"ImportDeclaration" | "ExportNamedDeclaration">;
export type Clause = FromStatement["specifiers"][number];

export const hasComment = (text: string): boolean => /\/[/*]/.test(text);
const isListed = ({ type }: Clause): boolean => type === "ImportSpecifier" || type === "ExportSpecifier";

/** Takes some clauses out of a statement that keeps others. Undefined if a comment would be lost. */
export function removeClauses(
  { written }: BuildFile,
  statement: FromStatement,
  gone: readonly Clause[],
): TextEdit[] | undefined {
  const clauses: Clause[] = statement.specifiers;
  const lastKept = clauses.findLastIndex((clause) => !gone.includes(clause));
  const cut = (start: number, end: number): TextEdit => ({ start, end, text: "" });
  if (!isListed(clauses[lastKept]!)) {
    // A default or a namespace stays, and nothing else.
    const [first, second] = clauses;
    const end = isListed(clauses.at(-1)!) ? written.indexOf("}", clauses.at(-1)!.end) + 1 : second!.end;
    const edit = lastKept === 0 ? cut(first!.end, end) : cut(first!.start, second!.start);
    return hasComment(written.slice(edit.start, edit.end)) ? undefined : [edit];
  }
  const isCommented = hasComment(written.slice(clauses[0]!.start, statement.source!.start));
  return clauses.flatMap((clause, at) => {
    if (!gone.includes(clause)) return [];
    if (isCommented || !isListed(clause))
      return cut(
        clause.start,
        clause.end + /^(?:\s*,[ \t]*)?/.exec(written.slice(clause.end, statement.end))![0].length,
      );
    return at < lastKept ? cut(clause.start, clauses[at + 1]!.start) : cut(clauses[at - 1]!.end, clause.end);
  });
}

/** Whether a statement can be rewritten without losing a directive or an attribute. */
export const isPlain = ({ written, folded }: BuildFile, { start, end, attributes }: FromStatement): boolean =>
  !attributes?.length && written.slice(start, end) === folded.code.slice(start, end);

/** Puts `lines` in place of a statement. Undefined if a comment would be lost. */
export function replaceStatement(
  version: BuildFile,
  { start, end, source }: FromStatement,
  lines: readonly string[],
): TextEdit[] | undefined {
  const { written, form } = version;
  const text = lines.join(form.style.lineEnd + indentAt(written, start));
  return hasComment(written.slice(start, source!.start)) ? undefined : [{ start, end, text }];
}
