// What must hold in each of the six bundlers.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { build, BUNDLERS, pluginFor } from "../support/bundlers.ts";
import { createProject } from "../support/project.ts";

const project = (files: Record<string, string>, options?: object) =>
  createProject({ "package.json": '{"type":"module"}', ...files }, options);

const conditional = {
  "main.ts": `import { flag, precompile } from "typefold";
// #if PLATFORM === "web"
import { name } from "./web";
// #else
import { name } from "./not-written-yet";
this isn't even code
// #endif
import { costly } from "./costly";
flag("DEBUG") && costly();
console.log(name, flag<string>("PLATFORM"), precompile(6 * 7));
`,
  "web.ts": 'export const name = "page";',
  "costly.ts": 'console.log("IMPURE"); export const costly = () => 1;',
};

describe.each(BUNDLERS)("%s", (bundler) => {
  test("folds directives, flags and values, in a folder with an awkward name", async () => {
    const name = bundler === "vite" ? "my äpp 100%" : "my äpp #1 100%";
    const out = await build(bundler, project(conditional, { name }), {
      options: { define: { PLATFORM: "web", DEBUG: false } },
    });
    expect(out.run()).toBe("page web 42");
    expect(out.code).not.toMatch(/IMPURE|not-written|#if|precompile|ran without/);
  });

  test("takes symbols from the profile in the configuration file", async () => {
    const config = `import { defineConfig } from "typefold/config";
      export default defineConfig({ define: { DEBUG: false as boolean }, profiles: { site: { define: { PLATFORM: "web" } } } });`;
    const dir = project({ ...conditional, "typefold.config.ts": config });
    expect((await build(bundler, dir, { options: { profile: "site" } })).run()).toBe("page web 42");
    await expect(build(bundler, dir)).rejects.toThrow('Only these profiles define it: "site"');
    await expect(build(bundler, dir, { options: { profile: "stie" } })).rejects.toThrow(
      'Unknown profile "stie". Did you mean "site"?',
    );
  });

  test("fails with the place and a code frame", async () => {
    const dir = project({ "main.ts": "console.log(1);\n  // #if DEBGU\n// #endif\n" });
    const failure = await build(bundler, dir, { options: { define: { DEBUG: true } } }).catch(
      (error) => error.message,
    );
    expect(failure).toContain('main.ts:2:10: Unknown symbol "DEBGU"');
    expect(failure).toContain("> 2 |   // #if DEBGU");
    expect(failure).toContain('Did you mean "DEBUG"?');
  });

  test("maps a stack trace to the source line", async () => {
    const dir = project({
      "main.ts": `import { flag, precompile } from "typefold";
// #if false
gone();
// #endif
if (flag("OFF")) {
  gone();
}
const list = precompile(() => [
  1, 2,
]); throw new Error(String(list));
`,
    });
    const out = await build(bundler, dir, { options: { define: { OFF: false } }, sourcemap: true });
    expect(out.run()).toMatch(/Error: 1,2\n.*main\.ts:10:11/);
  });

  test("leaves a file with no marker, and packages, as they are", async () => {
    const files = {
      "main.ts": 'import { text } from "dep";\nconsole.log(text);',
      "node_modules/dep/package.json": '{"name":"dep","type":"module","main":"index.js"}',
      "node_modules/dep/index.js": 'export let text = "a";\n// #if false\ntext += "b";\n// #endif\n',
    };
    const dir = project(files);
    const plain = (await build(bundler, dir, { plugins: [] })).code;
    expect((await build(bundler, dir)).code).toBe(plain);
    expect((await build(bundler, dir, { options: { include: "node_modules/dep" } })).run()).toBe("a");
  });

  test("two instances keep their own options", async () => {
    const side = 'import { flag } from "typefold";\nexport default flag("SIDE");';
    const dir = project({
      "main.ts": 'import a from "./a/x";\nimport b from "./b/x";\nconsole.log(a, b);',
      "a/x.ts": side,
      "b/x.ts": side,
    });
    const plugins = [
      pluginFor(bundler)({ include: "a/**", define: { SIDE: "A" } }),
      pluginFor(bundler)({ exclude: /\/a\//, define: { SIDE: "B" } }),
    ];
    expect((await build(bundler, dir, { plugins })).run()).toBe("A B");
  });

  test("build-time code follows the bundler's aliases", async () => {
    const dir = project({
      "main.ts":
        'import { precompile } from "typefold";\nimport { n } from "tools";\nconsole.log(precompile(n + 1));',
      "lib/tools.ts": 'import { m } from "deep";\nexport const n: number = m * 2;',
      "lib/deep.ts": "export const m = 10;",
    });
    const alias = { tools: path.join(dir, "lib/tools.ts"), deep: path.join(dir, "lib/deep.ts") };
    expect((await build(bundler, dir, { alias })).run()).toBe("21");
  });

  test("an export that only build-time code used leaves, and one that is also used stays", async () => {
    const dir = project({
      "main.ts":
        'import { precompile } from "typefold";\nimport { a, b, c } from "./h";\nimport "./other";\nconsole.log(precompile(a() + b()), c());',
      "other.ts": 'import { b } from "./h";\nconsole.log(b());',
      "h.ts":
        'const inner = () => "ONLY_AT_BUILD".length;\nexport const a = () => inner();\nexport function b() { return 1; }\nexport const c = () => 2;',
    });
    const out = await build(bundler, dir);
    expect(out.run()).toBe("1\n14 2");
    expect(out.code).not.toContain("ONLY_AT_BUILD");
  });

  test("comptime blocks check calls through re-exports", async () => {
    const files = (id: string) => ({
      "main.ts": `import * as all from "./barrel";\nall.views.add("${id}", process.argv.length > 0);\n`,
      "barrel.ts": 'export * as views from "./middle";',
      "middle.ts": 'export { register as add } from "./view";',
      "view.ts":
        'export function register(id: string, on: boolean) {\n  comptime: {\n    if (id === "bad") throw new Error("NOT_SHIPPED");\n  }\n  console.log(id, on);\n}',
    });
    const out = await build(bundler, project(files("good")));
    expect([out.run(), out.code.includes("NOT_SHIPPED")]).toEqual(["good true", false]);
    await expect(build(bundler, project(files("bad")))).rejects.toThrow(
      /main\.ts:2:1: The comptime block of register\(\).*NOT_SHIPPED[^]*view\.ts:3:29/,
    );
    await expect(
      build(bundler, project({ ...files("good"), "main.ts": 'export * from "./middle";' })),
    ).rejects.toThrow("the entry point main.ts exports it");
  });

  test("lowers syntax to the profile, dependencies and minified output included", async () => {
    const dir = project({
      "main.ts": `import { pick } from "dep";
// #if FEATURES["optional-chain"] || !FEATURES["nullish-coalescing"]
console.log("wrong");
// #endif
const input = (globalThis as any).missing;
console.log(pick(input), input == null ? void 0 : input.a, 2 ** process.argv.length);
throw new Error("here");`,
      "node_modules/dep/package.json": '{"name":"dep","type":"module","main":"index.js"}',
      "node_modules/dep/index.js": "export const pick = (o) => { o ||= undefined; return o?.a ?? 1; };",
    });
    const options = {
      profile: "old",
      profiles: { old: { target: "es2020", features: { "optional-chain": false } } },
    };
    const out = await build(bundler, dir, { options, minify: true, sourcemap: true });
    expect(out.code).not.toMatch(/\?\.|\|\|=/);
    expect(out.code).toContain("??");
    expect(out.run()).toMatch(/^1 undefined 4[^]*Error: here\n.*main\.ts:7:/);
  });

  test("fails where a feature cannot be lowered", async () => {
    const options = { profile: "old", profiles: { old: { features: { bigint: false } } } };
    await expect(
      build(bundler, project({ "main.ts": "console.log(BigInt(process.pid) + 1n);" }), { options }),
    ).rejects.toThrow(/Big integer literals are not available/);
  });

  test("writes the profile's declarations, and then checks the package", async () => {
    const files = {
      "package.json":
        '{"name":"lib","version":"1.0.0","type":"module","files":["out"],"exports":{"types":"./out/main.d.ts","default":"./out/main.mjs"}}',
      "tsconfig.json":
        '{"compilerOptions":{"strict":true,"module":"preserve","types":[]},"files":["main.ts"]}',
      "main.ts": 'export const always = 1;\n// #if LEAK\nexport type { Shape } from "shapes";\n// #endif\n',
      "node_modules/shapes/package.json": '{"name":"shapes","version":"1.0.0"}',
      "node_modules/shapes/index.d.ts": "export interface Shape {}",
    };
    const dir = project(files, { typescript: "7.0" });
    const options = (LEAK: boolean) => ({
      define: { LEAK },
      declarations: { outDir: "out" },
      portability: true,
    });
    await build(bundler, dir, { options: options(false) });
    expect(fs.readFileSync(path.join(dir, "out/main.d.ts"), "utf8").trim()).toBe(
      "export declare const always = 1;",
    );
    await expect(build(bundler, dir, { options: options(true) })).rejects.toThrow("undeclared-dependency");
  });

  test("gives the same bytes from any folder", async () => {
    const options = { define: { PLATFORM: "web", DEBUG: false } };
    const [first, second] = [project(conditional), project(conditional, { name: "deeper/elsewhere" })];
    const read = async (dir: string) => {
      const out = await build(bundler, dir, { options, sourcemap: true, minify: true });
      return out.code + out.read("main.mjs.map");
    };
    expect(await read(first)).toBe(await read(second));
  });

  test("refuses an unknown option at once", () => {
    expect(() => pluginFor(bundler)({ defines: {} })).toThrow(
      'Unknown key "defines". Did you mean "define"?',
    );
  });
});
