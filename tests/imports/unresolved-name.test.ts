import path from "node:path";
import { describe } from "vitest";
import { lines } from "../compiler/projects.ts";
import { DEBUG_PROFILES, prepends, rewrites, testCases, type Case } from "./cases.ts";
import { declaring, installedPackage, STYLE_PACKAGES } from "./packages.ts";

const unfixed = (name: string, others: Case["files"] = {}): Case => ({
  files: { "a.ts": `export const a = ${name};\n`, ...others },
  left: ["a.ts:1 TS2304"],
});

describe("the specifier", () => {
  const declared = ["style-kit", "@this/ui", "closed", "big", "legacy", "linked", "typed", "date-fns"];
  testCases(
    {
      options: {
        jsx: "preserve",
        paths: {
          "theme/*": ["./node_modules/big/web/theme/*"],
          "@lib/*": ["./src/lib/*"],
          "@one": ["./src/one.ts"],
        },
      },
      packages: ["date-fns"],
      links: (dir) => ({ "node_modules/linked": path.join(dir, "packages/linked") }),
      files: {
        "package.json": declaring(declared, { imports: { "#own/*": "./src/own/*.ts" } }),
        ...STYLE_PACKAGES,
        ...installedPackage(
          "@this/ui",
          {
            "src/button/index.tsx": "export const Button = 1;",
            "src/inner/index.tsx": "export const Inner = 1;",
          },
          { exports: { "./*": "./src/*/index.tsx", "./inner": null } },
        ),
        ...installedPackage(
          "closed",
          { "index.d.ts": "export {};", "hidden.d.ts": "export declare const hidden: 1;" },
          { exports: "./index.js" },
        ),
        ...installedPackage("big", { "web/theme/Image.d.ts": "export declare const Picture: 1;" }),
        ...installedPackage(
          "legacy",
          { "index.d.ts": "declare function e(): void;\ndeclare namespace e { const part: 1 }\nexport = e;" },
          { type: "commonjs" },
        ),
        ...installedPackage("typed", { "index.js": "" }),
        ...installedPackage("@types/typed", { "index.d.ts": "export declare const described: 1;" }),
        "packages/linked/package.json": '{ "name": "linked", "exports": "./src/index.ts" }',
        "packages/linked/src/index.ts": 'export { shared } from "./parts";',
        "packages/linked/src/parts.ts": "export const shared = 1, unshared = 2;",
        "src/uses-linked.ts": 'import "linked";',
        "src/lib/text/index.ts": "export const slug = 1;",
        "src/one.ts": "export const single = 1;",
        "src/own/tool.ts": "export const tool = 1;",
      },
    },
    {
      "a declared package that re-exports it": prepends(
        'import { css, frames } from "style-kit";\n',
        "export const a = [css, frames];\n",
      ),
      "not an undeclared package": unfixed("secret"),
      "a wildcard of sources": prepends(
        'import { Button } from "@this/ui/button";\n',
        "export const a = Button;\n",
      ),
      "not a subpath that null blocks": unfixed("Inner"),
      "not a file that exports hides": unfixed("hidden"),
      "an alias into node_modules": prepends(
        'import { Picture } from "theme/Image";\n',
        "export const a = Picture;\n",
      ),
      "an alias of a folder": prepends('import { slug } from "@lib/text";\n', "export const a = slug;\n"),
      "an alias of one file": prepends('import { single } from "@one";\n', "export const a = single;\n"),
      "a subpath import": prepends('import { tool } from "#own/tool";\n', "export const a = tool;\n"),
      "an `export =`, by its package's name, and its members": prepends(
        'import legacy, { part } from "legacy";\n',
        "export const a = [legacy, part];\n",
      ),
      "a package with types beside it": prepends(
        'import { described } from "typed";\n',
        "export const a = described;\n",
      ),
      "a linked package, by its name": prepends(
        'import { shared } from "linked";\n',
        "export const a = shared;\n",
      ),
      "no path into a linked package": unfixed("unshared"),
      "a real package with many ways to one thing": prepends(
        'import { enGB } from "date-fns/locale";\n',
        "export const a = enGB;\n",
      ),
      "not a barrel that leads back, whatever its name": prepends(
        'import { Base } from "../shapes/deep/base";\n',
        "export class Box extends Base {}\n",
        {
          "public/api.ts": lines('export * from "../shapes/deep/base";', 'export * from "../more";'),
          "more.ts": 'export * from "./widgets/box";',
          "shapes/deep/base.ts": "export class Base {}",
        },
        "widgets/box.ts",
      ),
      "another's barrel": prepends('import { Card } from "./ui";\n', "export const a = Card;\n", {
        "ui/index.ts": 'export * from "./card";',
        "ui/card.ts": "export const Card = 1;",
      }),
      "two things of one name are listed": {
        ...unfixed("twin", {
          "x.ts": "export const twin = 1;",
          "y.ts": "export const twin = 2;",
          "z.ts": 'export * from "./x";',
        }),
        help: 'Add one of:\n  import { twin } from "./x";\n  import { twin } from "./y";',
      },
      "a type is no rival of a value": prepends('import { Duo } from "./x";\n', "export const a = Duo;\n", {
        "x.ts": "export const Duo = 1;",
        "y.ts": "export type Duo = 2;",
      }),
      "a folder beside a file of its name": prepends(
        'import { inFolder } from "./x/index";\n',
        "export const a = inFolder;\n",
        { "x.ts": "export {};", "x/index.ts": "export const inFolder = 1;" },
      ),
      "a default export": prepends(
        'import Panel from "./x";\n',
        "export const a = <Panel />;\n",
        { "x.tsx": "export default function Panel() { return null }" },
        "a.tsx",
      ),
      "a nameless default export": prepends(
        'import dateTools from "./date-tools";\n',
        "export const a = { dateTools };\n",
        { "date-tools.ts": "export default {};" },
      ),
      "a namespace": prepends('import { Space } from "./x";\n', "export let a: Space.T;\n", {
        "x.ts": "export namespace Space { export type T = 1 }",
      }),
      "an ambient module": prepends(
        'import { virtualThing } from "virtual:thing";\n',
        "export const a = virtualThing;\n",
        { "x.d.ts": 'declare module "virtual:thing" { export const virtualThing: 1 }' },
      ),
      "a likely member is left to the author": {
        files: {
          "a.ts": "export class A { width = 1; m() { return width } }",
          "x.ts": "export const width = 1;",
        },
        left: ["a.ts:1 TS2663"],
        help: 'import { width } from "./x"',
      },
      "global declarations stay global": {
        files: { "a.d.ts": "declare const g: Lonely;", "x.ts": "export type Lonely = 1;" },
      },
    },
  );
});

