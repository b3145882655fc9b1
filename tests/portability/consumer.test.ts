// What only a compiled consumer shows. Each case is one package, on the cheapest compiler unless it says otherwise.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { checkPortability } from "../../dist/src/portability/index.js";
import { compilers, runTsc, writeFiles, type CompilerVersion, type Files } from "../support/project.ts";
import {
  check,
  dependency,
  json,
  library,
  needs,
  nodeTypes,
  rulesOf,
  SHAPE,
  shapes,
  tsconfig,
} from "./library.ts";

/** Its name, dist/index.d.ts, what the message holds, more of the manifest, and more files. */
type Case = [name: string, index: string, said: string, manifest?: object, files?: Files];

const uses = (...names: string[]) => ({ dependencies: needs(...names) });
const hidden = { "dist/shape.d.ts": SHAPE };
const withShape = (code: string) => `import type { Shape } from "./shape.js"; ${code}`;
const dual = { exports: { import: "./dist/index.js", require: "./dist/index.cjs" } };
const ONE = "export declare const a: 1;";
const deep = {
  ...dependency("dep", 'export declare function connect(): import("deep").Handle;', uses("deep")),
  ...dependency("deep", "export interface Handle { id: 1 }", {}, "node_modules/dep/node_modules"),
};

const CASES: Record<string, Case[]> = {
  "broken-declaration": [
    ["a name that is gone", 'export { gone } from "./shape.js";', "'gone'", {}, hidden],
    [
      "no module, though the JavaScript exports",
      "interface A {}",
      "TS2306",
      {},
      { "dist/index.js": "export const a = 1;" },
    ],
    ["no `declare`", "const a: 1; export { a };", "TS1046"],
    ["a dependency's member", 'export type S = import("shapes").Secret;', "'Secret'", uses("shapes"), shapes],
    [
      "a dependency",
      'export * from "dep";',
      'index.d.ts of "dep"',
      uses("dep"),
      dependency("dep", "export type A = Gone; export type B = Lost;"),
    ],
    [
      "a dependency that needs the author's types",
      'export * from "dep";',
      "portability.assume",
      { ...uses("dep"), devDependencies: needs("@types/node") },
      { ...nodeTypes, ...dependency("dep", '/// <reference types="node" />\nexport type A = Buffer;') },
    ],
    [
      "only the CommonJS build",
      ONE,
      "TS2344",
      dual,
      { "dist/index.d.cts": "export type A = Record<{}, 1>;" },
    ],
    [
      "a custom condition",
      ONE,
      'condition "worker"',
      { exports: { worker: "./dist/w.js", default: "./dist/index.js" } },
      { "dist/w.d.ts": "export type A = Record<{}, 1>;" },
    ],
    [
      "a clash within one entry point",
      'import "./a.js"; declare global { type G = 1 }',
      "'G'",
      dual,
      { "dist/a.d.ts": "export {}; declare global { type G = 2 }", "dist/index.d.cts": ONE },
    ],
  ],
  "untyped-entry": [
    [
      "`types` behind `exports`",
      ONE,
      'hides the "types"',
      { exports: "./dist/a.js", types: "dist/index.d.ts" },
      { "dist/a.js": "" },
    ],
    ["one condition", ONE, "dist/index.d.cts", dual, { "dist/index.cjs": "" }],
    [
      "subpaths, once",
      ONE,
      'Also for "lib/b"',
      { exports: { ".": "./dist/index.js", "./*": "./dist/more/*.js" } },
      { "dist/more/a.js": "", "dist/more/b.js": "" },
    ],
  ],
  "module-format": [
    [
      "imports without extensions, once",
      'export * from "./shape"; export * from "./b";',
      "TS283",
      {},
      { ...hidden, "dist/b.d.ts": ONE },
    ],
    [
      "CommonJS with the types of ESM",
      ONE,
      "which is CommonJS",
      { exports: { types: "./dist/index.d.ts", require: "./dist/a.cjs" } },
      { "dist/a.cjs": "" },
    ],
    [
      "ESM with the types of CommonJS",
      ONE,
      "describe CommonJS",
      { type: undefined, exports: { types: "./dist/index.d.ts", import: "./dist/a.mjs" } },
      { "dist/a.mjs": "" },
    ],
    [
      "module syntax in CommonJS",
      ONE,
      "written as an ES module",
      { type: undefined },
      { "dist/index.js": "export const a = 1;" },
    ],
    [
      "a default export that is not there",
      "export default function f(): void;",
      "`export =`",
      { type: undefined },
      { "dist/index.js": "module.exports = function f() {};" },
    ],
  ],
  "missing-reexport": [
    [
      "a symbol key",
      "declare const key: unique symbol; export declare function f(): { [key]: 1 }; export {};",
      "`key`",
    ],
    [
      "a branch for objects",
      "interface Draft<T> { of: T } export declare function f<T>(value: T): T extends object ? Draft<T> : T; export {};",
      "`Draft`",
    ],
    [
      "a type parameter's default",
      withShape("export declare function f<T = Shape>(value?: T): T[];"),
      "= f(…);",
      {},
      hidden,
    ],
    [
      "a later overload",
      withShape("export declare function f(a: string): 1; export declare function f(a: number): Shape;"),
      "`Shape`",
      {},
      hidden,
    ],
    [
      "a generic function's parameter that is also given back",
      withShape(
        "export interface A<T> { of: T; shape: Shape } export declare function f<T>(a: T, b: Shape): A<T>;",
      ),
      "f(…).shape",
      {},
      hidden,
    ],
    [
      "a function taken out of a hook's result",
      withShape("export interface A { set(a: Shape): void } export declare function useA(): A;"),
      "useA().set;",
      {},
      hidden,
    ],
    [
      "a type guard",
      withShape("export declare function is(a: 1, b: unknown): b is Shape;"),
      "is(…, input)",
      {},
      hidden,
    ],
    [
      "an assertion",
      withShape("export declare function is(a: unknown): asserts a is Shape;"),
      "is(input)",
      {},
      hidden,
    ],
    [
      "a guard on `this`",
      withShape("export declare class A { is(): this is Shape }"),
      "input.is()",
      {},
      hidden,
    ],
    [
      "a method of what is awaited",
      withShape("export interface A { b(): Shape } export declare function f(): Promise<A | null>;"),
      "(await f()).b()",
      {},
      hidden,
    ],
    ["an abstract class", withShape("export declare abstract class A { b: Shape }"), ".b;", {}, hidden],
    [
      "a dependency's dependency",
      'export { connect } from "dep";',
      'Add "deep" to "dependencies", and add `export type { Handle } from "deep";`',
      uses("dep"),
      deep,
    ],
    [
      "a member of an `export =` class, whose re-export does not help",
      'import type Client from "dep"; export declare function f(): Client.Reply; export type { Client };',
      "Re-exporting it was tried",
      uses("dep"),
      dependency(
        "dep",
        "declare class Client {} declare namespace Client { interface Reply { a: 1 } } export = Client;",
      ),
    ],
    [
      "a name that is taken",
      'export type Shape = 1; export declare function f(): import("./shape.js").Shape;',
      "Shape as ShapeType",
      {},
      hidden,
    ],
    [
      "only the CommonJS build",
      ONE,
      "`Local`",
      dual,
      { "dist/index.d.cts": "interface Local { a: 1 } export declare function f(): Local; export {};" },
    ],
    [
      "the types that only the main entry point exports, once",
      'export * from "./shape.js";',
      'also imports "lib" can name it, and `Pen` too',
      { exports: { ".": "./dist/index.js", "./more": "./dist/more.js" } },
      {
        "dist/shape.d.ts": `${SHAPE} export interface Pen { a: 1 }`,
        "dist/more.d.ts": withShape(
          'export declare function f(): Shape; export declare function g(): import("./shape.js").Pen;',
        ),
      },
    ],
    [
      "the end of 450 re-exports",
      'export { f } from "./0.js";',
      "`Shape`",
      {},
      {
        ...hidden,
        ...Object.fromEntries(
          Array.from({ length: 450 }, (_, at) => [`dist/${at}.d.ts`, `export { f } from "./${at + 1}.js";`]),
        ),
        "dist/450.d.ts": withShape("export declare function f(): Shape;"),
      },
    ],
  ],
};

