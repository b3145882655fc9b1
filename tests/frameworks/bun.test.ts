// `typefold/bun` in `Bun.build`, and preloaded.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { installPackages, type InstalledProject } from "../support/frameworks.ts";

let app: InstalledProject;
let bun: string;
beforeAll(() => {
  app = installPackages({ bun: "1" });
  // Where the binary is depends on whether npm ran the package's install script.
  const binaries = fs
    .readdirSync(path.join(app.dir, "node_modules/@oven"))
    .map((name) => path.join(app.dir, `node_modules/@oven/${name}/bin/bun`));
  bun = `${binaries.find((file) => fs.existsSync(file)) ?? "bun"} --no-install`;
  app.write({
    "typefold.config.json":
      '{ "profiles": { "web": { "define": { "WEB": true } }, "app": { "define": { "WEB": false } } } }',
    "data.txt": "from file",
    "lib.ts": `import { flag, precompile } from "typefold";
      import { readFileSync } from "node:fs";
      // #if WEB
      const where: string = "WEB_ONLY";
      // #else
      const where: string = "APP_ONLY";
      // #endif
      export const line = [where, flag("SSR"), precompile(readFileSync("data.txt", "utf8"))].join();`,
    "old.cjs": '// #if WEB\nexports.name = "web";\n// #else\nexports.name = "app";\n// #endif',
    "main.ts": 'import { line } from "./lib.ts"; console.log(line, require("./old.cjs").name);',
    "preload.ts": 'import typefold from "typefold/bun"; Bun.plugin(typefold());',
  });
});

/** `config` is the rest of the options of `Bun.build`, as code. */
function build(entry: string, config = "", env = {}) {
  app.write({
    "build.js": `import typefold from "typefold/bun";
      await Bun.build({ entrypoints: ["${entry}"], outdir: "out", naming: "[name].[ext]", plugins: [typefold()], ${config} });`,
  });
  return app.run(`${bun} build.js`, { TYPEFOLD_PROFILE: "web", ...env });
}
const prints = (output: string) => ({ status: 0, output });
const fails = (pattern: RegExp) => ({ status: 1, output: expect.stringMatching(pattern) });

test.each([
  ["web", "browser", "WEB_ONLY,false,from file web\n"],
  ["app", "node", "APP_ONLY,true,from file app\n"],
])("Bun.build, for the profile %s", (TYPEFOLD_PROFILE, target, line) => {
  expect(build("main.ts", `target: "${target}"`, { TYPEFOLD_PROFILE })).toEqual(prints(""));
  expect(app.read("out/main.js").match(/\w+_ONLY|readFileSync/g)).toHaveLength(1);
  expect(app.run("node out/main.js")).toEqual(prints(line));
});

test("preloaded, for a program and for bun test", () => {
  const run = (command: string, TYPEFOLD_PROFILE: string) =>
    app.run(`${bun} ${command}`, { TYPEFOLD_PROFILE });
  expect(run("--preload ./preload.ts main.ts", "web")).toEqual(prints("WEB_ONLY,true,from file web\n"));
  expect(run("--preload ./preload.ts main.ts", "app")).toEqual(prints("APP_ONLY,true,from file app\n"));
  app.write({
    "a.test.ts":
      'import { test, expect } from "bun:test"; import { line } from "./lib.ts"; test("a", () => expect(line).toContain("APP"));',
  });
  expect(run("test --preload ./preload.ts", "app").output).toContain("1 pass");
  expect(run("--preload ./preload.ts main.ts", "none")).toEqual(fails(/Unknown profile "none"/));
});

test.each([
  ["", {}],
  ["", { NODE_ENV: "production" }],
  ["minify: true", { NODE_ENV: "development" }],
  ['target: "node"', { NODE_ENV: "test" }],
  ['define: { "process.env.NODE_ENV": \'"staging"\' }', { NODE_ENV: "production" }],
])("NODE_ENV is what Bun writes into the same bundle: %s %o", (config, env) => {
  app.write({
    "mode.js": 'import { flag } from "typefold"; console.log(flag("NODE_ENV"), process.env.NODE_ENV);',
  });
  expect(build("mode.js", config, env)).toEqual(prints(""));
  expect(app.run("node out/mode.js").output).toMatch(/^(\w+) \1\n$/);
});

