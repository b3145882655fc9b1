import { describe, expect, test } from "vitest";
import { build } from "../support/bundlers.ts";
import { buildProgram, failureOf } from "../support/programs.ts";
import { createProject } from "../support/project.ts";
import programs from "./fixtures/programs.json" with { type: "json" };

// For the worker, so that running out of memory is quick.
process.env.NODE_OPTIONS = "--max-old-space-size=256";

test.each(programs as any[])("$id", async ({ files, define, stdout, absent = [], errorAt }) => {
  const building = build("esbuild", createProject({ "package.json": '{"type":"module"}', ...files }), {
    options: { define },
  });
  if (errorAt) return expect(await failureOf(building)).toContain(`${errorAt}:`);
  const out = await building;
  expect(out.run()).toBe(stdout);
  expect(absent.filter((text: string) => out.code.includes(text))).toEqual([]);
});

const pack = (name: string, manifest: object, files: Record<string, string>) =>
  Object.fromEntries(
    Object.entries({ "package.json": JSON.stringify({ name, ...manifest }), ...files }).map(
      ([file, text]) => [`node_modules/${name}/${file}`, text],
    ),
  );

describe("builds", () => {
  test.each<[string, string, string, Record<string, string>?]>([
    [
      "an arrow body and a method call",
      "const f = () => precompile({ a: 1 })\nconsole.log(f().a, precompile(1 + 1).toFixed(1), new (class { x = precompile(3) })().x)",
      "1 2.0 3",
    ],
    [
      "local names of globals",
      "function f(Map: 0, Date: 0, undefined: 0, Promise: 0) { return precompile(async () => [new globalThis.Map([[1, 2]]), new globalThis.Date(0), void 0]) }\nconsole.log(await f(0, 0, 0, 0))",
      "[ Map(1) { 1 => 2 }, 1970-01-01T00:00:00.000Z, undefined ]",
    ],
    [
      "a promise that is not awaited, and an await inside",
      "const p = precompile(Promise.resolve(1));\nconsole.log(p instanceof Promise, await p, precompile(await Promise.resolve(2)))",
      "true 1 2",
    ],
    [
      "a const declared after the function",
      "function f() { const b = a + 1; { const a = b * 2; return precompile(a) } }\nconst a = 'GONE'.length;\nconsole.log(f())",
      "10",
    ],
    [
      "only what it needs",
      "console.log('once'); process.exitCode = 0; const other = (globalThis as any).ran = 1, { x, y: [z] } = { x: 'GONE', y: [1] };\nconsole.log(precompile([z, (globalThis as any).ran].join()))",
      "once\n1,1",
    ],
    [
      "a cache that only the build touches",
      "const GONE = new Map<number, number>();\nfunction fib(n: number): number { if (!GONE.has(n)) GONE.set(n, n < 2 ? n : fib(n - 1) + fib(n - 2)); return GONE.get(n)! }\nconsole.log(precompile(fib(70)))",
      "190392490709135",
    ],
    [
      "a let that is never reassigned, overloads and namespaces",
      "let n = 2; function f(a: 1): 1; function f(a: any) { return a } namespace N { export const k = 5 }\nconsole.log(precompile(f(1) + n + N.k))",
      "8",
    ],
    [
      "a class whose methods only print",
      "class Log { static n = 1; static say(n: number) { console.log(n) } }\nLog.say(precompile(Log.n + 1))",
      "2",
    ],
    [
      "a class that uses itself",
      "class A { static half() { return 21 } static all = precompile(A.half() * 2) }\nconsole.log(A.all)",
      "42",
    ],
    [
      "a nested call on an inner parameter",
      "console.log(precompile(() => [1, 2].map((n) => precompile(n * 2))))",
      "[ 2, 4 ]",
    ],
    [
      "a call in a dead branch",
      "if (flag('MISSING', false)) precompile(() => { throw 'GONE' });\n// #if false\nprecompile(process.exit(1))\n// #endif\nconsole.log(1)",
      "1",
    ],
    [
      "one value for a site, also through an import",
      "import { id } from './id';\nconsole.log(precompile(id) === id)",
      "true",
      { "id.ts": "import { precompile } from 'typefold'; export const id = precompile(Math.random());" },
    ],
    [
      "a helper that imports the caller",
      "import { twice } from './h';\nexport const base = precompile(4); export default 0; if (!process.argv[1].endsWith('main.mjs')) throw 1;\nconsole.log(precompile(twice()))",
      "8",
      { "h.ts": "import zero, { base } from './main'; export const twice = () => base * 2 + zero;" },
    ],
    [
      "JSON, text and dynamic imports",
      "import data, { GONE } from './d.json' with { type: 'json' }; import text from './t.txt?raw';\nconsole.log(await precompile(async () => [data.GONE, GONE, text, (await import(`./${'h'}.js`)).n]))",
      "[ 1, 1, 'hi', 3 ]",
      {
        "d.json": '\uFEFF{"GONE":1}',
        "t.txt": "hi",
        "h.ts": "import './s.css'; export const n: number = 3;",
        "s.css": "a{}",
      },
    ],
    [
      "CommonJS that requires TypeScript, with directives",
      "import { n } from './a.cjs';\nconsole.log(precompile(n))",
      "6",
      {
        "a.cjs":
          "// #if false\nthrow 1\n// #endif\nexports.n = require('./b').m + require('./c.json') + (__filename.endsWith('a.cjs') ? 1 : 0);",
        "b.ts": "export const m: number = 2;",
        "c.json": "3",
      },
    ],
    [
      "packages, by their build for Node",
      "import esm from 'esm'; import { dynamic } from 'cjs';\nconsole.log(precompile([esm, dynamic]))",
      "[ 'node', 1 ]",
      {
        ...pack(
          "esm",
          { type: "module", exports: { node: { import: "./n.js" }, default: "./b.js" } },
          { "n.js": "export default await 'node'", "b.js": "export default 'GONE'" },
        ),
        ...pack("cjs", {}, { "index.js": "exports['dyn' + 'amic'] = 1" }),
      },
    ],
    [
      "JSX and decorators by the tsconfig",
      "import { page } from './p';\nconsole.log(precompile(page))",
      "b:1",
      {
        "tsconfig.json": '{"compilerOptions":{"jsx":"react","jsxFactory":"h","experimentalDecorators":true}}',
        "p.tsx":
          "const h = (t: string, _: null, c: 1) => `${t}:${c}`; let count = 0; const d = (...a: any[]) => { count = a.length };\n@d class A {}\nexport const page = <b>{count}</b>;",
      },
    ],
    [
      "a marker in a package",
      "import { when } from 'dep';\nconsole.log(when)",
      "run",
      pack(
        "dep",
        { type: "module", main: "i.js" },
        {
          "i.js":
            "import { precompile as p } from 'typefold'; export const when = p(process.argv[1].endsWith('main.mjs') ? 'run' : 'build')",
        },
      ),
    ],
    [
      "comptime with defaults, destructuring and rest",
      "const seen = new Set(['GONE']);\nconst f = ({ id, el }: any, live: any, n = id.length, ...rest: number[]) => { comptime: { if (seen.has(id) || n + rest.length !== 2) throw 1; seen.add(id); return } console.log(id, el, live) };\nfunction g(x: number) { f({ id: 'ab', el: x }, x); f({ id: 'c', el: x }, x, 1, 9) }\ng(7)",
      "ab 7 7\nc 7 7",
    ],
  ])("%s", async (_, main, printed, files) => {
    const out = await buildProgram(main, files);
    expect(out.run()).toBe(printed);
    expect(out.code).not.toContain("GONE");
  });
});