describe.each(Object.entries(CASES))("%s", (rule, cases) => {
  test.each(cases)("%s", async (_, index, said, manifest, files) => {
    const dir = library({ "dist/index.d.ts": index, ...files }, manifest);
    const found = await check(dir);
    expect(found.map((each) => each.rule)).toEqual([rule]);
    expect(`${found[0]!.message} ${found[0]!.help}`).toContain(said);
    expect(JSON.stringify(found)).not.toMatch(/typefold-consumer|\.store|typefold-test/);
  });
});

const stub = "Upgrade your compiler!";

test.each<[string, string, object, Files]>([
  [
    "two builds that declare one global",
    "export {}; declare global { type G = 1 }",
    dual,
    { "dist/index.d.cts": "export {}; declare global { type G = 1 }" },
  ],
  [
    "a constraint",
    withShape("export declare function f<T extends Shape>(a: T): { of: T; get(): T };"),
    {},
    hidden,
  ],
  [
    "a private member",
    withShape("export declare class A { protected b: Shape; private constructor() }"),
    {},
    hidden,
  ],
  [
    "a typesVersions branch for other compilers",
    ONE,
    {
      exports: undefined,
      types: "dist/index.d.ts",
      typesVersions: { ">=4.5": { "*": ["*"] }, "*": { "*": ["dist/old.d.ts"] } },
    },
    { "dist/old.d.ts": stub },
  ],
  [
    "a main file that typesVersions leads past",
    ONE,
    {
      exports: undefined,
      types: "dist/old.d.ts",
      typesVersions: { ">=4.5": { "dist/old.d.ts": ["dist/index.d.ts"] } },
    },
    { "dist/old.d.ts": stub },
  ],
  [
    "the same behind a wildcard",
    ONE,
    { exports: { "./*": "./dist/*.js" }, typesVersions: { "<4": { "*": ["dist/old.d.ts"] } } },
    { "dist/old.d.ts": stub },
  ],
  [
    "a condition for other compilers",
    ONE,
    {
      exports: { "types@<4": "./dist/old.d.ts", "types@>=4": "./dist/index.d.ts", types: "./dist/old.d.ts" },
    },
    { "dist/old.d.ts": stub },
  ],
  [
    "a dependency whose own dependency is not installed",
    'export * from "dep";',
    uses("dep"),
    dependency("dep", 'export * from "deep";', uses("deep")),
  ],
])("no problem: %s", async (_, index, manifest, files) => {
  expect(await check(library({ "dist/index.d.ts": index, ...files }, manifest))).toEqual([]);
});