test("pages and style sheets", () => {
  app.write({
    "page.html":
      '<link rel="stylesheet" href="./page.css"><!-- #if !WEB --><p>DEAD</p><!-- #endif --><p>live</p>',
    "page.css": '@import "./more.css";',
    "more.css": '/* #if !WEB */ a { content: "DEAD" } /* #endif */ b { color: red }',
  });
  expect(build("page.html", 'outdir: "site"')).toEqual(prints(""));
  expect(
    app
      .read("site")
      .match(/DEAD|live|red/g)!
      .sort(),
  ).toEqual(["live", "red"]);
});

test("the calls of a comptime function are checked in every file", () => {
  app.write({
    "check.ts": 'export function check(n: number) { comptime: { if (n < 0) throw new Error("negative"); } }',
    "calls.ts": 'import { check } from "./check.ts";\ncheck(-1);',
  });
  expect(build("calls.ts")).toEqual(fails(/calls\.ts:2:1: .*negative/));
});

test("another plugin works after typefold, and is refused before it", () => {
  const other = `{ name: "other", setup(build) { build.onLoad({ filter: /\\.(ts|foo)$/ }, async ({ path }) =>
    ({ loader: "ts", contents: (await Bun.file(path).text()).replace("WORD", "'replaced'") })); } }`;
  app.write({
    "a.foo": 'import { flag } from "typefold"; export default [WORD, flag("WEB")].join();',
    "uses.ts": 'import a from "./a.foo";\n// #if WEB\nconsole.log(WORD, a);\n// #endif',
  });
  expect(build("uses.ts", `plugins: [typefold(), ${other}]`)).toEqual(prints(""));
  expect(app.run("node out/uses.js")).toEqual(prints("replaced replaced,true\n"));
  expect(build("uses.ts", `plugins: [${other}, typefold()]`)).toEqual(fails(/uses\.ts:2:.*\[not-folded\]/));
});

test("the dev server follows an edit of the source, and says that it misses others", async () => {
  app.write({
    "served/bunfig.toml": '[serve.static]\nplugins = ["./plugin.js"]',
    "served/plugin.js": 'import typefold from "typefold/bun"; export default typefold({ profile: "web" });',
    "served/index.html": '<script type="module" src="./page.js"></script>',
    "served/page.js":
      'import { flag, precompile } from "typefold"; console.log(flag("WEB") ? precompile("got " + 1) : "got none");',
    "served/server.js": `import page from "./index.html";
      console.log(Bun.serve({ port: 0, hostname: "127.0.0.1", development: true, routes: { "/": page } }).url.href);`,
  });
  const { url, output } = await app.serve(`cd served && ${bun} server.js`);
  const text = async (address: string) => (await fetch(new URL(address, url))).text();
  const served = async () => (await text(/src="(.+?)"/.exec(await text("/"))![1]!)).match(/got (?:\d|none)/g);
  expect(await served()).toEqual(["got 1"]);
  app.write({ "served/page.js": app.read("served/page.js").replace("+ 1", "+ 2") });
  await expect.poll(served, { timeout: 30_000 }).toEqual(["got 2"]);
  await expect.poll(() => output().match(/\[unsupported-host\]/g)).toHaveLength(1);
});

test("Bun runs a build script that uses esbuild", () => {
  app.write({
    "esbuild.js": `import { build } from "esbuild"; import typefold from "typefold/esbuild";
      await build({ entryPoints: ["main.ts"], bundle: true, outfile: "es.js", plugins: [typefold({ profile: "web", define: { SSR: 0 } })] });`,
  });
  expect(app.run(`${bun} esbuild.js && node es.js`)).toEqual(prints("WEB_ONLY,0,from file web\n"));
});
