// Where new lines go in a file, without coming between a comment and what it is about.
import type { Node } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import { branchAt } from "../conditions.ts";
import type { TextEdit } from "../../rules/fix.ts";

const REST_OF_LINE = /[ \t]*(?:\/\*(?:(?!\*\/).)*\*\/[ \t]*)*(?:\/\/.*)?(\r\n|\n|\r|$)/y;
const COMMENT = /\s*(\/\/.*|\/\*[^]*?\*\/)/y;
const BLANK_LINE = /[ \t]*(?:\r\n|\n|\r(?!\n))[ \t]*[\r\n]/y;

/** These work only at the top of a file, or are about all of it. */
const STAYS_ON_TOP =
  /^\/\/\/\s*<|^\/\*!|^\/\/\/?\s*#(?:define|undef)\b|@(?:ts-check|ts-nocheck|jsx\w*|flow|license|preserve|copyright|file\w*|module|packageDocumentation|\w+-environment)\b|\b(?:es|ox)lint-disable(?![\w-])|\bcopyright\b|SPDX-/i;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** The white space before a statement that starts its line. */
export function indentAt(text: string, offset: number): string {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start === 0 || "\r\n".includes(text[start - 1]!) ? text.slice(start, offset) : "";
}

/** Whole lines after the line on which something ends. */
export function linesAfter(version: BuildFile, end: number, lines: readonly string[]): TextEdit {
  const { written, folded } = version;
  const { lineEnd } = version.form.style;
  const text = lines.join(lineEnd);
  const rest = matchAt(REST_OF_LINE, written, end);
  const after = end + (rest?.[0].length ?? 0);
  const insert = (at: number, added: string): TextEdit => ({ start: at, end: at, text: added });
  // More code follows on the line, or a directive does.
  if (!rest || written.slice(end, after) !== folded.code.slice(end, after))
    return insert(end, lineEnd + text + lineEnd);
  return insert(after, rest[1] ? text + lineEnd : lineEnd + text);
}

/** The end of the `#endif` that closes every branch around `offset`. */
function outsideBranches({ folded, written }: BuildFile, offset: number): number {
  let end = offset;
  for (let branch = branchAt(folded, end); branch; branch = branchAt(folded, end))
    end = branch.end + (matchAt(COMMENT, written, branch.end)?.[0].length ?? 1);
  return end;
}

/** Where a shebang, "use strict" and the comments that head the file end. Zero if there are none. */
function endOfHeader(version: BuildFile): number {
  const { written, folded } = version;
  let end = /^\uFEFF?#!.*/.exec(written)?.[0].length ?? 0;
  const prologue = /(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(["'])use [^"'\r\n]*\1;?/y;
  for (let match; (match = matchAt(prologue, folded.code, end));) end += match[0].length;
  const firstCode = end + matchAt(/(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y, folded.code, end)![0].length;
  // A reference counts only above all code, also in the builds in which it is active and this one is not.
  for (const match of written.slice(0, firstCode).matchAll(/^[ \t]*\/\/\/\s*<reference\b.*/gm))
    end = Math.max(end, match.index + match[0].length);
  end = outsideBranches(version, end);
  for (let at = end, match; (match = matchAt(COMMENT, written, at));) {
    at += match[0].length;
    if (branchAt(folded, at) || branchAt(folded, at - 1)) break;
    if (STAYS_ON_TOP.test(match[1]!) || matchAt(BLANK_LINE, written, at)) end = at;
  }
  return end;
}

/** Whole lines as the first code of a file. */
export function linesOnTop(version: BuildFile, lines: readonly string[]): TextEdit {
  const { written } = version;
  const { lineEnd } = version.form.style;
  const end = endOfHeader(version);
  const rest = end === 0 ? null : matchAt(REST_OF_LINE, written, end);
  if (end > 0 && !rest?.[1]) return { start: end, end, text: lineEnd + lines.join(lineEnd) + lineEnd };
  const start = rest ? end + rest[0].length : Number(written.startsWith("\uFEFF"));
  // The empty line that sets a header apart stays with it.
  const at = start + ((rest && matchAt(/[ \t]*(?:\r\n|\n|\r)/y, written, start)?.[0].length) ?? 0);
  return { start: at, end: at, text: lines.join(lineEnd) + lineEnd };
}

function isRequire(node: Node): boolean {
  const value = node.type === "VariableDeclaration" ? node.declarations[0]?.init : undefined;
  return (
    value?.type === "CallExpression" && value.callee.type === "Identifier" && value.callee.name === "require"
  );
}

/** The imports that come before all other code. */
export function leadingImports({ module }: BuildFile): Node[] {
  const imports: Node[] = [];
  for (const node of module.tree.program.body) {
    if (node.type === "ImportDeclaration" || node.type === "TSImportEqualsDeclaration" || isRequire(node))
      imports.push(node);
    else if (!("directive" in node && node.directive)) break;
  }
  return imports;
}
