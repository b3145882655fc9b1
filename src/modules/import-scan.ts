// Finds a file's import and re-export statements without parsing it. It may take text in a comment or
// a template for one, so it only tells where to look: confirm on the syntax tree before reporting.
import type { Range } from "../source/lines.ts";

export interface ScannedImport extends Range {
  specifier: string;
  quote: string;
  keyword: "import" | "export";
  typeOnly: boolean;
  /** `export * from` */
  isStar: boolean;
}

const GAP = String.raw`(?:\s|//.*[\r\n]|/\*(?:[^*]|\*(?!/))*\*/)`;
const NAMES = String.raw`\{(?:[^{}/]|//.*[\r\n]|/\*(?:[^*]|\*(?!/))*\*/)*\}`;
const NAME = String.raw`[\w$\u0080-\uFEFE]+`;
const CLAUSE = String.raw`(?:${NAME}\s*,\s*)?(?:${NAMES}|\*\s*(?:as\s+${NAME})?|${NAME})`;
const STATEMENT = new RegExp(
  String.raw`\b(import|export)\b${GAP}*(?:(type\b\s*|defer\s+)?` +
    String.raw`(?:(${CLAUSE})${GAP}*from${GAP}*|${NAME}\s*=\s*require\s*\(\s*))?(["'])([^"'\r\n]+)\4\)?;?`,
  "g",
);

/** Examples in doc comments are the commonest text that only looks like an import. */
function startsStatement(text: string, offset: number): boolean {
  let before = offset - 1;
  while (text[before] === " " || text[before] === "\t") before--;
  return before < 0 || "\n\r;{}\uFEFF".includes(text[before]!) || text.endsWith("*/", before + 1);
}

export function scanImports(text: string): ScannedImport[] {
  const found: ScannedImport[] = [];
  for (const match of text.matchAll(STATEMENT)) {
    if (!startsStatement(text, match.index)) continue;
    const [whole, keyword, modifier, clause, quote, specifier] = match;
    found.push({
      start: match.index,
      end: match.index + whole.length,
      specifier: specifier!,
      quote: quote!,
      keyword: keyword as ScannedImport["keyword"],
      typeOnly: modifier?.startsWith("type") ?? false,
      isStar: clause?.trim() === "*",
    });
  }
  return found;
}