test("an error is explained only by its own cause, whether or not that rule is on", async () => {
  const index = 'export * from "./a.js"; export { Shape } from "./a.js"; export type A = Record<{}, 1>;';
  const files = { "dist/index.d.ts": index, "dist/a.d.ts": 'export * from "shapes";' };
  expect(await rulesOf(library(files))).toEqual(["undeclared-dependency", "broken-declaration"]);
  const config = json({ rules: { "undeclared-dependency": "off" } });
  expect(await rulesOf(library({ ...files, "typefold.config.json": config }))).toEqual([
    "broken-declaration",
  ]);
});

test("all that needs Node's types is one error", async () => {
  const index = 'export type { Readable } from "node:stream"; export type A = [Buffer, NodeJS.Timeout];';
  const found = await check(library({ "dist/index.d.ts": index }));
  expect(found.map(({ message }) => message)).toEqual([
    expect.stringContaining("`node:stream`, `Buffer` and `NodeJS.Timeout` are"),
  ]);
});

test("warnings come nearest first, and `deep` goes further", async () => {
  const index = `interface Far { a: 1 } interface Mid { a: 1 } interface Near { a: 1 } interface Given { a: 1 }
    export interface B { far: Far } export interface A { mid: Mid; b(): B }
    export declare function f(options: { hooks: { done(given: Given): void }[] }): A; export declare const near: Near; export {};`;
  const dir = library({ "dist/index.d.ts": index });
  const lines = async (options = {}) =>
    (await check(dir, options)).map(({ message }) => message.split("\n")[1]!.slice(21));
  expect(await lines()).toEqual(["near;", "f(…).mid;"]);
  expect(await lines({ deep: true })).toEqual([
    "near;",
    "f(…).mid;",
    "f(…).b().far;",
    "arg; // with f({ hooks: [{ done: (arg) => … }] })",
  ]);
});

