import type { Language } from "../../conditionals/languages.ts";
import { MarkupLexer, type MarkupLanguage } from "../../conditionals/directives/lexer/markup.ts";
import { parse, stringValue, walk } from "../../source/syntax.ts";

/** What the module scripts of a page or a component import. */
export function importsOfMarkup(text: string, language: Language): string[] {
  const lexer = new MarkupLexer(text, language as MarkupLanguage);
  while (lexer.next());
  const specifiers: (string | undefined)[] = [];
  for (const { start, end, lang, type, src } of lexer.scripts) {
    if (language === "html" && type !== "module") continue;
    specifiers.push(src);
    walk(parse(text.slice(start, end), lang === "ts" ? "ts" : "tsx").program, (node) => {
      const isType =
        ("importKind" in node && node.importKind === "type") ||
        ("exportKind" in node && node.exportKind === "type");
      if (!isType && node.type !== "TSImportType" && "source" in node && node.source)
        specifiers.push(stringValue(node.source));
    });
  }
  return specifiers.filter((specifier) => specifier !== undefined);
}
