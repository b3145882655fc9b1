import { expect, test } from "vitest";
import { foldConditionals } from "../../dist/src/api.js";

const fold = (filename: string, source: string) => {
  const { code, diagnostics } = foldConditionals(source, { filename, define: { ON: true, OFF: false } });
  expect(diagnostics).toEqual([]);
  return code;
};

test.each([
  ["front matter", "---\n// #if OFF\nDROP\n// #else\nKEEP\n// #endif\n---\n"],
  [
    "front matter after a comment, with CRLF",
    "<!-- a -->\r\n---\r\nKEEP /* #if OFF */ DROP /* #endif */\r\n---\r\n",
  ],
  ["markup", "<p>It's KEEP<!-- #if OFF -->DROP<!-- #endif --></p>"],
  ["braces", "KEEP {/* #if OFF */}<p>DROP</p>{/* #endif */}"],
  ["markup in an expression", "{a.map((b) => <li>Don't KEEP<br>\n<!-- #if OFF -->DROP<!-- #endif --></li>)}"],
  ["an expression", "{[\n// #if OFF\nDROP,\n// #endif\nKEEP]}"],
  ["an attribute", '<a b={/* #if OFF */ DROP + /* #endif */ KEEP} c="}">'],
  ["a script", "<script define:vars={{ a: b > 1 }}>\nKEEP // #if OFF\nDROP\n// #endif\n</script>"],
  ["a style", '<style lang="scss">\n// #if OFF\nDROP\n// #endif\nKEEP</style>'],
  [
    "text after a script that closes itself",
    '<script src="a" />KEEP<!-- #if OFF -->DROP<!-- #endif --><script></script>',
  ],
])("Astro: folds %s", (_, source) => {
  expect(fold("a.astro", source).match(/KEEP|DROP|#\w+/g)).toEqual(["KEEP"]);
});

test.each([
  ["a string of the front matter", "---\nconst a = `\n// #if OFF\n`;\n---\n"],
  ["a template in an attribute", "<Code code={`\n// #if OFF\n<!-- #endif -->`} />"],
  ["a quoted attribute", '<a title="<!-- #if OFF -->">'],
  ["a raw element", "<pre is:raw>\n// #if OFF\n</pre>"],
  ["a sentence", "<p>Write // #if OFF there</p>"],
])("Astro: leaves %s", (_, source) => expect(fold("a.astro", source)).toBe(source));

test.each([
  ["blocks", "{/* #if OFF */}\n\nDROP\n\n{/* #else */}\n\nKEEP\n\n{/* #endif */}"],
  ["a sentence with a stray backtick", "A ` KEEP {/* #if OFF */}DROP{/* #endif */}\n\n`"],
  ["imports", "import KEEP from 'a'\n// #if OFF\nimport DROP from 'b'\n// #endif"],
  [
    "a branch that holds a code block",
    "KEEP\n{/* #if OFF */}\n```\nDROP {/* #endif */}\n```\n{/* #endif */}",
  ],
])("MDX: folds %s", (_, source) => {
  expect(fold("a.mdx", source).match(/KEEP|DROP|#\w+/g)).toEqual(["KEEP"]);
});

test.each([
  ["a code block", "````md\n```\n// #if OFF\n```\n{/* #endif */}\n````"],
  ["a code block in a list", "- ~~~js\n  // #if OFF\n  ~~~"],
  ["a code span", "Write `{/* #if OFF */}` or `` ` <!-- #endif --> ``."],
  ["a template", "<Code code={`\n\n// #if OFF\n`} />"],
  ["an exported template", "export const code = `\nlet a;\n\n// #if OFF\n`;"],
])("MDX: leaves %s", (_, source) => expect(fold("a.mdx", source)).toBe(source));
