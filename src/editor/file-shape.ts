// Sums up the parts of a file that decide which files a program loads, and which globals it has.
// An edit that keeps them keeps the programs' outlines. One that is missed here would leave a new import unfolded.
import { createLexer } from "../conditionals/directives/lexer/create.ts";
import { languageOf } from "../conditionals/languages.ts";
import { scanImports } from "../modules/import-scan.ts";
import { isDeclarationFile } from "../resolution/extensions.ts";

/** All that matters apart from import statements. */
const SHAPING = new RegExp(
  [
    String.raw`\b(?:import|require)(?:\.defer)?\s*\(\s*(?:(?://.*|/\*(?:[^*]|\*(?!/))*\*/)\s*)*["'\x60][^"'\x60\n]*`,
    String.raw`(?:<reference|@import|@jsx\w*|#(?:if|ifn?def|el(?:if|s)\w*|endif|define|undef))\b.*`,
  ].join("|"),
  "g",
);

export function shapeOf(file: string, text: string): string {
  const language = languageOf(file);
  const isModule = /^\s*(?:import|export)\b/m.test(text);
  if (isDeclarationFile(file) || text.includes(isModule ? "declare global" : "declare ")) return text;
  // Their order tells which branch each import is in.
  const parts = [
    ...scanImports(text).map(({ start, specifier, typeOnly }) => ({
      start,
      part: `${specifier} ${typeOnly}`,
    })),
    ...Array.from(text.matchAll(SHAPING), ({ 0: part, index }) => ({ start: index, part })),
  ].sort((a, b) => a.start - b.start);
  const lexer = language && createLexer(text, language);
  let comment = lexer?.next();
  const lines = parts.map(({ start, part }) => {
    while (comment && comment.end <= start) comment = lexer!.next();
    const opener = comment && comment.start <= start ? text.slice(comment.start, comment.body.start) : "";
    return opener + part;
  });
  return [isModule, ...lines].join("\n");
}
