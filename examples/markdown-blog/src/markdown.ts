// Only build-time code imports this module, so neither marked nor shiki reaches the browser.
// It runs whole, once for each build, which makes it the place for set-up.
import { marked } from "marked";
import { createHighlighter } from "shiki";

const highlighter = await createHighlighter({ themes: ["github-light"], langs: ["json"] });

marked.use({
  breaks: true,
  renderer: {
    code: ({ text, lang }) => highlighter.codeToHtml(text, { lang: lang || "text", theme: "github-light" }),
  },
});

export const render = (markdown: string): string => marked.parse(markdown, { async: false });
