import { transformSync } from "esbuild";
import { parseSync } from "oxc-parser";
import { describe, expect, test } from "vitest";
import { foldConditionals } from "../../dist/src/api.js";
import files from "./fixtures/files.json" with { type: "json" };

const define = {
  ON: true,
  OFF: false,
  NAME: "web",
  LEVEL: 3,
  LIST: ["a", "b"],
  NESTED: { deep: { n: 1 } },
  NOTHING: null,
  UNSET: undefined,
  "process.env.X": "x",
};
const fold = (source: string, filename = "a.ts", options = {}) =>
  foldConditionals(source, { filename, define, ...options });

/** The surviving words, after checking that each is where it was. */
function survivors(source: string, filename?: string) {
  const { code, diagnostics } = fold(source, filename);
  expect(diagnostics).toEqual([]);
  expect(code.replace(/[^\r\n]/g, " ")).toBe(source.replace(/[^\r\n]/g, " "));
  for (const { 0: word, index } of code.matchAll(/\w+/g)) expect(source.startsWith(word, index)).toBe(true);
  return (code.match(/\b(?:keep|drop)\w*/g) ?? []).join(" ");
}

test.each(files as any[])("$id", ({ source, file, define: symbols, keep, drop, errorLine }) => {
  const { code, diagnostics } = foldConditionals(source, { filename: file, define: symbols });
  expect(diagnostics.find(({ severity }) => severity === "error")?.line).toBe(errorLine);
  if (errorLine) return;
  expect(keep.filter((text: string) => !code.includes(text))).toEqual([]);
  expect(drop.filter((text: string) => code.includes(text))).toEqual([]);
  if (/\.[jt]sx?$/.test(file)) expect(parseSync(file, code).errors).toEqual([]);
});

describe("what is a directive", () => {
  const guarded = "\n// #if OFF\ndrop\n// #endif\nkeep";
  test.each([
    ["a shebang", "#!/usr/bin/env node `"],
    ["a byte-order mark", "\uFEFF#!/bin/node '"],
    ["a private field", "class A { #if = 1; #else() { return this.#if / 2; } } // `"],
    ["a regular expression after a condition", "if (a) /`/.test(b);"],
    ["a regular expression after a block", "{}\n/`/.test(b);"],
    ["a regular expression in for-of", "for (const a of /`/.exec(b)) {}"],
    ["division of a keyword-named property", "a.return / 2 + `/`; of / 2 + `/`;"],
    ["division after type arguments", "a as Box<T> / 2 + `/`;"],
    ["a negated regular expression", "a\n!/`/.test(b);"],
    ["a line continuation", "'a\\\n// #endif';"],
    ["nested templates", "`${`${{ a: '`' }.a}`}\\``;"],
    ["a documentation comment", "/** #if OFF */ /*\n #if OFF\n*/"],
    ["near words", "// #if-then\n// # if\n// #IF\n// #endifs\n// #error: handled\n// see #if\n// #elseif"],
  ])("is not confused by %s", (_, before) => expect(survivors(before + guarded)).toBe("keep"));

  test.each([
    ["text in parentheses", "<b>(it's): `</b>;"],
    ["a component with type arguments", "<List<Map<string, () => void>> a='`'>`</List>;"],
    [
      "generic signatures beside a component of that name",
      "type F = <T>(x: T) => T; interface I { <T>(x: T): T }\n<T>`</T>;",
    ],
    ["a multi-line attribute", '<a b="\n// #if OFF\n" c={<i>`</i>} d=<u>`</u> />;'],
    ["comment-like text", "<>\nsee // #if OFF\n/* #endif */ http://x/#if\n</>;"],
    ["comparisons", "a < b; c << d; e++ < f; x = y! < z; (a) < b; '`';"],
  ])("is not confused in JSX by %s", (_, before) =>
    expect(survivors(before + guarded, "a.tsx")).toBe("keep"),
  );

  test.each([
    ["a stray backtick", "// #if OFF\ndrop `\n// #endif\nconst keep = `a`;"],
    ["an unclosed comment", "// #if OFF\ndrop /*\n// #endif\nkeep /* a */"],
    ["an unclosed element", "// #if OFF\n<div>drop\n// #endif\nkeep"],
    ["malformed inner directives", "// #if OFF\n// #if ((\ndrop\n// #else what\n// #endif\n// #endif\nkeep"],
    [
      "half a bracket pair in a template",
      "`${(() => {\n// #if OFF\nif (drop) {\n// #else\nif (keep) {\n// #endif\n}})()}\n// #endif`",
    ],
  ])("inactive code may hold %s", (_, source) => expect(survivors(source, "a.tsx")).toBe("keep"));

  test.each([
    ["a.less", "a { b: url(//c); // it's\n// #if OFF\ndrop: 1;\n// #endif\nkeep: 1 }"],
    ["a.css", 'a::after { content: "/* #if OFF */" } // #if OFF\n/* #if OFF */drop/* #endif */ keep'],
    [
      "a.html",
      '<a title="<!-- #if OFF -->"><textarea><!-- #endif --></textarea><script>"<!-- #endif -->"</script><!--#if OFF-->drop<!--#endif--> keep',
    ],
    [
      "a.html",
      '<script type="text/template"><!-- #if OFF -->drop<!-- #endif --></script><input <!-- #if OFF --> drop <!-- #endif --> keep>',
    ],
    [
      "a.vue",
      '<template><p>{{ "<!-- #if OFF -->" }}{{ a <b }}</p><!-- #if OFF -->drop<!-- #endif --></template><style lang="scss">\n// #if ON\nkeep\n// #endif\n</style><docs><!-- #if x --></docs>',
    ],
    [
      "a.vue",
      '<!-- #if OFF --><script>drop`</script><!-- #endif --><script setup lang="ts">let a = <T>b;\n// #if ON\nkeep\n// #endif\n</script>',
    ],
    ["a.vue", '<template lang="pug">\n// #if OFF\np drop\n// #endif\np keep\n</template>'],
    [
      "a.svelte",
      '<a on:click={() => a > "<!-- #endif -->"} b="{c ? "}" : 1}"></a>{#if a}{b /* #if OFF */ + drop /* #endif */}{/if}<!-- #if ON -->keep<!-- #endif -->',
    ],
    ["a.d.ts", "interface A {\r// #if OFF\rdrop: 1\r// #endif\rkeep: 1 }"],
  ])("each part of %s has its own comments", (file, source) => expect(survivors(source, file)).toBe("keep"));
});

