// `typefold/loader` in rules written by hand. Turbopack's are in tests/frameworks/next.test.ts.
import { expect, test } from "vitest";
import { createProject, runNode, writeFiles, type Files } from "../support/project.ts";

const MAIN = `import { flag, precompile } from "typefold";
import fs from "node:fs";
import { word } from "@helper";
// #if PLATFORM === "web"
const where: string = "web";
// #else
const where: string = "other";
// #endif
console.log(where, flag("MODE"), flag("SSR"), precompile(word + fs.readFileSync("data.txt", "utf8") + process.env.TAIL));`;

function setUp(bundler: string, use: string, files: Files, extra = "") {
  const script = `import bundle from "${bundler}";
    const compiler = bundle({ mode: "development", devtool: false, target: "node", entry: "./main.ts", output: { filename: "out.cjs" },
      resolve: { alias: { "@helper": import.meta.dirname + "/helper.ts" } },
      module: { rules: [{ test: /\\.ts$/, use: ${use} }] }, ${extra} });
    compiler.run((error, stats) => compiler.close(() => console.log(error ?? stats.toString({ all: false, errors: true, warnings: true }))));`;
  const dir = createProject(
    { "package.json": '{"type":"module"}', "build.js": script, ...files },
    { packages: [bundler, "esbuild-loader"] },
  );
  return {
    dir,
    build: (env = {}) => runNode(dir, ["build.js"], env).stdout.trim(),
    run: () => runNode(dir, ["dist/out.cjs"]),
  };
}

test.each([
  ["webpack", 'cache: { type: "filesystem" }'],
  ["@rspack/core", 'cache: { type: "persistent" }'],
])("%s folds, and its disk cache keeps no old value", (bundler, cache) => {
  const profiles = { web: { define: { PLATFORM: "web" } }, node: { define: { PLATFORM: "node" } } };
  const { dir, build, run } = setUp(
    bundler,
    '["esbuild-loader", "typefold/loader"]',
    {
      "main.ts": MAIN,
      "helper.ts": 'export const word = "a";',
      "data.txt": "b",
      "typefold.config.json": JSON.stringify({ profiles }),
    },
    cache,
  );
  const printed = (TYPEFOLD_PROFILE: string, TAIL: string) =>
    build({ TYPEFOLD_PROFILE, TAIL }) || run().stdout;
  expect(printed("web", "c")).toBe("web development true abc\n");
  expect(printed("node", "d")).toBe("other development true abd\n");
  writeFiles(dir, { "data.txt": "B" });
  expect(printed("node", "d")).toBe("other development true aBd\n");
});

test("a compiler that runs first and drops the directives is refused", () => {
  const { build } = setUp("webpack", '["typefold/loader", "esbuild-loader"]', {
    "main.ts": '// #if SSR\nconsole.log("server");\n// #endif',
  });
  expect(build()).toMatch(/main\.ts:1:.*\[not-folded\]/);
});

test("a comptime block that other files call runs at run time, with one warning", () => {
  const check = 'export function check(n: number) { comptime: { if (n < 0) throw new Error("negative"); } }';
  const { build, run } = setUp("webpack", '["esbuild-loader", "typefold/loader"]', {
    "a.ts": check,
    "b.ts": check,
    "main.ts": 'import * as a from "./a.ts"; import * as b from "./b.ts"; a.check(1); b.check(-1);',
  });
  expect(build().match(/\[unchecked-call\]/g)).toHaveLength(1);
  expect(run()).toMatchObject({ status: 1, stderr: expect.stringContaining("Error: negative") });
});