describe("the place and the style", () => {
  const from = 'import { unit } from "../t";\n';
  const use = "export const a = unit;\n";
  const under = (header: string) => rewrites(header + use, header + from + use);
  testCases(
    {
      files: {
        "src/t.ts":
          "export const unit = 1, two = 2, three = 3;\nexport interface Shape {}\nexport type Size = 1;",
        "src/a.ts": 'import "./t";',
        "src/u.ts": "export const other = 1;",
      },
    },
    {
      "quotes, semicolons, padding and line ends": rewrites(
        "import {other} from '../u'\r\nother + unit\r\n",
        "import {other} from '../u'\r\nimport {unit} from '../t'\r\nother + unit\r\n",
      ),
      "the style of a file without imports": prepends(
        "import { unit } from '../t'\n",
        "export const a = 'x' + unit\n",
      ),
      "extensions where the file has them": rewrites(
        'import "../u.js";\nunit;',
        'import "../u.js";\nimport { unit } from "../t.js";\nunit;',
      ),
      "into a list": rewrites(
        'import { two } from "../t";\ntwo + unit + three;',
        'import { two, unit, three } from "../t";\ntwo + unit + three;',
      ),
      "into a list of lines": rewrites(
        'import {\n\ttwo, // why\n} from "../t";\ntwo + unit;',
        'import {\n\ttwo, // why\n\tunit,\n} from "../t";\ntwo + unit;',
      ),
      "beside an import type": rewrites(
        lines(
          'import type { Shape } from "../t"; // types',
          'import "../u";',
          "export const a: Shape = unit;",
        ),
        lines(
          'import type { Shape } from "../t"; // types',
          from.trim(),
          'import "../u";',
          "export const a: Shape = unit;",
        ),
      ),
      "a type into an import type": rewrites(
        'import type { Shape } from "../t";\nlet a: Shape | Size;',
        'import type { Shape, Size } from "../t";\nlet a: Shape | Size;',
      ),
      "code on the line of the last import": rewrites(
        'import "../u"; unit;',
        `import "../u";\n${from} unit;`,
      ),
      "below a shebang": under("#!/usr/bin/env node\n"),
      "below a prologue": under('// Why.\n"use client";\n\n'),
      "below a header and a reference": under('/*! Licence */\n/// <reference lib="es2022" />\n'),
      "below a comment that stands apart": under("// About this file.\n\n"),
      "above a doc comment": prepends(from, `/** About a. */\n${use}`),
      "above a comment that silences a line": prepends(from, `// @ts-expect-error\nlet b: 1 = 2;\n${use}`),
      "after a byte-order mark": rewrites(`\uFEFF${use}`, `\uFEFF${from}${use}`),
      "after astral text": under("// 𝒳 😀\n\n"),
    },
  );
});