describe("what stands in for removed text changes nothing", () => {
  const rendered = (source: string) => {
    const { code, diagnostics } = fold(source, "a.jsx");
    expect(diagnostics).toEqual([]);
    const compiled = transformSync(`x = ${code}`, { loader: "jsx", jsxFactory: "h" }).code;
    return new Function("h", `let x; ${compiled} return x`)(
      (tag: string, props: object, ...children: string[]) =>
        `<${tag}${Object.keys(props ?? {})}>${children.join("")}</>`,
    );
  };
  test.each([
    ["<p>a{/* #if OFF */}b{/* #else */}c{/* #endif */}d</p>", "<p>acd</>"],
    ["<p>a{ /* #if OFF */ }\nb\n{/* #endif */}d</p>", "<p>ad</>"],
    ["<p>\n a\n /// #if OFF\n b\n /// #else\n c\n /// #endif\n</p>", "<p>a c</>"],
    ["<p>\n /// #if OFF\n b {/* #endif */}c</p>", "<p>c</>"],
    ["<p>{/* #if OFF */}<i>{/* #endif */}a{/* #if OFF */}</i>{/* #endif */}b</p>", "<p>ab</>"],
    ["<p\n // #if OFF\n a\n // #endif\n {/* #if ON */} b {/* #endif */} />", "<pb></>"],
  ])("in JSX: %j", (source, text) => expect(rendered(source)).toBe(text));

  test("in markup and in selectors", () => {
    expect(fold("a<!-- #if OFF -->b<!-- #endif -->c", "a.html").code).toMatch(/^a<!-- +-->c$/);
    expect(fold("<pre>\n<!-- #if OFF -->\nb\n<!-- #endif -->\n</pre>", "a.html").code).toMatch(
      /^<pre>\n<!--\s+-->\n<\/pre>$/,
    );
    expect(fold(".a/* #if OFF */.b/* #endif */.c{}", "a.css").code).toMatch(/^\.a\/\* +\*\/\.c\{\}$/);
  });
});

