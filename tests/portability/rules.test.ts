import { describe, expect, test } from "vitest";
import type { Files } from "../support/project.ts";
import {
  check,
  CLOSED,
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

/** Its name, dist/index.d.ts, more of the manifest, and more files. */
type Case = [name: string, index: string, manifest?: object, files?: Files];

const from = (specifier: string) => `export type { Shape } from "${specifier}";`;
const returning = (specifier: string) =>
  `import type { Shape } from "${specifier}"; export declare function f(): Shape;`;
const BUFFER = "export declare function f(data: Buffer): void;";
const NODE = '/// <reference types="node" />\n';
const dev = (...names: string[]) => ({ devDependencies: needs(...names) });
const uses = (...names: string[]) => ({ dependencies: needs(...names) });
const ruler = { ...dependency("ruler", { "index.js": "" }), ...dependency("@types/ruler", SHAPE) };
const hidden = { "dist/shape.d.ts": SHAPE };
const twoEntries = { exports: { ".": "./dist/index.js", "./more": "./dist/more.js" } };

const BROKEN: Record<string, Case[]> = {
  "undeclared-dependency": [
    ["a dev dependency", returning("shapes"), dev("shapes"), shapes],
    ["a package that is not installed", from("shapes")],
    ["dev-only @types", from("ruler"), { ...uses("ruler"), ...dev("@types/ruler") }, ruler],
    ["dev-only @types, none installed", from("ruler"), { ...uses("ruler"), ...dev("@types/ruler") }],
    ["no types anywhere", from("ruler"), uses("ruler"), dependency("ruler", { "index.js": "" })],
    ["a reference, but not its globals too", NODE + BUFFER, dev("@types/node"), nodeTypes],
    ["a reference that is not installed", NODE + BUFFER],
    ["an import type", 'export type S = import("shapes").Shape;', {}, shapes],
    ["a side effect", 'import "shapes";', {}, shapes],
    ["an #import of a package", from("#shapes"), { imports: { "#shapes": "shapes" } }, shapes],
    [
      "behind a wildcard",
      "export {};",
      { exports: { "./*": "./dist/*.js" } },
      { "dist/a/b.d.ts": from("shapes") },
    ],
    [
      "behind a custom condition",
      "export {};",
      { exports: { worker: "./dist/w.js", default: "./dist/index.js" } },
      { "dist/w.d.ts": from("shapes") },
    ],
    [
      "behind typesVersions",
      "export {};",
      { typesVersions: { "*": { more: ["dist/more.d.ts"] } } },
      { "dist/more.d.ts": from("shapes") },
    ],
    ["behind main", from("shapes"), { exports: undefined, type: undefined, main: "dist/index" }],
    [
      "behind publishConfig",
      from("shapes"),
      { exports: "./a.js", publishConfig: { exports: "./dist/index.js" } },
      { "a.d.ts": "" },
    ],
    [
      "in both builds, once",
      from("shapes"),
      { exports: { import: "./dist/index.js", require: "./dist/index.cjs" } },
      { "dist/index.d.cts": from("shapes") },
    ],
  ],
  "non-portable-specifier": [
    ["into node_modules", returning("../node_modules/shapes/index.js"), uses("shapes"), shapes],
    ["into pnpm's store", from(".pnpm/shapes@1.0.0/node_modules/shapes")],
    ["out of the package", from("../../other/index.js")],
    ["an absolute path", from("/home/me/shape.js")],
    ["a Windows path", from("C:\\\\work\\\\shape.js")],
    ["an alias, with no tsconfig", from("@/shape")],
    [
      "an alias like a package",
      from("@app/shape"),
      {},
      { ...tsconfig({ paths: { "@app/*": ["./src/*"] } }), "src/shape.ts": SHAPE },
    ],
    [
      "a baseUrl path",
      from("model/shape"),
      {},
      { ...tsconfig({ baseUrl: "src" }), "src/model/shape.ts": SHAPE },
    ],
    ["an unmapped #import", from("#shape")],
    ["a blocked subpath", from("shapes/index.js"), uses("shapes"), shapes],
    ["a missing subpath", from("open/gone"), uses("open"), dependency("open", SHAPE)],
    ["a blocked self-reference", from("lib/dist/shape.js"), {}, hidden],
    ["a URL", from("npm:shapes@1")],
  ],
  "unpublished-file": [
    ["outside files", returning("../shape.js"), {}, { "shape.d.ts": SHAPE }],
    ["JavaScript that is left out", "export {};", { files: ["dist/*.d.ts"] }, { "dist/index.js": "" }],
    ["negated in files", from("./shape.js"), { files: ["dist", "!dist/shape.*"] }, hidden],
    ["in .npmignore", from("./shape.js"), { files: undefined }, { ...hidden, ".npmignore": "shape.d.ts" }],
    ["in a nested .npmignore", from("./shape.js"), {}, { ...hidden, "dist/.npmignore": "shape.d.ts" }],
    ["an entry in .gitignore", "export {};", { files: undefined }, { ".gitignore": "dist" }],
    [
      "an entry that does not exist",
      "export {};",
      { exports: { ".": "./dist/index.js", "./a": { types: "./dist/a.d.ts" } } },
    ],
    [
      "a reference, but not its globals too",
      '/// <reference path="../env.d.ts" />\nexport type S = Stamp;',
      {},
      { "env.d.ts": "interface Stamp {}" },
    ],
    ["no such file", from("./shape.js")],
    ["JavaScript alone", from("./shape.js"), {}, { "dist/shape.js": "" }],
    ["an #import", from("#shape"), { imports: { "#shape": "./src/shape.ts" } }, { "src/shape.ts": SHAPE }],
    ["JSON", 'import data from "../data.json"; export { data };', {}, { "data.json": "{}" }],
  ],
  "ambient-leak": [
    ["Buffer", BUFFER, dev("@types/node"), nodeTypes],
    ["declared, but not referenced", BUFFER, uses("@types/node"), nodeTypes],
    ["a node: module", 'export type { Readable } from "node:stream";', uses("@types/node"), nodeTypes],
    ["a bare built-in", 'export type { Readable } from "stream";'],
    [
      "a member of a namespace that it adds to",
      "declare global { namespace NodeJS { interface Mine {} } } export type T = NodeJS.Timeout;",
    ],
    ["typeof", "export type Env = typeof process.env;"],
    ["through globalThis", "export type B = globalThis.Buffer;"],
    ["a base class", "export declare class Mine extends Stage {}"],
    [
      "referenced by another entry only",
      BUFFER,
      { ...twoEntries, ...uses("@types/node") },
      { ...nodeTypes, "dist/more.d.ts": NODE },
    ],
    ["a reference below the first statement", `export {};\n${NODE}${BUFFER}`, uses("@types/node"), nodeTypes],
    [
      "its own file that nothing loads",
      "export type S = Stamp;",
      {},
      { "dist/env.d.ts": "interface Stamp {}" },
    ],
    ["a worker's global", "export type E = FetchEvent;"],
  ],
  "missing-reexport": [
    ["a dependency's type", returning("shapes"), uses("shapes"), shapes],
    ["with an alias", `${returning("shapes")} export type Mine = Shape;`, uses("shapes"), shapes],
    [
      "with a namespace",
      `${returning("shapes")} export type * as All from "shapes";`,
      uses("shapes"),
      shapes,
    ],
    [
      "in another entry",
      returning("./shape.js"),
      twoEntries,
      { ...hidden, "dist/more.d.ts": from("./shape.js") },
    ],
    [
      "a callback's parameter",
      'export declare function f(each: (shape: import("./shape.js").Shape) => void): void;',
      {},
      hidden,
    ],
    [
      "beside types that grow without end",
      `${returning("./shape.js")} export type Deep<T> = Deep<T[]>[] | Set<Deep<[T, T]>>;
       ${Array.from({ length: 8 }, (_, at) => `type A${at}<T> = T extends 1 ? A${at + 1}<[T]> : A${at + 1}<T[]>;`).join(" ")}
       type A8<T> = T; export declare function g<T>(a: T, deep: Deep<1>): A0<T>; export declare const all: Deep<1>; export {};`,
      {},
      hidden,
    ],
    ["a constant", 'export declare const unit: import("./shape.js").Shape;', {}, hidden],
    [
      "an inherited member",
      'import type { Shape } from "./shape.js"; declare class Box<T> { get value(): T } export declare class Mine extends Box<Shape> {} export {};',
      {},
      hidden,
    ],
    [
      "a member of a dependency's type",
      'import type { Pen } from "pens"; export type { Pen }; export declare function f(): Pen;',
      uses("pens"),
      dependency("pens", "export interface Ink {} export interface Pen { ink: Ink }"),
    ],
    [
      "under export =",
      "export {};",
      { exports: "./dist/a.cjs" },
      { "dist/a.d.cts": "interface Shape {} declare function f(): Shape; export = f;" },
    ],
    [
      "in both builds, once",
      returning("./shape.js"),
      { exports: { import: "./dist/index.js", require: "./dist/index.cjs" } },
      { ...hidden, "dist/index.d.cts": returning("./shape.cjs"), "dist/shape.d.cts": SHAPE },
    ],
  ],
  "mixed-export-assignment": [
    ["beside a type", "declare const a: 1; export type B = 1; export = a;"],
    ["in an ambient module", 'declare module "lib" { const a: 1; export interface B {} export = a; }'],
  ],
  syntax: [["a file that does not parse", "export declare const = ;"]],
};

const CLEAN: Case[] = [
  [
    "unpublished JavaScript under a condition for tools",
    "export {};",
    { exports: { source: "./src/index.js", default: "./dist/index.js" } },
    { "src/index.js": "" },
  ],
  ["a peer's type", returning("shapes"), { peerDependencies: needs("shapes") }, shapes],
  [
    "a type that a peer re-exports",
    returning("easel"),
    { peerDependencies: needs("easel") },
    { ...shapes, ...dependency("easel", from("shapes"), CLOSED) },
  ],
  ["a workspace range", from("shapes"), { dependencies: { shapes: "workspace:*" } }, shapes],
  [
    "an npm alias",
    from("old"),
    { dependencies: { old: "npm:shapes@1" } },
    dependency("old", SHAPE, { name: "shapes" }),
  ],
  ["@types alone", from("ruler"), uses("@types/ruler"), ruler],
  ["a declared package that is not installed", returning("shapes"), uses("shapes")],
  [
    "a parameter",
    'export declare const f: (shape: import("shapes").Shape) => void; export declare class A { f(shape: import("shapes").Shape): A }',
    uses("shapes"),
    shapes,
  ],
  ["a renamed re-export", `${returning("shapes")} export type { Shape as Figure };`, uses("shapes"), shapes],
  ["export *", `${returning("shapes")} export * from "shapes";`, uses("shapes"), shapes],
  [
    "an intermediary interface",
    'import type { Shape } from "shapes"; export interface Mine extends Shape {} export declare function f(): Mine;',
    uses("shapes"),
    shapes,
  ],
  [
    "an entry that this one loads",
    returning("./more.js"),
    twoEntries,
    { ...hidden, "dist/more.d.ts": from("./shape.js") },
  ],
  [
    "a namespace that the consumer imports",
    'export * as all from "./a.js";',
    {},
    { "dist/a.d.ts": `${SHAPE} export declare function f(): Shape;` },
  ],
  ["implicit exports", "interface Shape {} export declare function f(): Shape;"],
  ["deep paths", returning("./shape.js"), { exports: undefined, types: "dist/index.d.ts" }, hidden],
  ["a self-reference", from("lib/more"), twoEntries, { "dist/more.d.ts": SHAPE }],
  [
    "a self-reference without exports",
    from("lib/dist/shape.js"),
    { exports: undefined, types: "dist/index.d.ts" },
    hidden,
  ],
  [
    "comments and strings",
    '/** import "a"; {@link import("b").C} */\n// import("c")\nexport type S = \'import("d")\';',
  ],
  [
    "@ts-ignore",
    `/** @ts-ignore */\n${returning("shapes")}\n// @ts-ignore\nexport type B = Buffer;`,
    dev("shapes"),
    shapes,
  ],
  [
    "a blocked wildcard",
    "export {};",
    { exports: { "./*": "./dist/*.js", "./private/*": null } },
    { "dist/private/a.d.ts": from("shapes") },
  ],
  [
    "sources for tools",
    "export {};",
    { exports: { source: "./src/index.ts", default: "./dist/index.js" } },
    { "src/index.ts": from("shapes") },
  ],
  [
    "sources beside their declarations",
    from("./shape.js"),
    { files: ["dist/*.d.ts"] },
    { ...hidden, "dist/shape.ts": from("a"), "dist/index.ts": from("b") },
  ],
  [
    "a reference in another file",
    `import "./env.js"; ${BUFFER}`,
    uses("@types/node"),
    { ...nodeTypes, "dist/env.d.ts": NODE },
  ],
  [
    "a dependency's reference",
    `import "easel"; ${BUFFER}`,
    uses("easel"),
    { ...nodeTypes, ...dependency("easel", NODE) },
  ],
  ["a reference to what is not installed", NODE + BUFFER, uses("@types/node")],
  ["a reference to a lib", '/// <reference lib="webworker" />\nexport type E = FetchEvent;'],
  [
    "standard globals",
    "export type T = [HTMLElement, Intl.Locale, WebAssembly.Module, Disposable, IteratorObject<1>, typeof Symbol.iterator];",
  ],
  ["its own globals", "declare global { interface Stamp {} } export type S = Stamp;"],
  [
    "local names",
    "export type A<Buffer> = Buffer extends (infer U)[] ? { [K in keyof U]: K } : never; export declare function f(a: 1): typeof a; export declare namespace N { interface X {} } export declare namespace N { type Y = X }",
  ],
  [
    "its own ambient module",
    `/// <reference path="shim.d.ts" />\n${from("ruler")}`,
    {},
    { "dist/shim.d.ts": `declare module "ruler" { ${SHAPE} }` },
  ],
  [
    "an augmentation",
    'import "shapes"; declare module "shapes" { interface More { shape: Shape } }',
    uses("shapes"),
    shapes,
  ],
  [
    "a published stylesheet and JSON",
    'import "./a.css"; import b from "./b.json" with { type: "json" }; export { b };',
    {},
    { "dist/a.css": "", "dist/b.json": "{}" },
  ],
  [
    "export = with a namespace",
    "declare function f(): f.Shape; declare namespace f { interface Shape {} } export = f;",
    { type: "commonjs" },
  ],
  [
    "namespaces and modules that several files add to",
    '/// <reference path="a.d.ts" />\n/// <reference path="b.d.ts" />\nexport {};',
    {},
    {
      "dist/a.d.ts": 'declare namespace N { interface A {} } declare module "m" { interface B {} }',
      "dist/b.d.ts": 'declare namespace N { type C = A } declare module "m" { type D = B }',
    },
  ],
  [
    "cycles",
    'export * from "./index.js"; export type A = B[]; export type B = A[]; export interface C { c: D<C> } export interface D<T> { d: D<T[]> } export declare const all: [A, C];',
  ],
];

const build = ([, index, manifest, files]: Case) => library({ "dist/index.d.ts": index, ...files }, manifest);

describe.each(Object.entries(BROKEN))("%s", (rule, cases) => {
  test.each(cases)("%s", async (...each) => {
    expect(await rulesOf(build(each))).toEqual([rule]);
  });
});

test.each(CLEAN)("no problem: %s", async (...each) => {
  expect(await check(build(each))).toEqual([]);
});

test("a diagnostic has its place, the chain from the entry point, and advice", async () => {
  const files = { "dist/a.d.ts": `\n${from("shapes")}`, "dist/b.d.ts": from("shapes"), ...shapes };
  expect(await check(build(["", 'export * from "./a.js"; import "./b.js";', dev("shapes"), files]))).toEqual([
    {
      rule: "undeclared-dependency",
      severity: "error",
      file: "dist/a.d.ts",
      line: 2,
      column: 28,
      message: expect.stringMatching(
        /only a dev dependency.*\nImported as "lib" > dist\/index.d.ts > dist\/a.d.ts\nAlso in dist\/b.d.ts$/,
      ),
      help: expect.stringContaining('Move "shapes" from "devDependencies" to "dependencies".'),
    },
  ]);
});

test("a global that a missing dependency may declare is a warning", async () => {
  const [leak] = await check(build(["", `import "easel"; ${BUFFER}`, uses("easel")]));
  expect(leak).toMatchObject({
    rule: "ambient-leak",
    severity: "warning",
    message: expect.stringContaining('"easel"'),
  });
});

describe("settings", () => {
  const index = `import type { Stage } from "./stage.js"; export declare function f(a: Buffer, b: Prop): Stage; ${from("shapes")}`;
  const files = {
    ...dependency("@types/props", "interface Prop {}"),
    "dist/stage.d.ts": "export interface Stage {}",
  };
  const about = async (options: object, config = {}) => {
    const found = await check(
      library({ "dist/index.d.ts": index, ...files, "typefold.config.json": json(config) }),
      options,
    );
    return found
      .map(({ message, severity }) => `${/Buffer|Prop|Stage|shapes/.exec(message)} ${severity}`)
      .sort();
  };

  test("assume names the types that consumers have", async () => {
    expect(await about({}, { portability: { assume: ["node", "@types/props"] } })).toEqual([
      "Stage warning",
      "shapes error",
    ]);
  });

  test("ignore matches a name or a file, under any rule or one", async () => {
    expect(await about({ ignore: ["Buffer", "sha*", "ambient-leak:Stage"] })).toEqual([
      "Prop error",
      "Stage warning",
    ]);
    expect(await about({ ignore: ["ambient-leak:dist/**"] })).toEqual(["Stage warning", "shapes error"]);
  });

  test("rules set the level", async () => {
    const rules = { "ambient-leak": "off", "missing-reexport": "error", "undeclared-dependency": "warning" };
    expect(await about({}, { rules })).toEqual(["Stage error", "shapes warning"]);
  });
});