test.each([
  [
    "2 instances of a generic type",
    "interface Box<T> { v: T } export declare const a: Box<1>, b: Box<2>, c: Box<3>;",
    1,
  ],
  ["a type through 3 entry points", "export declare const a: { b: 1 };", 4],
  ["3 levels of promises and collections", "export declare const a: Promise<{ b: 1 }[][][]>;", 1],
])("says when it followed only %s", async (bound, index, entryCount) => {
  const subpaths = [".", "./b", "./c", "./d"].slice(0, entryCount);
  const files = subpaths.map((_, at) => [`dist/e${at}.d.ts`, 'export * from "./index.js";']);
  const exports = Object.fromEntries(subpaths.map((subpath, at) => [subpath, `./dist/e${at}.js`]));
  const dir = library({ ...Object.fromEntries(files), "dist/index.d.ts": index }, { exports });
  expect((await checkPortability({ dir })).notes).toEqual([`missing-reexport followed only ${bound}.`]);
});

test("reports a function for each entry point that exports it, under the name that it has there", async () => {
  const files = {
    ...hidden,
    "dist/make.d.ts": withShape("export declare function make(): Shape;"),
    "dist/index.d.ts": 'export { make } from "./make.js";',
    "dist/extra.d.ts": 'export { make as build } from "./make.js";',
  };
  const dir = library(files, { exports: { ".": "./dist/index.js", "./extra": "./dist/extra.js" } });
  const [found, ...others] = await check(dir);
  expect(others).toEqual([]);
  expect(found!.message).toMatch(/value = make\(\);[^]*Also through "lib\/extra"/);
});

test("shows the compiler a published file that no declaration file is seen to need", async () => {
  const index = `import data from "./data/sizes.json" with { type: "json" };
    export type Found = (typeof data)["small"]; export type Lost = (typeof data)["large"];`;
  const found = await check(library({ "dist/index.d.ts": index, "dist/data/sizes.json": '{ "small": 1 }' }));
  expect(found.map(({ message }) => message)).toEqual([
    expect.stringContaining("Property 'large' does not exist"),
  ]);
});

test("says when entry points had to share a program", async () => {
  const names = ["a", "b", "c", "d", "e"];
  const files = names.map((name) => [
    `dist/${name}.d.ts`,
    `export type { T${name} } from "../dist/types/all.js";`,
  ]);
  const types = names.map((name) => `export interface T${name} {}`).join("\n");
  const exports = Object.fromEntries(names.map((name) => [`./${name}`, `./dist/${name}.js`]));
  const dir = library({ ...Object.fromEntries(files), "dist/types/all.d.ts": types }, { exports });
  expect((await checkPortability({ dir })).notes).toEqual([
    expect.stringContaining("share 4 programs. For 1 of them"),
  ]);
  expect((await checkPortability({ dir, deep: true })).notes).toEqual([]);
});

