// Lists what the scripts of a page or a component import, for Vite's dependency scan.
import type { Language } from "../../conditionals/languages.ts";
import { AstroLexer } from "../../conditionals/directives/lexer/astro.ts";
import { MarkupLexer, type MarkupLanguage } from "../../conditionals/directives/lexer/markup.ts";
import { specifiersIn } from "../imported-files.ts";

/** What the module scripts of a page or a component import. */
export function importsOfMarkup(text: string, language: Language): string[] {
  const lexer =
    language === "astro" ? new AstroLexer(text) : new MarkupLexer(text, language as MarkupLanguage);
  while (lexer.next());
  const specifiers: (string | undefined)[] = [];
  for (const { start, end, lang, type, src } of lexer.scripts) {
    if (language === "html" && type !== "module") continue;
    specifiers.push(
      src,
      ...specifiersIn(text.slice(start, end), lang === "ts" ? "ts" : "tsx", { withTypes: false }),
    );
  }
  return specifiers.filter((specifier) => specifier !== undefined);
}