const CHECKED = "export function f(id: string) { comptime: { if (!id) throw 1 } }";

describe("refuses", () => {
  test.each<[string, string, RegExp, Record<string, string>?]>([
    [
      "a chain to a parameter",
      "function f(p: number) { const a = p, b = () => a;\nprecompile(b()) }",
      /needs `p` \(b -> a -> p\).*parameter/,
    ],
    ["this", "class A { n = 1; m() { return (\nprecompile(() => this.n)) } }", /needs `this`/],
    ["arguments", "function f() {\nprecompile(arguments.length) }", /needs `arguments`/],
    ["a loop variable", "for (const i of [1])\nprecompile(i)", /loop variable/],
    ["a conditional var", "if (process.pid) { var v = 1 }\nprecompile(v)", /only if its block runs/],
    ["a function, by its path", "\nprecompile({ hooks: [() => 1] })", /a function at \.hooks\[0\]/],
    ["a symbol in a map", "\nprecompile(new Map([['k', { s: Symbol() }]]))", /symbol .* at \.get\("k"\)\.s/],
    ["a subclass", "\nprecompile([new (class List extends Array {})()])", /an instance of List at \[0\]/],
    ["a getter", "\nprecompile({ get now() { return 1 } })", /getter or a setter at \.now/],
    ["a result that is too large", "\nprecompile('x'.repeat(4e7))", /limit of 32 MB/],
    [
      "a throw, with its stack",
      "import { go } from './h'; precompile(1);\nprecompile(go())",
      /RangeError: no\n\s+at go \(h\.ts:3:9\)\n\s+at .*main\.ts:2:12/,
      { "h.ts": "interface A {}\nexport function go(): A {\n  throw new RangeError('no');\n}" },
    ],
    [
      "a throw in a declaration",
      "precompile(1); const bad = JSON.parse('{');\nprecompile(bad)",
      /SyntaxError[^]*main\.ts:1:\d+/,
    ],
    ["a rejection", "\nprecompile(Promise.reject('why'))", /'why'/],
    [
      "a throw in a timer",
      "\nprecompile(new Promise(() => setTimeout(() => { throw new Error('late') })))",
      /late/,
    ],
    [
      "process.exit, even if caught",
      "\nprecompile(() => { try { process.exit(0) } catch {} return 1 })",
      /process\.exit\(0\)/,
    ],
    ["a killed process", "\nprecompile(process.kill(process.pid, 'SIGKILL'))", /SIGKILL/],
    [
      "running out of memory",
      "\nprecompile(() => { const all = []; for (;;) all.push(new Array(1e5).fill(1.5)) })",
      /out of memory/,
    ],
    [
      "a missing import",
      "import { a } from './gone';\nprecompile(a)",
      /import of "\.\/gone" in main\.ts failed/,
    ],
    [
      "a directive error in a helper",
      "import { a } from './h';\nprecompile(a)",
      /h\.ts:1:4: This #if is never closed/,
      { "h.ts": "// #if true\nexport const a = 1" },
    ],
    ["two arguments", "\nprecompile(1, 2)", /exactly one argument/],
    [
      "a checked function as a value",
      "import { f } from './h'; ['a'].map(\nf)",
      /f\(\) has a comptime block, but it is used as a value/,
      { "h.ts": CHECKED },
    ],
    [
      "a checked function behind import()",
      "await\nimport('./h')",
      /its whole module is loaded/,
      { "h.ts": CHECKED },
    ],
    [
      "a failing default export",
      "import check from './h'; check('a');\ncheck('')",
      /comptime block of default\(\) failed/,
      { "h.ts": CHECKED.replace("function f", "default function") },
    ],
    ["a block in a method", "class A { m() {\ncomptime: {} } }", /Methods and callbacks/],
    ["a block that is not first", "function f() { f.name;\ncomptime: {} }", /first statement/],
  ])("%s", async (_, main, message, files) => {
    const failure = await failureOf(buildProgram(main, files));
    expect(failure).toContain("main.ts:2:1: ");
    expect(failure).toMatch(message);
  });

  test.each(["() => { for (;;); }", "new Promise(() => {})"])("code that never ends: %s", async (endless) => {
    const failure = await failureOf(
      buildProgram(`precompile(1);\nprecompile(${endless})`, {}, { precompile: { timeout: 3000 } }),
    );
    expect(failure).toMatch(/main\.ts:2:1: .*did not finish in 3000 ms/);
    expect((await buildProgram("console.log(precompile(1 + 1))")).run()).toBe("2");
  });
});

test("a helper runs once for all its callers, and each build starts afresh", async () => {
  const caller =
    "import { precompile } from 'typefold'; import { stamp } from './h'; export default precompile(stamp);";
  const files = {
    "a.ts": caller,
    "b.ts": caller,
    "h.ts": "export const stamp = process.env.STAMP + ':' + Math.random();",
  };
  for (const stamp of ["one", "two"]) {
    process.env.STAMP = stamp;
    expect(
      (
        await buildProgram(
          "import a from './a'; import b from './b'; console.log(a === b, a.split(':')[0])",
          files,
        )
      ).run(),
    ).toBe(`true ${stamp}`);
  }
});
