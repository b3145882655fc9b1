import { expect, test } from "vitest";
import { foldDirectives } from "../../dist/src/conditionals/directives/fold.js";
import { prune } from "../../dist/src/conditionals/flags/prune.js";
import { readScript } from "../../dist/src/conditionals/flags/script.js";
import { build } from "../support/bundlers.ts";
import { buildProgram, failureOf } from "../support/programs.ts";
import { createProject } from "../support/project.ts";

const options = {
  define: { ON: true, OFF: false, NAME: "web", N: -2, LIST: ["a"], TEXT: '"</script>\u2028`${a}' },
};
const files = {
  "dead.ts": 'console.log("DEAD"); export const dead = () => 1; export type T = 1; export default 1;',
  "both.ts": 'export const live = "live"; export const other = 2;',
  "tsconfig.json": '{"compilerOptions":{"verbatimModuleSyntax":true}}',
};

test.each([
  [
    "the dead side of each operator",
    'console.log(flag("ON") ? 1 : "DEAD", flag("OFF") && "DEAD", flag("ON") || "DEAD", flag("NAME") ?? "DEAD", flag("OFF") || 2)',
    "1 false true web 2",
  ],
  [
    "else-if chains",
    'if (flag("NAME") === "ios") console.log("DEAD")\nelse if (flag("NAME") != "web") console.log("DEAD")\nelse console.log(1)\n;[2].forEach((n) => console.log(n))',
    "1\n2",
  ],
  [
    "a dangling else",
    'if (process.pid < 0) if (flag("OFF")) console.log("DEAD"); else console.log(1); else console.log(2)',
    "2",
  ],
  [
    "consts, methods and members",
    'const name = flag<string>("NAME"), native = !name.startsWith("w");\nif (native || flag<string[]>("LIST").length > 1) console.log("DEAD");\nconsole.log(name)',
    "web",
  ],
  [
    "a test that must still run",
    'const run = () => (console.log("ran"), true);\nif (run() && flag("OFF")) console.log("DEAD"); else console.log(1)',
    "ran\n1",
  ],
  [
    "imports of all forms",
    'import d, * as ns from "./dead"; import { dead, type T } from "./dead"; import { live, other } from "./both";\nlet t: T;\nflag("OFF") && dead(d, ns, other);\nconsole.log(live)',
    "live",
  ],
  [
    "functions that only dead code calls",
    'import { dead } from "./dead";\nfunction a() { return b() } const b = () => dead() + a();\nif (flag("OFF")) a();\nconsole.log(1)',
    "1",
  ],
  [
    "a const with an effect stays",
    'const x = console.log("effect");\nif (flag("OFF")) console.log("DEAD", x)',
    "effect",
  ],
  [
    "hoisted vars",
    'if (flag("OFF")) { for (var i of ["DEAD"]) { var { j } = i as any } (() => { var k })() }\nconsole.log(i, j, typeof k)',
    "undefined undefined undefined",
  ],
  [
    "names that another block of a namespace or enum declares",
    'const v = flag("OFF"), e = flag("OFF");\nnamespace A { export const v = 1; const e = 1 }\nnamespace A.B { console.log(v ? "own" : "wrong", e ? "DEAD" : "outer") }\nenum E { e = 2 }\nenum E { f = e ? 3 : 4 }\nconsole.log(E.f)',
    "own outer\n3",
  ],
  [
    "a function that only eval still names",
    'function f() { return 1 }\nif (flag("OFF")) f();\nconsole.log(eval("f()"))',
    "1",
  ],
  [
    "statements without semicolons around removed ones",
    'let a = 1\nif (flag("OFF")) a++\nflag("OFF") && a++\n;[2].forEach((n) => (a += n))\nif (flag("ON")) a += 1\nflag("OFF") && a++; a++\nif (flag("OFF")) {} if (flag("OFF")) {} console.log(a)',
    "5",
  ],
  [
    "this of a call",
    'const o = { f() { return this === o } };\nconsole.log((flag("ON") ? o.f : "DEAD")())',
    "false",
  ],
  [
    "precedence and text",
    'console.log(flag<number>("N") ** 2, flag("TEXT") === \'"</script>\\u2028`${a}\')',
    "4 true",
  ],
  [
    "a fallback",
    'console.log(flag("ON", "DEAD"), flag("MISSING", process.pid > 0), flag("MISSING", false) ? "DEAD" : 1)',
    "true true 1",
  ],
  ["an unknown flag in dead code", 'if (flag("OFF")) flag("DEAD");\nconsole.log(1)', "1"],
  ["#define", '\n// #define LOCAL 5\nconsole.log(flag("LOCAL"))', "5"],
  [
    "aliases",
    'import * as all from "typefold"; const { flag: f } = all, g = all.flag;\nconsole.log(all.flag("N"), f("N"), g("N"))',
    "-2 -2 -2",
  ],
  ["redeclare", "let a: unknown = 1\nredeclare<number>(a)\nredeclare(console.log(a))", "1"],
])("%s", async (_, main, printed) => {
  const out = await buildProgram(main, files, options);
  expect(out.run()).toBe(printed);
  expect(out.code).not.toMatch(/DEAD|typefold|flag|redeclare/);
});

test.each([
  ['\nflag("NAEM")', /main\.ts:2:1: The symbol "NAEM" is not defined[^]*Did you mean "NAME"/],
  ["\nflag(process.title)", /main\.ts:2:1: flag\(\) takes the name/],
  ['\n["A"].map(flag)', /main\.ts:2:11: flag and precompile can only be called/],
  ['\nexport { flag as f } from "typefold"', /main\.ts:2:10: flag and precompile can only be called/],
  ["\nconst = 1", /main\.ts:2:7/],
  [`\nx = ${"[".repeat(20_000)}`, /main\.ts:2:\d+: This code nests more than 1500 levels/],
])("refuses %#", async (main, message) => {
  expect(await failureOf(buildProgram(main, {}, options))).toMatch(message);
});

const withPlugin = async (files: Record<string, string>, config = {}) =>
  build("esbuild", createProject(files), { options, config });

test.each([
  ["the tsconfig", { "tsconfig.json": '{"compilerOptions":{"jsx":"react","jsxFactory":"ui.make"}}' }, ""],
  ["a pragma", {}, "/** @jsx ui.make */"],
])("the JSX factory that %s names keeps its import", async (_, more, pragma) => {
  const built = await withPlugin({
    ...more,
    "main.ts": 'import "./view.tsx";',
    "ui.ts": "export const make = (tag: string) => `made ${tag}`;",
    "view.tsx": `${pragma}\nimport { flag } from "typefold";\nimport * as ui from "./ui.ts";\nif (flag("OFF")) ui.make("hr");\nconsole.log(<main />);`,
  });
  expect(built.run()).toBe("made main");
});

test("a removed statement leaves no semicolon where none is needed", () => {
  const source =
    'import { flag } from "typefold";\nimport { a } from "a";\nif (flag("OFF")) a();\nif (flag("ON")) b();\nflag("OFF") && a();\nc();\n';
  const symbols = { values: new Map(Object.entries(options.define)), unknown: "error" as const };
  const script = readScript("a.ts", "ts", foldDirectives(source, { file: "a.ts", symbols }));
  expect(prune(script, script.text).text.whole.text.replace(/\s+/g, " ")).toBe(" b(); c(); ");
});
