import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { withDependencyMoved } from "../../src/portability/fixes/move-dependency.ts";
import { runTsc, type Files } from "../support/project.ts";
import {
  check,
  dependency,
  json,
  library,
  needs,
  nodeTypes,
  read,
  rulesOf,
  SHAPE,
  shapes,
  tsconfig,
} from "./library.ts";

const snapshot = (dir: string) =>
  fs
    .readdirSync(dir, { recursive: true, encoding: "utf8" })
    .filter((file) => /\.(?:ts|json)$/.test(file))
    .map((file) => read(dir, file));

/** Fixes twice, and sees that the second run changes nothing. */
async function fix(dir: string) {
  const remaining = await check(dir, { fix: true });
  const once = snapshot(dir);
  expect(await check(dir, { fix: true })).toEqual(remaining);
  expect(snapshot(dir)).toEqual(once);
  return remaining;
}

test("moves a dev dependency, then re-exports its type, in the file's own style", async () => {
  const source =
    "\uFEFFimport type {Shape} from 'shapes'\r\nexport const f = (): Shape => ({ sides: 3 })\r\n";
  const dir = library(
    { ...tsconfig(), ...shapes, "src/index.ts": source },
    { devDependencies: needs("other", "shapes") },
  );
  expect(await fix(dir)).toEqual([]);
  expect(read(dir, "src/index.ts")).toBe(`${source}export type {Shape} from 'shapes'\r\n`);
  expect(JSON.parse(read(dir, "package.json"))).toMatchObject({
    dependencies: needs("shapes"),
    devDependencies: needs("other"),
  });
});

test("exports its own types, also a local and a default one, and the result compiles", async () => {
  const dir = library(
    {
      ...tsconfig({ module: "preserve", declaration: true }),
      "src/index.ts": 'export { f } from "./make";',
      "src/make.ts":
        'import type Pen from "./pen";\nenum Ink { Red }\nexport const f = (pen: Pen) => ({ pen, ink: Ink.Red });\n',
      "src/pen/index.ts": "export default interface Pen { width: number }\n",
    },
    { type: undefined },
  );
  expect(await fix(dir)).toEqual([]);
  expect(read(dir, "src/index.ts")).toBe(
    'export { f } from "./make";\nexport type { default as Pen } from "./pen";\nexport type { Ink } from "./make";',
  );
  expect(runTsc("7.0", dir).stdout).toBe("");
});

test.each([
  [
    "adds a reference",
    "#!/usr/bin/env node\n",
    '#!/usr/bin/env node\n/// <reference types="node" preserve="true" />\n',
  ],
  [
    "preserves a reference",
    "/// <reference types='node' />\n",
    "/// <reference types='node' preserve=\"true\" />\n",
  ],
])("%s, and moves its package", async (_, before, after) => {
  const code = "export const size = (data: Buffer): number => data.size;\n";
  const dir = library(
    { ...tsconfig({ types: ["node"] }), ...nodeTypes, "src/index.ts": before + code },
    { devDependencies: needs("@types/node") },
  );
  expect(await fix(dir)).toEqual([]);
  expect(read(dir, "src/index.ts")).toBe(after + code);
  expect(JSON.parse(read(dir, "package.json")).dependencies).toEqual(needs("@types/node"));
});

test("edits the source of a bundled declaration, and says to build again", async () => {
  const built = "interface Shape$1 {}\ndeclare function f(): Shape$1;\nexport { f };\n";
  const dir = library({
    "dist/index.d.ts": built,
    "src/index.ts": 'export { f } from "./f.js";\n',
    "src/f.ts": `${SHAPE}export declare function f(): Shape;\n`,
  });
  expect(await fix(dir)).toMatchObject([
    { rule: "missing-reexport", help: expect.stringContaining("Build the package again") },
  ]);
  expect(read(dir, "src/index.ts")).toContain('export type { Shape } from "./f.js";');
  expect(read(dir, "dist/index.d.ts")).toBe(built);
});

test("edits declarations that have no source", async () => {
  const files = { "index.d.ts": 'export declare function f(): import("shapes").Shape;\n', ...shapes };
  const dir = library(files, { exports: "./index.js", files: undefined, dependencies: needs("shapes") });
  expect(await fix(dir)).toEqual([]);
});

const maker = (name: string) => `${SHAPE}export declare function ${name}(): Shape;`;
const config = { "typefold.config.json": json({ define: { A: true } }) };