test.each(Object.keys(compilers) as CompilerVersion[])(
  "TypeScript %s names each type, and its advice works",
  async (version) => {
    const index = `import type { Sketch } from "dep"; export { gone } from "./shape.js";
    export interface A { is(value: unknown): value is import("./shape.js").Shape }
    export declare function edit<T>(value: T): Sketch<T>; export declare function make(): Promise<A[]>;`;
    const dep =
      "export type Writable<T> = { [K in keyof T]: Sketch<T[K]> }; export type Sketch<T> = T extends object ? Writable<T> : T;";
    const dir = library(
      { "dist/index.d.ts": index, ...hidden, ...dependency("dep", dep) },
      uses("dep"),
      version,
    );
    expect(
      (await check(dir)).map(({ rule, help }) =>
        rule === "missing-reexport" ? /`.*`/.exec(help!)![0] : rule,
      ),
    ).toEqual([
      "broken-declaration",
      '`export type { Writable } from "dep";`',
      '`export type { Shape } from "./shape.js";`',
    ]);
  },
);

describe("an application", () => {
  const app = (source: string, files: Files, version?: CompilerVersion) =>
    library(
      { ...tsconfig({ declaration: true }), "src/index.ts": "export {};", "src/db.ts": source, ...files },
      { name: "app", private: true, exports: undefined, files: undefined, ...uses("dep") },
      version,
    );

  test.each([
    [
      "export const handle = connect();",
      "handle: ReturnType<typeof connect>",
      "export const handle: ReturnType<typeof connect> = connect();",
    ],
    [
      "export async function open() { return connect(); }",
      "Promise<Awaited<ReturnType<typeof connect>>>",
      "export async function open(): Promise<Awaited<ReturnType<typeof connect>>> { return connect(); }",
    ],
  ])("is told who is at fault, and gets an annotation for %s", async (code, advised, mended) => {
    const dir = app(`import { connect } from "dep";\n${code}`, deep);
    const found = await check(dir);
    expect(found).toMatchObject([
      { rule: "unnameable-type", file: "src/db.ts", message: expect.stringContaining("`Handle`") },
    ]);
    expect(found[0]!.help).toContain(`${advised}\`. "dep" is at fault`);
    writeFiles(dir, { "src/db.ts": `import { connect } from "dep";\n${mended}` });
    expect(runTsc("7.1", dir, "--noEmit").stdout).toBe("");
  });

  test.each(["5.9", "7.1"] as const)(
    "on TypeScript %s, gets an import where an annotation would lose the type",
    async (version) => {
      const files = {
        ...dependency(
          "dep",
          'export declare function box<T>(value: T): import("deep").Box<T>;',
          uses("deep"),
        ),
        ...dependency("deep", "export interface Box<T> { value: T }", {}, "node_modules/dep/node_modules"),
      };
      const dir = app('import { box } from "dep";\nexport const one = box(1);', files, version);
      const [found] = await check(dir);
      expect(found!.message).toContain("`Box`");
      expect(found!.help).toContain(
        'Add "deep" 1.0.0 to "devDependencies", and add `import type {} from "deep";`',
      );
      fs.renameSync(
        path.join(dir, "node_modules/dep/node_modules/deep"),
        path.join(dir, "node_modules/deep"),
      );
      fs.appendFileSync(path.join(dir, "src/db.ts"), '\nimport type {} from "deep";');
      expect(runTsc(version, dir, "--noEmit").stdout).toBe("");
    },
  );

  test("is recognised although it is not private and has a `main`", async () => {
    const sources = {
      "src/index.ts": "export {};",
      "src/db.ts": 'import { connect } from "dep"; export const a = connect();',
    };
    const dir = library(
      { ...tsconfig(), ...sources, ...deep },
      { exports: undefined, main: "dist/index.js", ...uses("dep") },
    );
    expect(await rulesOf(dir)).toEqual(["unnameable-type"]);
  });

  test("is not what a private library with missing types is taken for", async () => {
    const dir = library(
      { ...tsconfig(), "src/a.ts": ONE },
      { private: true, exports: undefined, types: "dist/index.d.ts" },
    );
    await expect(check(dir)).rejects.toThrow("Build the package first");
  });

  test("passes if it can be emitted, but a public package with no entry point does not", async () => {
    expect(await check(app("export const a: Buffer = 1;", {}))).toEqual([]);
    const forgotten = library({ ...tsconfig(), "src/a.ts": ONE }, { exports: undefined });
    await expect(check(forgotten)).rejects.toThrow("has no types");
  });
});
