// The lexer against oxc, on real code and on generated code, and against noise.
import fs from "node:fs";
import path from "node:path";
import { parseSync } from "oxc-parser";
import { expect, test } from "vitest";
import { foldConditionals } from "../../dist/src/api.js";
import { languageOf } from "../../dist/src/conditionals/languages.js";
import { createLexer } from "../../dist/src/conditionals/directives/lexer/create.js";
import { parse, walk } from "../../dist/src/source/syntax.js";
import { installed } from "../support/project.ts";
import { seeded, type Random } from "../support/random.ts";

function lexed(file: string, text: string) {
  const lexer = createLexer(text, languageOf(file)!);
  const starts: string[] = [];
  for (let comment; (comment = lexer.next());)
    starts.push(`${comment.body.start - 2} ${text.slice(comment.body.start, comment.body.end)}`);
  return starts;
}

function parsed(file: string, text: string) {
  const { comments, errors } = parseSync(file, text);
  return errors.length > 0 ? undefined : comments.map(({ start, value }) => `${start} ${value}`);
}

/** Puts a directive block before every statement of a block or of the module. */
function withDirectives(file: string, text: string) {
  const offsets: number[] = [];
  walk(parse(text, file.endsWith("x") ? "tsx" : "ts").program, (node: any) => {
    if (node.type === "Program" || node.type === "BlockStatement")
      offsets.push(
        ...node.body.map((each: any) =>
          Math.min(each.start, each.declaration?.decorators?.[0]?.start ?? Infinity),
        ),
      );
  });
  const block =
    "\n// #if OFF\nDROPPED(`\n// #endif\n`);\n// #else\n/* #if ON */KEPT();/* #endif */\n// #endif\n";
  const cuts = [0, ...offsets.sort((a, b) => a - b), text.length];
  return {
    text: cuts
      .slice(1)
      .map((end, index) => text.slice(cuts[index], end))
      .join(block),
    count: offsets.length,
  };
}

test.each([
  ["rxjs", /\.ts$/, 200],
  ["@blueprintjs/core", /\.tsx$/, 100],
])("finds exactly oxc's comments in the sources of %s", (name, pattern, least) => {
  const root = path.join(installed(name), "src");
  const files = fs
    .readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((file) => pattern.test(file));
  expect(files.length).toBeGreaterThan(least);
  for (const file of files) {
    const { text, count } = withDirectives(file, fs.readFileSync(path.join(root, file), "utf8"));
    expect(lexed(file, text), file).toEqual(parsed(file, text));
    const { code, diagnostics } = foldConditionals(text, {
      filename: file,
      define: { ON: true, OFF: false },
    });
    expect([diagnostics, code.includes("DROPPED"), code.split("KEPT()").length - 1], file).toEqual([
      [],
      false,
      count,
    ]);
  }
});

function program(random: Random, jsx: boolean) {
  const gap = () => random.pick(["", "", " ", " ", "/* ' */", " /*`/*/ "]);
  const fill = (template: string, depth: number): string =>
    template.replace(/[ESC_]/g, (slot) =>
      slot === "_" ? gap() : fill(random.pick(depth > 0 ? forms[slot]! : leaves[slot]!), depth - 1),
    );
  const leaves: Record<string, string[]> = {
    E: [
      "a",
      "of",
      "a.in",
      "1.",
      "'//'",
      '"/*\\""',
      "`// \\${`",
      "/[/`]/g",
      "/\\/\\*'/",
      "/=/",
      "a++",
      "a!",
      "this.#if",
      "é",
    ],
    S: ["a;", ";", "// `\n", "type F = <T>(a: T) => T;", "interface I { <T>(a: T): T; m?<T>(): void }"],
    C: ["it's", "// text", "/* text", "(a): `", "{/* ` */}", ""],
  };
  const forms: Record<string, string[]> = {
    E: [
      ...leaves.E!,
      "E_ / _E",
      "(_E_)_",
      "[E]_",
      "E < E",
      "E > E",
      "!_E",
      "typeof _E",
      "E ? _E : _E",
      "`a${_E_}'${E}`",
      "f(E, _E)",
      "({ a: E })",
      "{ a: E }",
      "(() => _E)",
      "(function () { S })",
      "(<T,>(a: T) => E)",
      "(<T extends U>(a: T) => E)",
      "f<T>(E)",
      "(a as B<T>)",
      "[...E]",
      "a + +E",
      ...(jsx ? ["<a>C</a>", "<T b='`' _ c={E}>CC</T>", "<>C</>", "<a {...E} />", "<T<U> a />"] : ["(<T>E)"]),
    ],
    S: [
      ...leaves.S!,
      "x = _E;",
      "if (E)_ /`/.test(E);",
      "while (E) { S }_ /'/;",
      "function f() { return _E; }",
      "for (a of _E) S",
      "SS",
      "S\nS",
      "class A { m() { S } }",
      "do S while (E);",
    ],
    C: [...leaves.C!, "{_E_}", "<b>C</b>", "CC"],
  };
  return fill("SSS // end", 5);
}

