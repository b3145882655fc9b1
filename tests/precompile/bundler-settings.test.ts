// Build-time code sees what the bundle sees, and a comptime block gets only arguments that are sure.
import fs from "node:fs";
import path from "node:path";
import { rspack } from "@rspack/core";
import { describe, expect, test } from "vitest";
import webpack from "webpack";
import { build, pluginFor, typescriptRule, type Bundler } from "../support/bundlers.ts";
import { copyExample } from "../support/examples.ts";
import { buildProgram, failureOf } from "../support/programs.ts";
import { createProject } from "../support/project.ts";
import { shipped } from "../support/vite.ts";
import { packageFiles } from "./compare.ts";

const IMPORT = 'import { precompile } from "typefold";';
const projectOf = (main: string, files: Record<string, string> = {}) =>
  createProject({ "package.json": '{"type":"module"}', "main.ts": `${IMPORT} ${main}`, ...files });

/** Prints `expression` as the bundle computes it, and then as the build does. */
const twice = (expression: string) =>
  `console.log(JSON.stringify(${expression})); console.log(precompile(JSON.stringify(${expression})));`;

function expectTwice(printed: string, value: unknown) {
  expect(printed.split("\n").map((line) => JSON.parse(line))).toEqual([value, value]);
}

describe("define", () => {
  const define = {
    "process.env.SHOP_API": '"https://api.test"',
    __LIMITS__: '{"most":2}',
    __DEBUG__: "false",
  };
  const options = (bundler: Bundler) =>
    bundler === "webpack" || bundler === "rspack"
      ? {
          plugins: [
            pluginFor(bundler)(),
            new (bundler === "webpack" ? webpack : rspack).DefinePlugin({
              ...define,
              __LIMITS__: { most: "1 + 1" },
            }),
          ],
        }
      : { config: bundler === "rolldown" ? { transform: { define } } : { define } };

  test.each(["esbuild", "vite", "rolldown", "webpack", "rspack"] as const)(
    "applies in %s",
    async (bundler) => {
      const dir = projectOf(
        `import { most } from "./h"; import { seen } from "dep"; ${twice("[process.env.SHOP_API, most, seen]")}`,
        {
          "h.ts": "export const most = __LIMITS__.most;",
          ...packageFiles("dep", "export const seen = [typeof __DEBUG__, process.env.SHOP_API];"),
        },
      );
      expectTwice((await build(bundler, dir, options(bundler))).run(), [
        "https://api.test",
        2,
        ["boolean", "https://api.test"],
      ]);
    },
  );
});

describe("JSX", () => {
  const files = {
    "main.ts": 'import "./page";',
    "page.tsx": `${IMPORT} import { make } from "./make"; ${twice("<b>hi</b>")}`,
    "make.ts": "export const make = (tag: string, _: unknown, text: string) => tag + text;",
  };

  test.each<[Bundler, object]>([
    ["esbuild", { jsxFactory: "make" }],
    ["vite", { oxc: { jsx: { runtime: "classic", pragma: "make" } } }],
    ["rolldown", { transform: { jsx: { runtime: "classic", pragma: "make" } } }],
    [
      "webpack",
      {
        resolve: { extensions: [".ts", ".tsx"] },
        module: { rules: [{ ...typescriptRule, options: { jsxFactory: "make" } }] },
      },
    ],
  ])("has the factory in the options of %s", async (bundler, config) => {
    expectTwice((await build(bundler, projectOf("", files), { config })).run(), "bhi");
  });
});

describe("decorator metadata", () => {
  const files = {
    "tsconfig.json":
      '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
    "meta.ts": `export const seen: string[] = []; export const mark = (..._: unknown[]) => {};
      (Reflect as any).metadata = (key: string, value: any) => (target: any) => void (seen.push(key + " " + [value].flat().map((each) => each?.name)), (target.types = seen));`,
    "user.ts": 'import { mark } from "./meta"; export class User { @mark age!: number; }',
  };
  const main = `import { mark } from "./meta"; class Clock {} @mark class Service { constructor(@mark clock: Clock) {} } ${twice("(Service as any).types")}`;
  const viaHelper = `import { User } from "./user"; ${twice("(User.prototype as any).types")}`;

  test.each(["vite", "rolldown"] as const)("is there under %s", async (bundler) => {
    expectTwice((await build(bundler, projectOf(main, files))).run(), ["design:paramtypes Clock"]);
    expectTwice((await build(bundler, projectOf(viaHelper, files))).run(), ["design:type Number"]);
  });

  test("fails where it cannot be known", async () => {
    expect(await failureOf(build("rollup", projectOf(viaHelper, files)))).toMatch(/user\.ts has decorators/);
  });
});

