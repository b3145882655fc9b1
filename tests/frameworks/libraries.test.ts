// tsup, tsdown and vite-plugin-dts, which make declarations of their own.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { installPackages, type InstalledProject } from "../support/frameworks.ts";

const FILES = {
  "package.json":
    '{"name":"lib","version":"1.0.0","type":"module","types":"dist/index.d.ts","files":["dist"]}',
  "tsconfig.json":
    '{"compilerOptions":{"strict":true,"module":"esnext","moduleResolution":"bundler","types":[],"lib":["es2022"],"skipLibCheck":true},"include":["src"]}',
  "src/index.ts": 'export type { Options } from "./types.js";\nexport const live: number = 1;',
  "src/types.ts":
    "export interface Options {\n  live: string;\n  // #if PRO\n  inactive: string;\n  // #endif\n}",
};
const IN_A_BODY =
  "export type Options = 1;\nexport function run(): void {\n  // #if PRO\n  run();\n  // #endif\n}";
const POINTS_TO_DECLARATIONS = /src\/types\.ts:3:6: .*\[not-folded\][^]*`declarations/;

let lib: InstalledProject;
beforeAll(() => {
  lib = installPackages({ tsup: "8", tsdown: "0.21", typescript: "5", vite: "7", "vite-plugin-dts": "4" });
});

function build(tool: "tsup" | "tsdown" | "vite", config: string, options = "", files = {}) {
  fs.rmSync(path.join(lib.dir, "dist"), { recursive: true, force: true });
  const entry = { tsup: "esbuild", tsdown: "rolldown", vite: "vite" }[tool];
  const head = `import typefold from "typefold/${entry}";\nconst plugin = typefold({ define: { PRO: false }, ${options} });`;
  lib.write({ ...FILES, ...files, [`${tool}.config.js`]: `${head}\n${config}` });
  return lib.run(tool === "vite" ? "vite build" : tool);
}

const tsup = (more: string) =>
  `export default { entry: ["src/index.ts"], format: ["esm", "cjs"], esbuildPlugins: [plugin], ${more} };`;
const tsdown = (dts: string) => `export default { entry: ["src/index.ts"], plugins: [plugin], dts: ${dts} };`;

test("tsdown's isolated declarations are folded", () => {
  const { status, output } = build("tsdown", tsdown("{ oxc: true }"));
  expect([status, output.includes("not-folded")]).toEqual([0, false]);
  expect(lib.read("dist/index.d.mts").match(/\w+(?=: string)/g)).toEqual(["live"]);
});

test.each([
  ["tsdown", tsdown("true")],
  ["tsup", tsup("dts: true")],
  [
    "vite",
    'import dts from "vite-plugin-dts";\nexport default { plugins: [dts(), plugin], build: { lib: { entry: "src/index.ts", formats: ["es"] } } };',
  ],
] as const)(
  "with %s's own declarations, the build points to the option once, if they are affected",
  (tool, config) => {
    const { status, output } = build(tool, config);
    expect([status, output.split("[not-folded]").length - 1]).toEqual([0, 1]);
    expect(output).toMatch(POINTS_TO_DECLARATIONS);
    expect(build(tool, config, "", { "src/types.ts": IN_A_BODY })).toEqual({
      status: 0,
      output: expect.not.stringContaining("not-folded"),
    });
  },
);

test("under tsdown, typefold's declarations are folded", () => {
  expect(build("tsdown", tsdown("false"), 'declarations: { outDir: "dist" }').status).toBe(0);
  expect(lib.read("dist/types.d.ts").match(/\w+(?=: string)/g)).toEqual(["live"]);
});

test("under tsup, declarations are written and the package is checked", () => {
  const options = 'declarations: { outDir: "dist" }, portability: true';
  expect(build("tsup", tsup("clean: true"), options)).toEqual({
    status: 0,
    output: expect.not.stringContaining("typefold:"),
  });
  expect(lib.read("dist/types.d.ts").match(/\w+(?=: string)/g)).toEqual(["live"]);
  const leaking = { "src/types.ts": 'export type { Options } from "tsup";' };
  expect(build("tsup", tsup(""), options, leaking)).toEqual({
    status: 1,
    output: expect.stringContaining("[undeclared-dependency]"),
  });
});

test("tsup takes style sheets first, so one with a directive fails the build", () => {
  const files = {
    "src/index.ts": 'import "./a.css";',
    "src/a.css": "/* #if PRO */\na { color: red }\n/* #endif */",
  };
  expect(build("tsup", tsup(""), "", files)).toEqual({
    status: 1,
    output: expect.stringMatching(/a\.css:1:1: .*tsup.*\[not-folded\]/),
  });
});
