// Directives as they are written for ifdef-loader, jscc and uni-app, as formatters leave them, and as remarks in ports of C.
import { parse as foldByLine } from "ifdef-loader/preprocessor";
import { describe, expect, test } from "vitest";
import { foldConditionals } from "../../dist/src/api.js";
import { createProject, runCli } from "../support/project.ts";

const define = { ON: true, OFF: false, UNSET: undefined, "MP-WEIXIN": true, APP_PLUS: true, TEXT: "false" };
const fold = (source: string, filename = "a.ts", options = {}) =>
  foldConditionals(source, { filename, define, ...options });
const words = (code: string) => (code.match(/\b(?:keep|drop)\w*/g) ?? []).join(" ");
const problems = (source: string, filename?: string, options?: object) =>
  fold(source, filename, options).diagnostics.map(({ line, rule }) => `${line} ${rule}`);

function survivors(source: string, filename?: string) {
  const { code, diagnostics } = fold(source, filename);
  expect([diagnostics, code.length]).toEqual([[], source.length]);
  return words(code);
}

test.each([
  ["a.tsx", "<ul>\n  // #if OFF\n  <li>drop</li>\n  // #else\n  keep\n  //#endif\n</ul>"],
  ["a.jsx", "<>\n  /* #if OFF */\n  drop\n  /* #endif */\n  keep http://a/#if\n</>"],
  ["a.vue", "<template>\n  /// #if OFF\n  <p>drop</p>\n  /// #endif\n  keep\n</template>"],
  ["a.vue", '<template><a\n  /// #if OFF\n  drop="1"\n  /// #endif\n  keep></a></template>'],
  ["a.vue", "/// #if OFF\n<style>drop{}</style>\n/// #endif\n<template>keep</template>"],
  ["a.vue", "<style>\n// #if OFF\ndrop {}\n// #endif\nkeep { a: url(//b) }\n</style>"],
  ["a.svelte", "// #if OFF\r\n<p>drop</p>\r\n// #endif\r\nkeep"],
  ["a.html", "<body>\n\t/// #if OFF\ndrop\n\t/// #endif\nkeep"],
  ["a.css", "/// #if OFF\ndrop {}\n/// #endif\nkeep {}"],
])("a directive with a line to itself counts where %s has no such comment (%#)", (file, source) => {
  expect(survivors(source, file)).toBe("keep");
  expect(fold(source, file).code).not.toMatch(/#(?:else|endif)/);
});

test.each([
  ["a.tsx", "<pre><b>\n// #if OFF\nkeep\n// #endif\n</b></pre>"],
  ["a.html", "<pre>\n// #if OFF\nkeep\n// #endif\n</pre>"],
  ["a.html", "<p>Write // #if OFF\nkeep</p>"],
])("a sample of code in %s stays text (%#)", (file, source) =>
  expect(fold(source, file)).toEqual({ code: source, diagnostics: [] }),
);

test.each([
  ["/*#if ON\n//#else */\ndrop();\n//#endif\nkeep();"],
  ["/*#if OFF\n//#else */\nkeep();\n//#endif"],
  ["/*#if ON\nkeep();\n//#else */\ndrop();\n//#endif"],
  ["/*#if OFF\ndrop();\n//#elif ON */\nkeep();\n//#endif"],
  ["//#if OFF\ndrop();\n/*#else\nkeep();\n//#endif */"],
  ["//#if ON\nkeep();\n/*#else\ndrop();\n//#endif */"],
  ["/* #if ON &&\n  OFF */ drop() /* #endif */ keep()"],
])("a branch that jscc hides in a comment (%#)", (source) => {
  expect(survivors(source)).toBe("keep");
  expect(fold(source).code).not.toMatch(/\/\*|\*\//);
});

test.each(["ON", "OFF"])("an #endif in a comment that the branch opened, under %s", (name) => {
  const source = `f({\n/// #if ${name}\na: 1,\n/*\n/// #endif\na: 2,\n//*/\n});\n/// #if OFF\nb();\n/// #endif\n`;
  const tokens = (code: string) => code.replace(/\s+/g, " ");
  expect(tokens(fold(source).code)).toBe(
    tokens(foldByLine(source, { ON: true, OFF: false }, false, true, "a.js", true)),
  );
  expect(problems(source)).toEqual([]);
});

test("an #endif in a template does not close anything", () => {
  expect(problems("// #if ON\nconst a = `\n// #endif\n`;")).toEqual(["1 unbalanced-directive"]);
});

test.each([
  ["#ifdef UNSET || ON", true],
  ["#ifndef UNSET || ON", false],
  ["#ifdef UNSET && ON", false],
  ["#ifdef MP-WEIXIN // why", true],
  ["#ifdef UNSET || (APP-PLUS && !UNSET)", true],
  ["#ifndef MP-WEIXIN", false],
])("%s", (line, active) => expect(survivors(`// ${line}\nkeep\n// #endif`)).toBe(active ? "keep" : ""));

describe("suspicious-condition", () => {
  const around = (line: string) => `// ${line}\nkeep();\n// #endif\n`;
  test.each([
    "#ifdef STRICT",
    "#ifndef STRICT",
    "#ifdef ON || STRICT",
    "#ifdef OFF",
    "#if TEXT",
    "#if ON && !TEXT",
  ])("%s warns once", (line) => {
    expect(fold(around(line).repeat(2)).diagnostics).toMatchObject([
      { rule: "suspicious-condition", severity: "warning", line: 1 },
    ]);
  });

  test.each(["#ifdef UNSET", "#if defined(STRICT)", "#if defined(OFF)", '#if TEXT === "false"'])(
    "%s does not",
    (line) => expect(problems(around(line))).toEqual([]),
  );

  test("a name is known from the file, from another profile, or by waiver", () => {
    expect(problems("// #ifndef SIZE\n// #define SIZE 3\n// #endif")).toEqual([]);
    expect(problems(around("#ifdef STRICT"), "a.ts", { unknownSymbols: "false" })).toEqual([]);
    const run = (config: object) =>
      runCli(
        createProject({ "a.ts": around("#ifdef STRICT"), "typefold.config.json": JSON.stringify(config) }),
        "fold",
        "a.ts",
      );
    expect(run({ profiles: { other: { define: { STRICT: true } } } })).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(run({ rules: { "suspicious-condition": "off" } })).toMatchObject({ status: 0, stderr: "" });
    expect(run({ rules: { "suspicious-condition": "error" } }).status).toBe(1);
  });
});

test.each(["FALSE", "False", "false ", "0 "])("-D DEBUG=%j is false", (text) => {
  const dir = createProject({ "a.ts": "// #if DEBUG\ndrop\n// #endif\nkeep" });
  expect(words(runCli(dir, "fold", "a.ts", "-D", `DEBUG=${text}`).stdout)).toBe("keep");
});

test.each([
  ["// #define CLAMP(v) ((v) > 1 ? 1 : (v))\n// #define SIZE (1 << BITS)\n// #if ON\n// #endif", []],
  ['import { flag } from "typefold";\n/* #define MASK 0xffUL */\nflag("ON");', []],
  ["/*#ifdef STRICT\n  int a = 1;\n#endif*/", []],
  ["// #define SIZE (1 << 3)\n// #if SIZE\n// #endif", ["1 invalid-expression"]],
  ["// #define A MISSING\n// #define B A\n/* #if ON &&\nB */ /* #endif */", ["1 unknown-symbol"]],
  ['import { flag } from "typefold";\n// #define SIZE (1 << 3)\nflag("SIZE", 1);', ["2 invalid-expression"]],
  [
    'import { flag } from "typefold";\n// #define SIZE (1 << 3)\nflag("SI".concat("ZE"), 1);',
    ["2 invalid-expression"],
  ],
])("a #define is a remark unless something can read it (%#)", (source, wanted) =>
  expect(problems(source)).toEqual(wanted),
);

describe("inactive text that ends a statement", () => {
  const fill = (template: string) =>
    template.replaceAll("«", "\n// #if OFF\n").replaceAll("»", "\n// #endif\n");
  test.each([
    "const a = 10 +«2;»next();",
    "const a = 10 + // why«2»next()",
    "const a = b &&«c; // why»/* later */ next();",
    "const a = list«.sort();»[1].forEach(f);",
    "const a = 'b'«+ c;»(await d).e();",
    "const a = 1,«b = 2;»next();",
    "if (a)«log();»next();",
    "const f = () =>«log();»next();",
  ])("is reported in %j", (template) => {
    expect(problems(fill(template))).toEqual(["2 invalid-directive"]);
    expect(problems(fill(template).replace("OFF", "ON"))).toEqual([]);
  });

  test.each([
    "const a = 10 +«2 +»3;",
    "const a = 10«+ 2»;",
    "const a = list«.sort();»next();",
    "a();«b();»(c)();",
    "const a =«1;\n// #else\n2;»next();",
    "if (a)«b();»// #if ON\nc();\n// #endif",
    "const a =«await»b();",
    "const a =«async»function () {};",
    "switch (a) { case 1:«b();»c(); }",
    "interface A { a: 1,«b: 2;»c: 3 }",
    "let a: Box<1>«b();»c();",
    "type A =«| 1»| 2;",
  ])("is not in %j", (template) => expect(problems(fill(template))).toEqual([]));
});