describe("the form under nodenext and verbatimModuleSyntax", () => {
  const files = {
    "package.json": declaring(["legacy", "@types/node"]),
    ...installedPackage(
      "legacy",
      { "index.d.ts": "declare function legacy(): void;\nexport = legacy;" },
      { type: "commonjs" },
    ),
    "src/t/index.ts": "export const unit = 1;\nexport interface Shape {}\nexport class Kind {}",
    "src/old.cjs": "exports.ancient = 1;\n",
    "src/older.cjs": "function antique() {}\nmodule.exports = antique;\n",
    "src/m.mts": "export const modern = 1;",
  };
  const options = {
    module: "nodenext",
    verbatimModuleSyntax: true,
    allowJs: true,
    checkJs: true,
    types: ["node"],
  };
  testCases(
    { options, files, packages: ["@types/node"] },
    {
      "the extension, and no folder": prepends(
        'import { unit } from "../t/index.js";\n',
        "export const a = unit;\n",
      ),
      "the extension of an .mts": prepends(
        'import { modern } from "../m.mjs";\n',
        "export const a = modern;\n",
      ),
      "type for a type, and for a class used as one": prepends(
        'import type { Shape, Kind } from "../t/index.js";\n',
        "export let a: Shape | Kind;\n",
      ),
      "type inside a list of values": rewrites(
        'import { unit } from "../t/index.js";\nlet a: Shape = unit;',
        'import { unit, type Shape } from "../t/index.js";\nlet a: Shape = unit;',
      ),
      "a default import of an `export =`": prepends(
        'import legacy from "legacy";\n',
        "legacy();\nexport {};\n",
      ),
      "import = in CommonJS": prepends(
        'import legacy = require("legacy");\n',
        "export = legacy;\n",
        {},
        "a.cts",
      ),
      "a named export in CommonJS": prepends(
        'import oldModule = require("../old.cjs");\nimport ancient = oldModule.ancient;\n',
        "export = ancient;\n",
        {},
        "a.cts",
      ),
      "require in JavaScript": prepends(
        'const { ancient } = require("../old.cjs");\nconst antique = require("../older.cjs");\n',
        "exports.a = [ancient, antique];\n",
        {},
        "a.cjs",
      ),
      "import in JavaScript": prepends(
        'import { unit } from "../t/index.js";\n',
        "export const a = unit;\n",
        {},
        "a.js",
      ),
      "a property of one of Node's modules": prepends(
        'import { join, sep } from "node:path";\n',
        "export const a = join(sep);\n",
      ),
      "such a property in CommonJS": prepends(
        'import pathModule = require("node:path");\nconst basename = pathModule.basename;\n',
        'export = basename("a");\n',
        {},
        "a.cts",
      ),
      "such a property beside a function of the same name": {
        ...unfixed("dirname", { "own.ts": "export const dirname = 1;" }),
        left: ["a.ts:1 TS2552"],
        help: 'import { dirname } from "node:path";',
      },
      "no method that Node does not export": unfixed("prependOnceListener"),
      "a module of Node": prepends(
        'import { fileURLToPath } from "node:url";\n',
        "export const a = fileURLToPath;\n",
      ),
    },
  );
});

describe("the form under TypeScript 5's CommonJS without interop", () => {
  const files = {
    "package.json": declaring(["legacy"], { type: "commonjs" }),
    ...installedPackage(
      "legacy",
      { "index.d.ts": "declare function legacy(): void;\nexport = legacy;" },
      { type: "commonjs" },
    ),
  };
  testCases(
    { typescript: "5.9", options: { module: "commonjs" }, files },
    {
      "an `export =`": prepends('import legacy = require("legacy");\n', "export const a = legacy();\n"),
      "a named export": prepends('import { unit } from "./t";\n', "export const a = unit;\n", {
        "t.ts": "export const unit = 1;",
      }),
    },
  );
});

