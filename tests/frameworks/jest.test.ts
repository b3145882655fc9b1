// examples/jest-tests with ts-jest, and smaller projects beside it with babel-jest and with no set-up at all.
import { spawn } from "node:child_process";
import path from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { installExample, type InstalledProject } from "../support/frameworks.ts";

let app: InstalledProject;
beforeAll(() => {
  app = installExample("jest-tests");
});

const CACHE = "--cacheDirectory node_modules/.cache/jest";

/** Writes a project into a folder of the example, and gives a function that runs Jest there. */
function inFolder(name: string, config: object, files: Record<string, string>) {
  const write = (some: Record<string, string>) =>
    app.write(Object.fromEntries(Object.entries(some).map(([file, text]) => [`${name}/${file}`, text])));
  write({ "package.json": JSON.stringify({ jest: config }), ...files });
  return { write, jest: (flags = "", env = {}) => app.run(`cd ${name} && jest ${CACHE} ${flags}`, env) };
}
const through = (options: object) => ({ transform: { "\\.[jt]s$": ["typefold/jest", options] } });
const passes = (text: string) => ({ status: 0, output: expect.stringContaining(text) });

const PRINTS = `const { flag, precompile } = require("typefold");
const value = [flag("N"), flag("NODE_ENV"), precompile(require("node:fs").readFileSync("data.txt", "utf8"))];
test("prints", () => { process.stdout.write("value:" + value + "\\n"); });`;

test("the example passes for two profiles, and sees an edited input through Jest's cache", () => {
  expect(app.run(`jest ${CACHE} src`)).toEqual(passes("4 passed, 4 total"));
  app.write({ "commands.txt": "open\nprint\n" });
  expect(app.run(`jest ${CACHE} src`)).toEqual({
    status: 1,
    output: expect.stringContaining("2 failed, 2 passed"),
  });
});

test("typefold and typefold/test load under Jest's defaults", () => {
  const body =
    'test("loads", () => { expectTypeOf(1).toBeNumber(); expect([flag("X", 1), precompile(() => 2)]).toEqual([1, 2]); });';
  const required = `const { flag, precompile } = require("typefold"); const { expectTypeOf } = require("typefold/test");${body}`;
  const imported = `import { flag, precompile } from "typefold"; import { expectTypeOf } from "typefold/test";${body}`;
  expect(inFolder("plain", {}, { "a.test.js": required }).jest()).toEqual(passes("1 passed"));
  const tsconfig = '{ "compilerOptions": { "strict": true, "target": "es2022", "types": ["jest"] } }';
  const typed = inFolder(
    "typed",
    { preset: "ts-jest" },
    { "a.test.ts": imported, "tsconfig.json": tsconfig },
  );
  expect(typed.jest()).toEqual(passes("1 passed"));
});

test("the cache key holds the profile, the configuration and each input", () => {
  const config = (N: number) =>
    JSON.stringify({ profiles: { a: { define: { N } }, b: { define: { N: 9 } } } });
  const { jest, write } = inFolder("babel", through({}), {
    "a.test.js": PRINTS,
    "data.txt": "one",
    "typefold.config.json": config(1),
  });
  expect(jest("", { TYPEFOLD_PROFILE: "a" })).toEqual(passes("value:1,test,one"));
  expect(jest("", { TYPEFOLD_PROFILE: "b" })).toEqual(passes("value:9,test,one"));
  write({ "typefold.config.json": config(2), "data.txt": "two" });
  expect(jest("", { TYPEFOLD_PROFILE: "a" })).toEqual(passes("value:2,test,two"));
});

test("a watcher in one process forgets a value whose input has changed", async () => {
  const { write } = inFolder("watched", through({ define: { N: 1 } }), {
    "a.test.js": PRINTS,
    "data.txt": "one",
  });
  const jest = path.join(app.dir, "node_modules/jest/bin/jest.js");
  const args = [jest, "--watchAll", "--runInBand", "--no-watchman", ...CACHE.split(" ")];
  const child = spawn(process.execPath, args, { cwd: path.join(app.dir, "watched") });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const printed = () => expect.poll(() => output, { timeout: 60_000 });
  await printed().toMatch(/value:1,test,one[^]*Ran all/);
  // Jest watches only the files that could be modules.
  write({ "data.txt": "two", "other.js": "" });
  await printed().toContain("value:1,test,two");
});

test.each(["babel-jest", "ts-jest"])(
  "%s: a failure and the coverage name the lines that were written",
  (transformer) => {
    const end = transformer === "ts-jest" ? "ts" : "js";
    const { jest } = inFolder(`lines-${end}`, through({ transformer }), {
      "tsconfig.json": app.read("tsconfig.json"),
      [`lib.${end}`]: `const { precompile } = require("typefold");
      const n = precompile(() => {

        return 1;
      });
      exports.fail = () => { throw new Error("line " + n); };
      exports.unused = () => {
        return n;
      };`,
      [`a.test.${end}`]: 'test("fails", () => require("./lib").fail());',
    });
    const { output } = jest("--coverage --coverageReporters text");
    expect(output).toContain(`lib.${end}:6:`);
    expect(output).toMatch(/lib\.\w+ +\|.*\| 8 *$/m);
  },
);

test("ts-jest checks the types of the active code, with the markers as they were written", () => {
  const { jest, write } = inFolder("checked", through({ transformer: "ts-jest" }), {
    "tsconfig.json": '{ "compilerOptions": { "strict": true, "target": "es2022", "types": ["jest"] } }',
    "typefold.config.json":
      '{ "profiles": { "a": { "define": { "N": 1 } }, "b": { "define": { "N": 2 } } } }',
    "lib.ts": `import { flag, precompile } from "typefold";
      // #if N === 0
      export const word = 0;
      // #else
      export const word = "text";
      // #endif
      export const n = flag<number>("N"), none = precompile((): string[] => []);
      export const enum Size { Of = /* #if N === 2 */ 20 + /* #endif */ 1 }`,
    "a.test.ts": `import { n, none, Size, word } from "./lib";
      test("prints", () => console.log(["got", word.length, n === 2, none.map((each) => each.length).length, Size.Of].join()));`,
  });
  expect(jest("", { TYPEFOLD_PROFILE: "a" })).toEqual(passes("got,4,false,0,1"));
  expect(jest("", { TYPEFOLD_PROFILE: "b" })).toEqual(passes("got,4,true,0,21"));
  write({ "a.test.ts": 'import { flag } from "typefold"; const wrong: string = flag<number>("N");' });
  expect(jest("", { TYPEFOLD_PROFILE: "a" })).toEqual({
    status: 1,
    output: expect.stringContaining("TS2322"),
  });
});

test("ES modules", () => {
  const { jest } = inFolder(
    "modules",
    { transform: { "\\.mjs$": ["typefold/jest", { define: { N: 3 } }] } },
    {
      "a.test.mjs": 'import { flag } from "typefold"; test("folds", () => expect(flag("N")).toBe(3));',
    },
  );
  expect(jest("", { NODE_OPTIONS: "--experimental-vm-modules" })).toEqual(passes("1 passed"));
});

test("a mistake in a file or in the options fails with its cause", () => {
  const files = { "a.test.js": '// #if DEBGU\n// #endif\ntest("a", () => {});' };
  const fails = (text: string) => ({ status: 1, output: expect.stringContaining(text) });
  expect(inFolder("wrong", through({ define: { DEBUG: 1 } }), files).jest()).toEqual(fails("a.test.js:1:8"));
  expect(inFolder("wrong", through({ transformer: "./none.js" }), files).jest()).toEqual(
    fails("cannot find the transformer"),
  );
});