test.each<[string, Files, object?]>([
  [
    "two types of one name",
    {
      "src/index.ts": 'export { a } from "./a.js"; export { b } from "./b.js";',
      "src/a.ts": maker("a"),
      "src/b.ts": maker("b"),
    },
  ],
  [
    "a name that is taken",
    { "src/index.ts": 'export { a } from "./a.js"; export type Shape = 1;', "src/a.ts": maker("a") },
  ],
  [
    "a name that inactive code takes",
    {
      ...config,
      "src/index.ts": 'export { a } from "./a.js";\n// #if !A\nexport type Shape = 1;\n// #endif\n',
      "src/a.ts": maker("a"),
    },
  ],
  [
    "a type under a directive",
    {
      ...config,
      "src/index.ts": 'export { a } from "./a.js";',
      "src/a.ts": `// #if A\n${maker("a")}\n// #endif\n`,
    },
  ],
  ["a package with no known version", { "src/index.ts": 'export * from "shapes";', ...shapes }],
  [
    "a private package",
    { "src/index.ts": 'export * from "shapes";', ...dependency("shapes", SHAPE, { private: true }) },
    { devDependencies: needs("shapes") },
  ],
  [
    "a peer's types",
    { "src/index.ts": 'export * from "ruler";', ...dependency("@types/ruler", SHAPE) },
    { peerDependencies: needs("ruler"), devDependencies: needs("@types/ruler") },
  ],
  [
    "a global that two packages declare",
    {
      "src/index.ts": "export type S = Stage;",
      ...dependency("@types/a", "interface Stage {}"),
      ...dependency("@types/b", "interface Stage {}"),
    },
    { devDependencies: needs("@types/a", "@types/b") },
  ],
])("leaves alone %s", async (_, files, manifest) => {
  const dir = library({ ...tsconfig(), ...files }, manifest);
  const before = snapshot(dir);
  expect(await rulesOf(dir, { fix: true })).not.toEqual([]);
  expect(snapshot(dir)).toEqual(before);
});

test("leaves alone what is ignored, and refuses an installed package", async () => {
  const dir = library(
    { "dist/index.d.ts": 'export * from "shapes";', ...shapes },
    { devDependencies: needs("shapes") },
  );
  const before = snapshot(dir);
  expect(await check(dir, { fix: true, ignore: ["shapes"] })).toEqual([]);
  expect(snapshot(dir)).toEqual(before);
  await expect(check(path.join(dir, "node_modules/shapes"), { fix: true })).rejects.toThrow(
    "does not change a package in node_modules",
  );
});

test.each([
  [{ devDependencies: needs("m") }, { dependencies: needs("m") }],
  [{ devDependencies: needs("a", "m") }, { dependencies: needs("m"), devDependencies: needs("a") }],
  [
    { dependencies: {}, devDependencies: needs("m") },
    { dependencies: needs("m"), devDependencies: {} },
  ],
  [
    { devDependencies: needs("m", "z"), dependencies: needs("a", "x") },
    { devDependencies: needs("z"), dependencies: needs("a", "m", "x") },
  ],
  [
    { dependencies: needs("a"), devDependencies: needs("b", "m", "z") },
    { dependencies: needs("a", "m"), devDependencies: needs("b", "z") },
  ],
])("package.json keeps its layout: %j", (before, after) => {
  for (const [indent, lineEnd] of [
    ["  ", "\n"],
    ["\t", "\r\n"],
    ["", ""],
  ] as const) {
    const write = (value: object) =>
      `${JSON.stringify({ name: "é", ...value }, undefined, indent)}\n`.replaceAll("\n", lineEnd);
    expect(withDependencyMoved(write(before), "m")).toBe(write(after));
  }
});

test("reports a read-only file, and fixes the others", async () => {
  const source = 'export { a } from "./a.js";\nexport type * from "shapes";\n';
  const files = {
    ...tsconfig(),
    ...shapes,
    "src/index.ts": source,
    "src/a.ts": maker("a").replaceAll("Shape", "Own"),
  };
  const dir = library(files, { devDependencies: needs("shapes") });
  fs.chmodSync(path.join(dir, "src/index.ts"), 0o444);
  expect(await check(dir, { fix: true })).toMatchObject([
    { help: expect.stringContaining("src/index.ts is read-only") },
  ]);
  expect(read(dir, "src/index.ts")).toBe(source);
  expect(JSON.parse(read(dir, "package.json")).dependencies).toEqual(needs("shapes"));
});

test("does not write a fix that breaks the sources", async () => {
  const dir = library({
    ...tsconfig(),
    "src/index.ts": 'export { a } from "./a.js";\n',
    "src/a.ts": maker("a"),
    "src/all.ts": 'export * from "./index.js";\nexport * from "./other.js";\n',
    "src/other.ts": SHAPE,
  });
  const before = snapshot(dir);
  expect(await check(dir, { fix: true })).toMatchObject([
    { help: expect.stringContaining("would bring an error to src/all.ts") },
  ]);
  expect(snapshot(dir)).toEqual(before);
});
