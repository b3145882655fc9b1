import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { link, runTsc, type CompilerVersion } from "../support/project.ts";
import {
  check,
  CLOSED,
  dependency,
  json,
  library,
  needs,
  rulesOf,
  SHAPE,
  shapes,
  tsconfig,
} from "./library.ts";

const STORE = "node_modules/.pnpm/easel@1.0.0/node_modules";
const DRAW = "export declare function draw(): Shape;";

/** "easel" is installed as pnpm does it, so "shapes" is out of the package's reach. */
function withEasel(version: CompilerVersion, easel: string | Record<string, string>) {
  const files = {
    ...tsconfig(),
    "src/index.ts": 'export * from "./picture.js";',
    "src/picture.ts": 'import { draw } from "easel";\nexport const picture = draw();',
    ...dependency("easel", easel, { ...CLOSED, dependencies: needs("shapes") }, STORE),
    ...dependency("shapes", SHAPE, CLOSED, "node_modules/.pnpm/shapes@1.0.0/node_modules"),
  };
  const dir = library(files, { dependencies: needs("easel") }, version);
  link(path.join(dir, "node_modules/easel"), path.join(dir, STORE, "easel"));
  link(
    path.join(dir, STORE, "shapes"),
    path.join(dir, "node_modules/.pnpm/shapes@1.0.0/node_modules/shapes"),
  );
  return dir;
}

describe.each(["5.9", "6.0", "7.0", "7.1"] as const)("TypeScript %s", (version) => {
  test.each([
    ["a dependency's dependency", `import type { Shape } from "shapes"; ${DRAW}`, "lib > easel > shapes"],
    [
      "a hidden file",
      { "index.d.ts": `import type { Shape } from "./shape.js"; ${DRAW}`, "shape.d.ts": SHAPE },
      "lib > easel.",
    ],
    ["an unexported interface", `interface Shape {} ${DRAW} export {};`, "lib > easel."],
  ])("a type from %s is unnameable", async (_, easel, chain) => {
    const dir = withEasel(version, easel);
    const found = await check(dir);
    expect(found).toMatchObject([{ rule: "unnameable-type", file: "src/picture.ts", line: 2 }]);
    expect(found[0]!.message).toContain("`Shape`");
    expect(found[0]!.message).toContain(chain);
    expect(JSON.stringify(found)).not.toContain(path.dirname(dir));
    expect(fs.readdirSync(dir).sort()).toEqual(["node_modules", "package.json", "src", "tsconfig.json"]);
  });
});

test("a path that the compiler invents into a neighbouring workspace package is unnameable", async () => {
  const neighbours = {
    ...dependency("easel", `import type { Shape } from "shapes"; ${DRAW}`, CLOSED, ".."),
    ...dependency("shapes", SHAPE, CLOSED, ".."),
  };
  const source = 'import { draw } from "easel";\nexport const picture = draw();';
  const dir = library(
    { ...tsconfig(), ...neighbours, "src/index.ts": source },
    { dependencies: needs("easel") },
    "7.0",
  );
  link(path.join(dir, "node_modules/easel"), path.join(dir, "../easel"));
  link(path.join(dir, "../easel/node_modules/shapes"), path.join(dir, "../shapes"));
  const message = expect.stringMatching(/wrote an import of .*`Shape`.*lib > easel > shapes/);
  expect(await check(dir)).toMatchObject([
    { rule: "unnameable-type", file: "src/index.ts", line: 2, message },
  ]);
  expect(runTsc("7.0", dir, "--declaration").status).toBe(0);
});

const PROBLEM = '// A comment.\nexport type { Shape } from "shapes";';
const placesOf = async (dir: string, options = {}) =>
  (await check(dir, options)).map(({ rule, file, line }) => `${rule} ${file}:${line}`);

test.each([
  ["tsc's layout", tsconfig(), {}],
  [
    "a bundler's layout",
    tsconfig({ outDir: undefined, rootDir: undefined, noEmit: true }),
    { exports: { import: "./dist/esm/index.mjs", require: "./dist/index.cjs" } },
  ],
  [
    "a declarationDir",
    tsconfig({ declarationDir: "dist/api", declaration: true }),
    { exports: { types: "./dist/api/index.d.ts" } },
  ],
  ["a wildcard", tsconfig(), { exports: { "./*": "./dist/*.js" } }],
  [
    "declarations beside sources",
    tsconfig({ outDir: undefined }),
    { exports: undefined, types: "src/index.d.ts", files: ["src/*.d.ts"] },
  ],
  ["sources as entry points", tsconfig(), { exports: "./src/index.ts", files: ["src"] }],
])("emits for %s, and points at the source", async (_, config, manifest) => {
  const dir = library({ ...config, ...shapes, "src/index.ts": PROBLEM }, manifest);
  expect(await placesOf(dir)).toEqual(["undeclared-dependency src/index.ts:2"]);
});

test.each(["5.9", "7.0"] as const)(
  "`export =` beside a type is found in what TypeScript %s emits",
  async (version) => {
    const source = "export type Options = 1;\nconst run = (): void => {};\nexport = run;";
    const dir = library({ ...tsconfig(), "src/index.cts": source }, { exports: "./dist/index.cjs" }, version);
    expect(await placesOf(dir)).toEqual(["mixed-export-assignment src/index.cts:3"]);
  },
);

test("a declaration map leads to the source", async () => {
  const dir = library({
    ...tsconfig({ declaration: true, declarationMap: true, removeComments: true }),
    ...shapes,
    "src/index.ts": PROBLEM,
  });
  expect(runTsc("7.0", dir).status).toBe(0);
  expect(await placesOf(dir)).toEqual(["undeclared-dependency src/index.ts:2"]);
});

test("directives are applied, for the chosen profile", async () => {
  const profiles = { web: { define: { NODE: false } }, node: { define: { NODE: true } } };
  const source = "export const a = 1;\n// #if NODE\nexport declare const b: Buffer;\n// #endif\n";
  const dir = library({ ...tsconfig(), "typefold.config.json": json({ profiles }), "src/index.ts": source });
  expect(await placesOf(dir, { profile: "web" })).toEqual([]);
  expect(await placesOf(dir, { profile: "node" })).toEqual(["ambient-leak src/index.ts:3"]);
  expect(await rulesOf(dir)).toContain("unknown-symbol");
});

test("what the build would leave out of the tarball is unpublished", async () => {
  const files = {
    ...tsconfig(),
    "src/index.ts": 'export * from "./inner/a.js"; export type * from "./hand.js";',
    "src/inner/a.ts": SHAPE,
    "src/hand.d.ts": "export type H = 1;",
  };
  const found = await check(library(files, { files: ["dist/*.d.ts"] }));
  expect(found.map(({ help }) => help)).toEqual([
    expect.stringContaining('"dist/inner/a.d.ts"'),
    expect.stringContaining("does not copy src/hand.d.ts"),
  ]);
});

test("only what an entry point reaches is checked, and assets need not be copied yet", async () => {
  const files = {
    ...tsconfig(),
    ...shapes,
    "src/index.ts": 'import "./a.css"; export const a = 1;',
    "src/a.css": "",
    "src/test.ts": PROBLEM,
  };
  expect(await check(library(files))).toEqual([]);
});