test("import.meta.glob gives what Vite gives", async () => {
  const globs = [
    'Object.keys(import.meta.glob("./pages/*.ts"))',
    'Object.keys(import.meta.glob(["/pages/**/*.{ts,md}", "!**/b.ts"]))',
    'Object.keys(import.meta.glob("@pages/*.md"))',
    'Object.keys(import.meta.glob("./*.ts", { base: "./pages" }))',
    'Object.keys(import.meta.glob("./missing/*"))',
    'import.meta.glob("./pages/**/*.md", { query: "?raw", import: "default", eager: true })',
    'import.meta.glob<number>("./pages/*.ts", { import: "n", eager: true })',
    'Object.values(import.meta.glob("./pages/*.ts", { eager: true })).map((each: any) => each.n)',
    'await import.meta.glob("./pages/*.ts", { import: "n" })["./pages/b.ts"]()',
    "inHelper",
  ];
  const dir = projectOf(`import { inHelper } from "./pages/sub/h.js"; ${twice(`[${globs}]`)}`, {
    "pages/a.ts": "export const n: number = 1;",
    "pages/b.ts": "export const n = 2;",
    "pages/.hidden.ts": "export const n = 3;",
    "pages/c.md": "c",
    "pages/sub/d.md": "d",
    "pages/sub/h.js": 'export const inHelper = Object.keys(import.meta.glob(["../*.md", "./*"]));',
  });
  const [bundle, built] = (await build("vite", dir, { alias: { "@pages": path.join(dir, "pages") } }))
    .run()
    .split("\n");
  expect(JSON.parse(built!)).toEqual(JSON.parse(bundle!));
  expect(JSON.parse(built!)[0]).toEqual(["./pages/a.ts", "./pages/b.ts"]);
});

describe("an asset", () => {
  const files = {
    "a.svg": "<svg/>",
    "a.module.css": ".box { color: red }",
    "a.css": "a { color: red }",
    "barrel.ts": `import icon from "./a.svg"; import url from "./a.svg?url"; import * as styles from "./a.module.css"; import { box } from "./a.module.css"; import "./a.css";
      export { default as logo } from "./a.svg"; export * as all from "./a.module.css"; export const routes = [{ path: "/", icon, url, styles, box }];`,
  };
  const program = (code: string) =>
    projectOf(`import { routes, all } from "./barrel"; console.log(precompile(${code}));`, files);

  test("that is merely imported is no obstacle", async () => {
    expect((await build("vite", program("routes.map((each) => each.path).join()"))).run()).toBe("/");
  });

  test.each([
    "routes[0].styles.box",
    "all['b' + 'ox']",
    "`${routes[0].box}`",
    "routes",
    "() => { try { return String(routes[0].icon) } catch { return 1 } }",
    "JSON.stringify(routes[0].url)",
    "import('./a.module.css').then((styles) => styles.box)",
  ])("whose value is used fails: %s", async (code) => {
    expect(await failureOf(build("esbuild", program(code)))).toMatch(
      /main\.ts:1:\d+: .*only the bundler can make/,
    );
  });
});

describe("a comptime argument", () => {
  const files = {
    "check.ts": `export function listen(port: any) { comptime: { if ((port.port ?? port) < 1024) throw new Error("reserved") } }
      export function sql(parts: TemplateStringsArray, limit: number, other: unknown) { comptime: { if (parts.raw[0] !== "\\\\n" || limit > 9) throw new Error("bad query") } }`,
    "settings.ts": `export let port = 3000; export const choose = (next: number) => { port = next }; export const fromEnv = Number(process.env.PORT ?? 3000);
      export const config = { port: 3000, debug: process.env.DEBUG }; export const pick = () => (Math.random() < 2 ? 3000 : 80);`,
  };
  const run = (code: string) =>
    buildProgram(
      `import { listen, sql } from "./check"; import * as all from "./settings"; import { port, fromEnv, config, pick } from "./settings"; import os from "node:os";\n${code}`,
      files,
    );

  test.each([
    ["listen(Number(process.env.PORT ?? 3000))", "`process.env.PORT`"],
    ["const p = process.argv[9] ? 80 : 3000; listen(p)", "`process.argv`"],
    ["listen(port)", "`port`, which is reassigned"],
    ["listen(all.port)", "`port`, which is reassigned"],
    ["listen(fromEnv)", "`process.env.PORT`"],
    ["listen(pick())", "`Math.random`"],
    ["listen(typeof window === 'undefined' ? 3000 : 80)", "`window`"],
    ["listen(new Date().getFullYear())", "`Date.now`"],
    ["listen(3000 + os.cpus().length)", "`node:os`"],
    ["sql`\\n${10}${0}`", "bad query"],
  ])("fails: %s", async (code, message) => {
    expect(await failureOf(run(code))).toContain(message);
  });

  test("is checked by a block whose skipped set-up is reported", async () => {
    const main = `import { allow, allowed } from "./names"; allow("a");\nfunction use(name: string) { comptime: { if (allowed().includes(name)) throw 1 } } use("a");`;
    const names =
      "const all: string[] = []; export const allow = (name: string) => { all.push(name) }, allowed = () => all;";
    const failure = await failureOf(
      buildProgram(main, { "names.ts": names }, { rules: { "skipped-setup": "error" } }),
    );
    expect(failure).toContain('`allow("a")` may change what this comptime block on line 2 reads');
  });

  test("is accepted where it is the same in every run", async () => {
    const calls =
      "listen(config.port); listen(precompile(fromEnv)); listen({ port: 3000, onReady: () => process.pid }); let n = 1; n += 2000; listen(n); sql`\\n${1}${process.pid}`; console.log('ok')";
    expect((await run(calls)).run()).toBe("ok");
  });
});

test("the blog example ships highlighted Markdown, and neither marked nor shiki", async () => {
  const root = copyExample("markdown-blog");
  const bundle = await shipped(root, { configFile: path.join(root, "vite.config.js"), plugins: [] });
  expect(bundle).toMatch(/class="shiki github-light".*color:#005CC5/s);
  expect(bundle).toContain("switched on,<br>this is");
  expect(bundle.length).toBeLessThan(4000);
  expect(fs.readdirSync(path.join(root, "dist/assets"))).toHaveLength(1);
});
