// A Vue or Svelte file, or a page, as a script that the parser can read.
import type { Range } from "../../source/lines.ts";
import type { Dialect } from "../../source/syntax.ts";
import { blank } from "../directives/blank.ts";
import { AstroLexer, frontMatterOf } from "../directives/lexer/astro.ts";
import { MarkupLexer, type MarkupLanguage, type ScriptBlock } from "../directives/lexer/markup.ts";

export interface Component {
  /** The file with all but its scripts blanked, so offsets are the file's. */
  scriptText: string;
  dialect: Dialect;
  /** Whether the template or the styles may use a name of the scripts. When in doubt, they do. */
  mentions(name: string): boolean;
  /** Whether the markers in its template are left for the script that it is compiled to. */
  isFoldedOnceCompiled: boolean;
  /** The offset at which an expression of the template uses the name, if one does. */
  findInExpressions(name: string): number | undefined;
}

/** `<my-card>`, `v-my-focus` and `$store` all name something spelled another way. */
const simplify = (word: string): string => word.replace(/[-$]/g, "").toLowerCase();

function findName(text: string, name: string, expressions: readonly Range[]): number | undefined {
  const pattern = new RegExp(
    `(["'])(?:(?!\\1).)*\\1|(?<![\\w$]|[^.]\\.)(${name.replaceAll("$", "\\$")})(?![\\w$]|\\s*:)`,
    "g",
  );
  for (const { start, end } of expressions) {
    for (const match of text.slice(start, end).matchAll(pattern)) if (match[2]) return start + match.index;
  }
  return undefined;
}

/** The scripts whose names the template can use. Astro's `<script>` elements are modules of their own. */
function readParts(
  text: string,
  language: MarkupLanguage | "astro",
): [Pick<ScriptBlock, "start" | "end" | "lang">[], Range[]] {
  const lexer = language === "astro" ? new AstroLexer(text) : new MarkupLexer(text, language);
  while (lexer.next());
  if (language !== "astro")
    return [lexer.scripts.filter(({ type }) => !/json|importmap|rules/.test(type)), lexer.expressions];
  const frontMatter = frontMatterOf(text);
  return [frontMatter ? [{ ...frontMatter, lang: "ts" }] : [], lexer.expressions];
}

export function readComponent(text: string, language: MarkupLanguage | "astro"): Component {
  const [scripts, expressions] = readParts(text, language);
  let [scriptText, markup, cursor] = ["", "", 0];
  for (const { start, end } of scripts) {
    const between = text.slice(cursor, start);
    // The tag's `>` becomes a semicolon, and the `<` of its end tag a line break that ends any comment.
    scriptText += `${cursor > 0 ? "\n" : ""}${blank(between.slice(cursor > 0 ? 1 : 0, -1))};${text.slice(start, end)}`;
    markup += between;
    cursor = end;
  }
  const words = new Set(
    (markup + text.slice(cursor))
      .match(/[\p{ID_Continue}$-]+/gu)
      ?.flatMap((word) => [word, ...word.split("-")])
      .map(simplify),
  );
  const langs = scripts.map(({ lang }) => lang);
  return {
    scriptText,
    dialect: langs.includes("tsx")
      ? "tsx"
      : langs.some((lang) => /^(?:ts|typescript)$/.test(lang))
        ? "ts"
        : "jsx",
    mentions: (name) =>
      words.has(simplify(name)) || (language === "svelte" && scriptText.includes(`$${name}`)),
    findInExpressions: (name) => findName(text, name, expressions),
    isFoldedOnceCompiled: language === "astro",
  };
}