describe("directives", () => {
  const debug = (...code: string[]) => lines("// #if DEBUG", ...code, "// #endif");
  const profiles = { ...DEBUG_PROFILES, dev: { ...DEBUG_PROFILES.dev, lib: ["es2022", "webworker"] } };
  const files = {
    "package.json": declaring(["typefold"]),
    "src/debug.ts": `${debug("export const trace = () => 1, count = 1;")}export const always = 1;`,
  };
  const traced = debug('import { trace } from "../debug";');
  testCases(
    { profiles, files, options: { noUnusedLocals: true } },
    {
      "a name that exists under a directive": prepends(traced, `export {};\n${debug("trace();")}`),
      "two such names": prepends(
        debug('import { trace, count } from "../debug";'),
        `${debug("trace(), count;")}export {};\n`,
      ),
      "used under a flag": rewrites(
        'import { flag } from "typefold";\nif (flag("DEBUG")) trace();\n',
        `import { flag } from "typefold";\n${traced}if (flag("DEBUG")) trace();\n`,
      ),
      "used where it does not exist": {
        ...prepends(traced, "export const a = trace();\n"),
        left: ["a.ts:4 TS2304@prod"],
      },
      "beside an import that every build has": rewrites(
        `import { always } from "../debug";\nalways;\n${debug("trace();")}`,
        `import { always } from "../debug";\n${traced}always;\n${debug("trace();")}`,
      ),
      "into an #if that is there": rewrites(
        traced + debug("trace(), count;"),
        traced.replace("trace", "trace, count") + debug("trace(), count;"),
      ),
      "not into an #if, when every build needs it": prepends(
        'import { always } from "../debug";\n',
        `${traced}always;\n${debug("trace();")}`,
      ),
      "a name that only one build uses": prepends(
        lines("// #if !DEBUG", 'import { always } from "../debug";', "// #endif"),
        lines("export {};", "// #if DEBUG // why", "// #else", "always;", "// #endif"),
      ),
      "a name that every branch declares": prepends(
        'import { level } from "./x";\n',
        "export const a = level;\n",
        { "x.ts": debug("export const level = 1;", "// #else", "export const level = 2;") },
      ),
      "a name from a different file in each build": prepends(
        debug('import { impl } from "./x";') +
          lines("// #if !DEBUG", 'import { impl } from "./y";', "// #endif"),
        "export const a = impl;\n",
        {
          "x.ts": `${debug("export const impl = 1;")}export {};`,
          "y.ts": `${debug("// #else", "export const impl = 2;")}export {};`,
        },
      ),
      "not a name that the author declares under an #if": {
        files: { "a.ts": `${debug("const always = 2;")}export const a = always;\n` },
        left: ["a.ts:4 TS2304@prod"],
        help: "always is declared only under `#if DEBUG` (line 1). Put this use under that condition too",
      },
      "not a name that the author imports under an #if": {
        files: {
          "a.ts": `${debug("// #else", 'import { always } from "../debug";')}export const a = always;\n`,
        },
        left: ["a.ts:5 TS2304@dev"],
        help: "always is imported only under `#if !DEBUG` (line 2)",
      },
      "not a local name under an #if, nor one that no profile has": {
        files: {
          "a.ts": lines(
            "export function a() {",
            "// #if DEBUG && !DEBUG",
            "const always = 2;",
            "// #endif",
            "return always;",
            "}",
          ),
        },
        left: ["a.ts:5 TS2304"],
        help: "only under `#if DEBUG && !DEBUG` (line 2)",
      },
      "not another name of a module that the file imports under an #if": {
        files: {
          "a.ts": `${debug('import { shell } from "./x";', "shell;")}export const a = tray;\n`,
          "b.ts": 'import "./x";',
          "x.ts": "export const shell = 1, tray = 2;",
        },
        left: ["a.ts:5 TS2304"],
        help: 'This file imports "./x" only under `#if DEBUG` (line 1).',
      },
      "not a module that the project imports only under an #if": {
        files: {
          "a.ts": "export const a = dock;\n",
          "b.ts": `${debug('import "./x";')}export {};`,
          "x.ts": "export const dock = 1;",
        },
        left: ["a.ts:1 TS2304"],
        help: 'The project imports "./x" only under an #if',
      },
      "another build's global wants a guard": {
        files: { "a.ts": "export const a = importScripts;", "x.ts": "export const importScripts = 1;" },
        left: ["a.ts:1 TS2304@prod"],
      },
      "below the file's own #define": rewrites(
        lines("// #define LOUD DEBUG", "export {};", "// #if LOUD", "always;", "// #endif"),
        lines(
          "// #define LOUD DEBUG",
          "// #if LOUD",
          'import { always } from "../debug";',
          "// #endif",
          "export {};",
          "// #if LOUD",
          "always;",
          "// #endif",
        ),
      ),
    },
  );
});
