// Picks the lexer for a language.
import type { Language } from "../../languages.ts";
import { AstroLexer } from "./astro.ts";
import type { Lexer } from "./lexer.ts";
import { MarkdownLexer } from "./markdown.ts";
import { MarkupLexer } from "./markup.ts";
import { ScriptLexer } from "./script.ts";
import { StyleLexer } from "./style.ts";

export function createLexer(text: string, language: Language): Lexer {
  const whole = { start: 0, end: text.length };
  if (language === "ts" || language === "jsx")
    return new ScriptLexer(text, whole, { jsx: language === "jsx" });
  if (language === "css" || language === "scss")
    return new StyleLexer(text, whole, { lineComments: language === "scss" });
  if (language === "astro") return new AstroLexer(text);
  if (language === "mdx") return new MarkdownLexer(text);
  return new MarkupLexer(text, language);
}