describe("expressions", () => {
  const holds = (expression: string, options?: object) => {
    const { code, diagnostics } = fold(`// #if ${expression}\nyes\n// #endif`, "a.ts", options);
    expect(diagnostics).toEqual([]);
    return code.includes("yes");
  };
  test.each([
    "!OFF && (OFF || ON) // why",
    "(ON)",
    "LEVEL > -1 && LEVEL <= 3.0",
    "NESTED.deep['n'] === 1",
    "NESTED.gone?.n === undefined",
    "LIST.length == '2'",
    "typeof MISSING === 'undefined' && typeof NAME === `string`",
    "MISSING ?? NOTHING ?? ON",
    "!defined(UNSET) && !UNSET && defined(NOTHING)",
    "defined(NESTED.deep) && !defined(MISSING.a)",
    "!(defined(MISSING) && MISSING > 1)",
    "['ios', 'web'].includes(NAME)",
    "NAME.toUpperCase().startsWith('W')",
    "NAME !== 'http://a'",
    "process.env.X === 'x'",
    "!NAME.constructor && !NESTED.__proto__",
    "FEATURES['bigint']",
  ])("%s", (expression) =>
    expect([holds(expression), holds(`!(${expression.replace(/ \/\/ why/, "")})`)]).toEqual([true, false]),
  );

  test("unknown symbols can count as false", () => {
    for (const each of ["MISSING", "MISSING.a.b", "MISSING.includes('a')"])
      expect(holds(each, { unknownSymbols: "false" })).toBe(false);
  });

  test("#define and #undef last to the end of the file", () => {
    const source =
      "// #define A = LEVEL\n// #define B 'x' // note\n// #undef ON\n// #if A === 3 && B === 'x'\n// #ifndef ON\nkeep\n// #endif\n// #endif\n// #ifdef ON\ndrop\n// #endif";
    expect(survivors(source)).toBe("keep");
    expect(survivors("// #if defined(A)\ndrop\n// #elif ON\nkeep\n// #endif")).toBe("keep");
  });
});

describe("bad input", () => {
  test.each([
    ["// #if LEVL > 1\n// #endif", "1:8 unknown-symbol", 'Did you mean "LEVEL"?'],
    ["// #if FEATURES['bigitn']\n// #endif", "1:17 unknown-symbol", '"bigint"'],
    ["// #if ON &&\n// #endif", "1:13 invalid-expression", "malformed"],
    ["// #if ON) || (OFF\n// #endif", "1:8 invalid-expression", "malformed"],
    ["// #if NAME = 'a'\n// #endif", "1:8 invalid-expression", "==="],
    ["// #if NAME.constructor('a')\n// #endif", "1:8 invalid-expression", "cannot call"],
    ["// #if LEVEL.includes(1)\n// #endif", "1:14 invalid-expression", "type number"],
    ["// #if ON\n// #elif (\n// #endif", "2:10 invalid-expression", "malformed"],
    ["// #if ON\n// #else\n// #else\n// #endif", "3:4 unbalanced-directive", "after #else"],
    ["// #if ON\n// #else if OFF\n// #endif", "2:4 invalid-directive", "#elif"],
    ["// #if ON\n// #elseif OFF\n// #endif", "2:4 invalid-directive", "#elif"],
    ["// #ifdef A B\n// #endif", "1:4 invalid-directive", "#ifdef NAME"],
    ["// #define A =\n// #if defined(A)\n// #endif", "1:4 invalid-directive", "value"],
    ["\uFEFF\t// #if OFF\r\n`\r\n// #endif\r\n`", "1:5 unbalanced-directive", "never closed"],
    ["return /* #if OFF */ {\n} /* #else */ 1 /* #endif */;", "1:8 invalid-directive", "parentheses"],
    [`// #if ${"(".repeat(9000)}\n// #endif`, "1:8 invalid-expression", "longer than"],
    ["// #if ON\n".repeat(1001), "1001:4 limit", "1000 levels"],
  ])("case %#", (source, place, text) => {
    const [first, ...rest] = fold(source).diagnostics;
    expect([`${first!.line}:${first!.column} ${first!.rule}`, rest]).toEqual([place, []]);
    expect(`${first!.message} ${first!.help}`).toContain(text);
  });

  test("#warning warns, and a directive cannot leave its part", () => {
    expect(fold("// #warning slow path // note").diagnostics).toMatchObject([
      { severity: "warning", message: "slow path" },
    ]);
    expect(fold("<!-- #if ON --><script>// #endif\n</script>", "a.html").diagnostics[0]!.message).toContain(
      "different parts",
    );
    expect(fold("# #if ON", "a.py").diagnostics[0]!.rule).toBe("unknown-language");
  });
});