test("agrees with oxc on generated code", () => {
  let valid = 0;
  for (let seed = 1; seed <= Number(process.env.FUZZ_ROUNDS ?? 6000); seed++) {
    const file = seed % 2 ? "a.tsx" : "a.ts";
    const text = program(seeded(seed), file === "a.tsx");
    const comments = parsed(file, text);
    if (!comments) continue;
    valid++;
    expect(lexed(file, text), `${file}: ${text}`).toEqual(comments);
  }
  expect(valid).toBeGreaterThan(2000);
});

const NOISE = [
  ..."`'\"/*\\{}()<>[]!=$#\n\r \t\uD83D",
  "${",
  "//",
  "/*",
  "*/",
  "<!--",
  "-->",
  "<script>",
  "</script>",
  "<style>",
  "</style>",
  "<pre>",
  "<a ",
  "</a>",
  "{{",
  "}}",
  "url(",
  "\n// #if ON\n",
  "\n/// #if OFF\n",
  "\n// #else\n",
  "\n// #endif\n",
  "/* #if OFF */",
  "/* #endif */",
  "{/* #elif ON */}",
  "<!-- #if OFF -->",
  "<!-- #endif -->",
  "// #define ",
  "// #if ",
  "ON",
  "OFF",
  ".includes(",
  "?.",
  "&&",
  "typeof ",
  "defined(",
  "return ",
];

test("noise never crashes it, and never moves a line", () => {
  for (let seed = 1; seed <= Number(process.env.FUZZ_ROUNDS ?? 6000); seed++) {
    const random = seeded(seed);
    const source = Array.from({ length: random.below(40) }, () => random.pick(NOISE)).join("");
    const filename = random.pick(["a.ts", "a.tsx", "a.css", "a.scss", "a.html", "a.vue", "a.svelte"]);
    const { code } = foldConditionals(source, { filename, define: { ON: true, OFF: false } });
    expect(code.replace(/[^\r\n]/g, " "), `${filename}: ${JSON.stringify(source)}`).toBe(
      source.replace(/[^\r\n]/g, " "),
    );
  }
});

test.each([
  ..."`'/({<![",
  "${`",
  "<a>",
  "<T>(",
  "/*",
  "/[",
  "{/* #",
  "<!--",
  "{{",
  "<a b='",
  "url(",
  "<script>",
  "// #if ON\n// #endif\n",
  "!/",
  "+/a/",
  "// #define A\n",
])("50,000 times %j finishes", (piece) => {
  for (const filename of ["a.tsx", "a.scss", "a.vue", "a.svelte"]) {
    const source = `/* #if OFF */<!-- #if OFF -->${piece.repeat(50_000)}`;
    expect(foldConditionals(source, { filename, define: { ON: true, OFF: false } }).code).toHaveLength(
      source.length,
    );
  }
});
