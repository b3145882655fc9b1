// The tests that the tsserver plugin and the language server must both pass.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import type { Diagnostic } from "../../dist/src/source/diagnostic.js";
import { lines } from "../compiler/projects.ts";
import { declaring, installedPackage, STYLE_PACKAGES } from "../imports/packages.ts";
import { installed, link, repository, runCli } from "../support/project.ts";
import { PROFILES, type Completion, type ProjectChoice, type TestEditor } from "./editor.ts";

export const BRANCHES = lines(
  "// #if WEB",
  'export const kind = "web";',
  "// #else",
  "export const kind: string = 1;",
  "// #endif",
);

const named = (list: Completion[], name: string) => list.filter((entry) => entry.name === name);
const sourcesOf = (list: Completion[], name: string) =>
  named(list, name)
    .map(({ source }) => source)
    .sort();

export function testFeatures(
  project: (files: Record<string, string>, choice?: ProjectChoice) => Promise<TestEditor>,
) {
  test("reports what check reports for the profile", async () => {
    const profiles = { ...PROFILES, node: { ...PROFILES.node, optionalGlobals: ["BigInt"] } };
    const app = await project(
      {
        ...STYLE_PACKAGES,
        "package.json": declaring(["typefold"]),
        "typefold.config.json": JSON.stringify({ profiles, rules: { "undeclared-import": "warning" } }),
        "src/a.ts":
          BRANCHES +
          lines(
            'import { css } from "css-core";',
            'if (typeof self !== "undefined") self.close();',
            "location.href, css, BigInt(1);",
            "// #if !WEB",
            "// #endif",
          ),
      },
      { profile: "node" },
    );
    const { diagnostics } = JSON.parse(
      runCli(app.dir, "check", "--profile", "node", "--format", "json").stdout,
    );
    const expected = ["4 TS2322", "6 undeclared-import", "8 TS2304", "8 unguarded-global"];
    expect(await app.errors("src/a.ts")).toEqual(expected);
    expect(
      diagnostics.map((each: { line: number; rule: string }) => `${each.line} ${each.rule}`).sort(),
    ).toEqual(expected);
    expect((await app.diagnostics("src/a.ts")).find(({ line }) => line === 6)?.severity).toBe("warning");

    await app.replace("src/a.ts", "!WEB", "TYPO");
    expect(await app.errors("src/a.ts")).toEqual(["9 unknown-symbol"]);
    expect(app.problems()).toBe("");
  });

  test("agrees with check on entries, conditions, guards, build-time code and type assertions", async () => {
    const profiles = {
      web: { entry: ["src/main.ts"], conditions: ["browser"], lib: ["es2022", "webworker"], types: [] },
      server: { entry: ["src/server.ts"], lib: ["es2022"], types: ["node"] },
    };
    const sources = {
      "src/main.ts": lines(
        'import { side } from "sided";',
        'import type { Reply } from "./server";',
        'import { text } from "./data";',
        'import "./shared";',
        'import "./types";',
        'export const all: [Reply?, "node"?, number?] = [undefined, side,',
        "  text];",
      ),
      "src/server.ts": lines('import "./shared";', "export type Reply = string;", "process.exit(missing);"),
      "src/data.ts": lines(
        'import { precompile } from "typefold";',
        'import { read } from "./helper";',
        "export const text = precompile(() => read() + process.version);",
        "export const wrong = precompile(() => self.name);",
        "process.exit();",
      ),
      "src/helper.ts": lines(
        'import fs from "node:fs";',
        'export const read = () => fs.readFileSync("a", "utf8");',
        'fs.readFile("a");',
      ),
      "src/shared.ts": lines(
        'if (typeof process !== "undefined") process.cwd();',
        "export let timer: NodeJS.Timeout;",
        "// @ts-expect-error Only the server lacks it.",
        "importScripts();",
        "Buffer.alloc(1);",
        'export const count: number = "one";',
      ),
      "src/types.ts": lines(
        'import { expectTypeOf } from "typefold/test";',
        "expectTypeOf<{ a: 1 } & { b: 2 }>().toEqualTypeOf<{ a: 1; b: 2 }>();",
        "expectTypeOf<{ a: 1 }>().toEqualTypeOf<{ a: 2 }>();",
      ),
    };
    const exports = { browser: "./browser.d.ts", default: "./node.d.ts" };
    const sides = {
      "browser.d.ts": 'export const side: "browser";',
      "node.d.ts": 'export const side: "node";',
    };
    const app = await project(
      {
        ...sources,
        ...installedPackage("sided", sides, { exports }),
        "package.json": declaring(["typefold", "sided", "@types/node"]),
        "typefold.config.json": JSON.stringify({ profiles }),
      },
      { profile: "web", compilerOptions: { skipLibCheck: true } },
    );
    link(app.pathOf("node_modules/@types/node"), installed("@types/node"));
    const shown = [];
    for (const name of Object.keys(sources))
      shown.push(...(await app.errors(name)).map((error) => `${name}:${error}`));
    const { diagnostics } = JSON.parse(
      runCli(app.dir, "check", "--profile", "web", "--format", "json").stdout,
    );
    const reported = diagnostics.map((each: Diagnostic) => `${each.file}:${each.line} ${each.rule}`);
    expect(shown.toSorted()).toEqual(reported.sort());
    expect(shown.map((error) => error.replace(/ TS\d+/, ""))).toEqual([
      "src/main.ts:6",
      "src/main.ts:7",
      "src/data.ts:4",
      "src/data.ts:5",
      "src/helper.ts:3",
      "src/shared.ts:5",
      "src/shared.ts:6",
      "src/types.ts:3 type-assertion",
    ]);

    await app.replace("src/data.ts", "self.name", "process.pid");
    expect(await app.errors("src/data.ts")).toEqual([expect.stringMatching(/^5 /)]);
    expect(await app.hover("src/server.ts", "process.ex")).toContain("never");
    expect(app.problems()).toBe("");
  });

  test("greys out inactive code, and serves active code", async () => {
    const app = await project({
      "src/a.ts": `${BRANCHES.replace(": string = 1", " = ) not code")}kind.len`,
    });
    const faded = (await app.diagnostics("src/a.ts")).filter(({ isFaded }) => isFaded);
    expect(faded).toMatchObject([{ severity: "hint", marked: "export const kind = ) not code;" }]);
    expect(named(await app.complete("src/a.ts", "kind.len"), "length")).toHaveLength(1);
    expect(await app.complete("src/a.ts", "not co")).toEqual([]);
    await app.replace("src/a.ts", "len", "length");
    expect(await app.errors("src/a.ts")).toEqual([]);
    expect(await app.hover("src/a.ts", "\nki")).toBe('const kind: "web"');
    await app.replace("src/a.ts", "WEB", "!WEB");
    expect((await app.errors("src/a.ts"))[0]).toMatch(/^4 TS/);
  });

  test("keeps an excluded file's globals out, and still serves that file", async () => {
    const app = await project({
      "src/server/main.ts": lines(
        "declare global { var secret: number }",
        "// #if !WEB",
        "export const port = 80;",
        "// #endif",
      ),
      "src/a.ts": "export const leaked = secret;",
    });
    expect(await app.hover("src/server/main.ts", "const po")).toBe("const port: 80");
    expect(await app.errors("src/server/main.ts")).toEqual([]);
    expect(await app.errors("src/a.ts")).toEqual(["1 TS2304"]);
    expect(app.problems()).toBe("");
  });

  test("formats around inactive code", async () => {
    const inactive = lines("  // #if !WEB", "     keep(  this  ,", "", "\tas is )   ", "  // #endif");
    const inline = "const b = [/* #if WEB */ 1 /* #else */   2   /* #endif */];\n";
    const app = await project({
      "src/a.ts": `export function f( ) {\n${inactive}return   1\n}\n${inline}`,
    });
    await app.format("src/a.ts");
    expect(app.text("src/a.ts")).toBe(`export function f() {\n${inactive}    return 1\n}\n${inline}`);
  });

  test("organizes imports without dropping or moving what other builds need", async () => {
    const rest = lines("// #if !WEB", 'import { c } from "./lib";', "b, c;", "// #endif", "a;");
    const app = await project({
      "src/lib.ts": "export const a = 1, b = 2, c = 3, d = 4;",
      "src/needed.ts": `import { b, a } from "./lib";\n${rest}`,
      "src/unused.ts": `import { d, a } from "./lib";\n${rest}`,
      "src/inline.ts": 'import { d, /* #if !WEB */ c, /* #endif */ a } from "./lib";\na, d;\n',
    });
    const inline = app.text("src/inline.ts");
    for (const name of ["src/needed.ts", "src/unused.ts", "src/inline.ts"]) await app.organizeImports(name);
    expect(app.text("src/needed.ts")).toBe(`import { a, b } from "./lib";\n${rest}`);
    expect(app.text("src/unused.ts")).toBe(`import { a } from "./lib";\n${rest}`);
    expect(app.text("src/inline.ts")).toBe(inline);
    expect((await app.diagnostics("src/needed.ts")).map(({ rule }) => rule)).not.toContain("TS6133");
  });

  test("keeps an import that inactive code needs, whatever its name", async () => {
    const needing = (code: string, ...active: string[]) =>
      lines(...active, "// #if !WEB", code, "// #endif", "export const end = 1;");
    const files = {
      "src/from.ts": needing("from;", 'import { a, from } from "./lib";', "a;"),
      "src/type.ts": needing("type;", 'import { type } from "./lib";'),
      "src/alias.ts": needing("a;", 'import { a as z } from "./lib";', 'import { a } from "./more";', "z;"),
      "src/comment.ts": needing("b;", 'import { a } from "./lib"; // b', 'import { b } from "./more";', "a;"),
      "src/tag.tsx": needing("<p />;", 'import { React } from "./lib";'),
    };
    const unneeded = needing('import type { b as c } from "./more";', 'import type { a as z } from "./lib";');
    const lib = "export const a = 1, b = 2, from = 3, type = 4, React = {};";
    const app = await project(
      { ...files, "src/unneeded.ts": unneeded, "src/lib.ts": lib, "src/more.ts": lib },
      { compilerOptions: { jsx: "react" } },
    );
    for (const [name, text] of Object.entries(files)) {
      await app.organizeImports(name);
      expect(app.text(name)).toBe(text);
    }
    await app.organizeImports("src/unneeded.ts");
    expect(app.text("src/unneeded.ts")).not.toContain("./lib");
  });

  test("leaves imports alone while the #endif is missing, and in a file that no profile has", async () => {
    const branches = lines(
      "// #if WEB",
      'import { a } from "../one";',
      "// #else",
      'import { a } from "../two";',
    );
    const files = {
      "src/own/open.ts": `${branches}a;\n`,
      "src/out/closed.ts": `${branches}// #endif\na;\n`,
    };
    const app = await project({
      ...files,
      "typefold.config.json": JSON.stringify({
        profiles: { browser: { define: { WEB: true }, exclude: ["src/out"] } },
      }),
      "src/one.ts": "export const a = 1;",
      "src/two.ts": "export const a = 2;",
    });
    for (const [name, text] of Object.entries(files)) {
      await app.organizeImports(name);
      expect(app.text(name)).toBe(text);
    }
  });

  test("renames in every profile's code, and only the same thing", async () => {
    const files = {
      "src/kind.ts": BRANCHES,
      "src/a.ts": lines(
        'import { kind } from "./kind";',
        "export const all = { kind };",
        "// #if !WEB",
        "kind.trim(), ((kind: number) => kind)(1), 'kind';",
        "// #endif",
        "// #if false",
        "kind.at(0);",
        "// #endif",
      ),
      "src/server/main.ts": lines('import { kind } from "../kind";', "kind.trim();"),
    };
    const app = await project(files);
    await app.rename("src/kind.ts", "WEB\nexport const ki", "sort");
    expect(app.text("src/kind.ts")).toBe(BRANCHES.replaceAll("kind", "sort"));
    expect(app.text("src/a.ts")).toBe(
      files["src/a.ts"]
        .replace("{ kind }", "{ sort }")
        .replace("{ kind }", "{ kind: sort }")
        .replaceAll("\nkind.", "\nsort."),
    );
    expect(app.text("src/server/main.ts")).toBe(lines('import { sort } from "../kind";', "sort.trim();"));
  });

  test("updates inactive imports when a file is renamed", async () => {
    const text = lines("// #if !WEB", 'import { a } from "./old";', "// #endif", "export {};");
    const app = await project({ "src/old.ts": "export const a = 1;", "src/a.ts": text });
    await app.open("src/a.ts");
    await app.renameFile("src/old.ts", "src/new.ts");
    expect(app.text("src/a.ts")).toBe(text.replace("old", "new"));
  });

  test("offers each rule's fix", async () => {
    const app = await project({
      ...STYLE_PACKAGES,
      "package.json": declaring(["style-kit"]),
      "src/index.ts": lines('export * from "./base";', 'export * from "./box";'),
      "src/base.ts": "export class Base {}\nexport type R<A = 1> = [A];\nexport const twice = 1;",
      "src/box.ts": lines('import { Base } from ".";', "export class Box extends Base {}"),
      "src/other.ts": "export const twice = 2;",
      "src/undeclared.ts": 'export { css } from "css-core";\n',
      "src/missing.ts": "export const a = frames;\n",
      "src/clash.ts": lines(
        'import * as R from "./base";',
        'import type { R } from "./base";',
        "export let r: R;",
      ),
      "src/mixed.cts": lines("export type T = 1;", "function f() {}", "export = f;"),
      "src/several.ts": "export const b = twice;",
      "src/all.ts": "export const c = [frames, styled, Base];\n",
    });
    const expected = {
      "src/box.ts": 'import { Base } from "./base";',
      "src/undeclared.ts": 'export { css } from "style-kit";',
      "src/missing.ts": 'import { frames } from "style-kit";',
      "src/clash.ts": "type R<A = 1> = R.R<A>;",
      "src/mixed.cts": "declare namespace f {",
    };
    for (const [name, line] of Object.entries(expected)) {
      const [diagnostic] = await app.diagnostics(name);
      await app.apply((await app.fixes(name, diagnostic!))[0]!.edits);
      expect(app.text(name)).toContain(line);
      expect(await app.errors(name)).toEqual([]);
    }
    const choices = await app.fixes("src/several.ts", (await app.diagnostics("src/several.ts"))[0]!);
    expect(choices.map(({ title }) => title).filter((title) => title.includes("import"))).toEqual([
      'Add import { twice } from "./base"',
      'Add import { twice } from "./other"',
    ]);
    await app.addAllImports("src/all.ts");
    expect(await app.errors("src/all.ts")).toEqual([]);
    expect(app.problems()).toBe("");
  });

  test("completes with the best specifier, also for aliased and wildcard exports", async () => {
    const app = await project(
      {
        ...STYLE_PACKAGES,
        ...installedPackage(
          "@this/ui",
          { "src/button/index.tsx": "export const cssButton = 1;" },
          { exports: { "./*": "./src/*/index.tsx" } },
        ),
        ...installedPackage("big", {
          "web/theme/Image.d.ts": "export declare const cssImage: 1;\nexport interface cssShape {}",
        }),
        "package.json": declaring(["style-kit", "@this/ui", "big"]),
        "src/all.ts": lines(
          'import "style-kit";',
          'export * from "./deep/down/base";',
          'export * from "./box";',
        ),
        "src/deep/down/base.ts": lines(
          "export class cssBase {}",
          "// #if WEB",
          "export const cssWeb = 1;",
          "// #endif",
        ),
        "src/box.ts": "export const a = [cs, sec];\nlet t: cssS",
      },
      { compilerOptions: { jsx: "preserve", paths: { "theme/*": ["./node_modules/big/web/theme/*"] } } },
    );
    const list = await app.complete("src/box.ts", "[cs");
    const sources = ["css", "cssButton", "cssImage", "cssBase", "cssShape"].map((name) =>
      sourcesOf(list, name),
    );
    expect(sources).toEqual([["style-kit"], ["@this/ui/button"], ["theme/Image"], ["./deep/down/base"], []]);
    expect(sourcesOf(await app.complete("src/box.ts", "sec"), "secret")).toEqual([]);
    expect(sourcesOf(await app.complete("src/box.ts", "cssS"), "cssShape")).toEqual(["theme/Image"]);

    // The file does not parse while it is being typed.
    await app.replace("src/box.ts", ", sec];\nlet t: cssS", "");
    const accept = async (name: string) =>
      app.accept("src/box.ts", "[cs", named(await app.complete("src/box.ts", "[cs"), name)[0]!);
    await accept("cssBase");
    await accept("cssImage");
    await accept("cssWeb");
    expect(app.text("src/box.ts")).toBe(
      lines(
        'import { cssBase } from "./deep/down/base";',
        'import { cssImage } from "theme/Image";',
        "// #if WEB",
        'import { cssWeb } from "./deep/down/base";',
        "// #endif",
      ) + "export const a = [cs",
    );
    await app.replace("src/deep/down/base.ts", "class cssBase", "class cssLater");
    expect(sourcesOf(await app.complete("src/box.ts", "[cs"), "cssLater")).toEqual(["./deep/down/base"]);
    expect(app.problems()).toBe("");
  });

  test("offers one entry for a name that a real package exports in several ways", async () => {
    const app = await project({
      "package.json": declaring(["date-fns"]),
      "src/a.ts": "export const d = addDa",
    });
    link(path.join(app.dir, "node_modules/date-fns"), installed("date-fns"));
    const sources = async () => sourcesOf(await app.complete("src/a.ts", "addDa"), "addDays");
    await expect.poll(sources, { timeout: 60_000 }).toEqual(["date-fns", "date-fns/fp"]);
  });

  test("never runs precompile code", async () => {
    const app = await project({
      "package.json": declaring(["typefold"]),
      "src/a.ts": lines(
        'import { precompile } from "typefold";',
        "declare const process: { exit(code: number): number };",
        "export const value = precompile(() => process.exit(1));",
      ),
    });
    expect(await app.errors("src/a.ts")).toEqual([]);
    expect(await app.hover("src/a.ts", "const val")).toContain("number");
  });

  test("names an unknown profile, and shows plain TypeScript", async () => {
    const app = await project({ "src/a.ts": BRANCHES }, { profile: "browsr" });
    expect(await app.errors("src/a.ts")).toContain("2 TS2451");
    expect(app.problems()).toContain('Unknown profile "browsr". Did you mean "browser"?');
  });

  test("the example in the docs works", async () => {
    const page = fs.readFileSync(path.join(repository, "docs/editor.md"), "utf8");
    const block = (language: string, word: string) =>
      [...page.matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, "g"))].find(([, code]) =>
        code!.includes(word),
      )![1]!;
    const app = await project({
      "tsconfig.json": block("json", "typefold/editor"),
      "typefold.config.ts": block("ts", "profiles"),
      "src/a.ts": block("ts", "#if"),
    });
    fs.rmSync(path.join(app.dir, "typefold.config.json"));
    expect(await app.diagnostics("src/a.ts")).toMatchObject([{ severity: "hint", isFaded: true }]);
  });

  test("offers an import from a file that the profile's entry does not reach yet, and follows it", async () => {
    const app = await project({
      "typefold.config.json": JSON.stringify({
        profiles: { browser: { entry: ["src/a.ts"], define: { WEB: false } } },
      }),
      "src/kind.ts": BRANCHES,
      "src/a.ts": "export const a = kind",
    });
    expect(await app.errors("src/kind.ts")).toEqual([]);
    await app.accept("src/a.ts", "kind", named(await app.complete("src/a.ts", "kind"), "kind")[0]!);
    expect(await app.errors("src/a.ts")).toEqual([]);
    expect(await app.errors("src/kind.ts")).toEqual(["4 TS2322"]);
  });

  test("folds a file that an edit brings into the program, in whatever way", async () => {
    const statement = 'import { kind } from "./kind";\n';
    const use = 'export const web: "web" = kind;\n';
    const app = await project({
      "typefold.config.json": JSON.stringify({
        profiles: { browser: { entry: ["src/a.ts"], define: { WEB: true } } },
      }),
      "src/kind.ts": lines(
        "// #if !WEB",
        'export const kind = "node";',
        "// #else",
        'export const kind = "web";',
        "// #endif",
      ),
      "src/a.ts": use,
    });
    for (const [without, within] of [
      ["", 'const { kind } = await import(/* A note. */ "./kind");\n'],
      ["", 'declare const kind: typeof import("./kind").kind;\n'],
      [`/*\n${statement}*/\n`, statement],
      [`// #if !WEB\n${statement}// #endif\n`, `// #if !WEB\n// #endif\n${statement}`],
    ]) {
      await app.replace("src/a.ts", app.text("src/a.ts"), without + use);
      expect(await app.errors("src/a.ts")).toEqual([expect.stringContaining("TS2304")]);
      await app.replace("src/a.ts", app.text("src/a.ts"), within + use);
      expect(await app.errors("src/a.ts")).toEqual([]);
    }
  });

  test("folds a file that is not open", async () => {
    const app = await project({
      "src/kind.ts": BRANCHES,
      "src/a.ts": lines('import { kind } from "./kind";', 'export const web: "web" = kind;'),
    });
    expect(await app.errors("src/a.ts")).toEqual([]);
    await app.replace("src/kind.ts", "#if WEB", "#if !WEB");
    expect(await app.errors("src/a.ts")).toEqual(["2 TS2322"]);
  });

  test("shows a symbol's value in each profile, and completes symbols", async () => {
    const app = await project({
      "package.json": declaring(["typefold"]),
      "src/a.ts": lines(
        'import { flag as on } from "typefold";',
        "// #if !WEB",
        "// #define LOCAL 2",
        "// #endif",
        '// #if defined(LOCAL) && "WEB"',
        "// #endif",
        'export const a = on("WEB"), b = String("WEB"), c = "// #if WEB";',
      ),
    });
    const values = "WEB\nbrowser: true\nnode: false";
    expect(await app.hover("src/a.ts", "!WE")).toBe(values);
    expect(await app.hover("src/a.ts", 'on("WE')).toBe(values);
    expect(await app.hover("src/a.ts", "(LOC")).toBe("LOCAL\nbrowser: not defined\nnode: 2");
    for (const word of ['&& "WE', 'String("WE', '"// #if WE', "#if defin"])
      expect((await app.hover("src/a.ts", word)) ?? "").not.toContain("browser");
    for (const word of ["(LOC", 'on("'])
      expect((await app.complete("src/a.ts", word)).map(({ name }) => name)).toEqual([
        "FEATURES",
        "WEB",
        "LOCAL",
      ]);
  });
}
