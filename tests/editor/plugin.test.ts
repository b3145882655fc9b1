import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { lines, tsconfig } from "../compiler/projects.ts";
import { declaring, installedPackage, STYLE_PACKAGES } from "../imports/packages.ts";
import { installed, link, repository, runCli, writeFiles } from "../support/project.ts";
import { PROFILES, startEditor, withPlugin, type Editor } from "./editor.ts";

const BRANCHES = lines(
  "// #if WEB",
  'export const kind = "web";',
  "// #else",
  "export const kind: string = 1;",
  "// #endif",
);

type Entry = { name: string; source: string; data: object };
const named = ({ entries }: { entries: Entry[] }, name: string) =>
  entries.filter((entry) => entry.name === name);
const sourcesOf = (list: { entries: Entry[] }, name: string) =>
  named(list, name)
    .map(({ source }) => source)
    .sort();

describe.each(["5.9", "6.0"] as const)("tsserver %s", (version) => {
  let editor: Editor;
  beforeAll(async () => void (editor = await startEditor(version)));
  afterAll(() => editor.server.stop());

  test("reports what check reports for the profile", async () => {
    const profiles = { ...PROFILES, node: { ...PROFILES.node, optionalGlobals: ["BigInt"] } };
    const app = await editor.project({
      ...STYLE_PACKAGES,
      "package.json": declaring(["typefold"]),
      "tsconfig.json": withPlugin({}, "node"),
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
    });
    const { diagnostics } = JSON.parse(
      runCli(app.dir, "check", "--profile", "node", "--format", "json").stdout,
    );
    const expected = ["4 TS2322", "6 undeclared-import", "8 TS2304", "8 unguarded-global"];
    expect(await app.errors("src/a.ts")).toEqual(expected);
    expect(
      diagnostics.map((each: { line: number; rule: string }) => `${each.line} ${each.rule}`).sort(),
    ).toEqual(expected);
    expect((await app.diagnostics("src/a.ts")).find(({ start }) => start.line === 6).category).toBe(
      "warning",
    );

    await app.replace("src/a.ts", "!WEB", "TYPO");
    expect(await app.errors("src/a.ts")).toEqual(["9 unknown-symbol"]);
    expect(app.log()).not.toContain("the plugin");
  });

  test("greys out inactive code, and serves active code", async () => {
    const app = await editor.project({
      "src/a.ts": `${BRANCHES.replace(": string = 1", " = ) not code")}kind.len`,
    });
    const hints = await app.ask("suggestionDiagnosticsSync", "src/a.ts");
    expect(hints.map((hint: never) => app.spanText("src/a.ts", hint))).toEqual([
      "export const kind = ) not code;",
    ]);
    expect(hints[0].reportsUnnecessary).toBe(true);
    expect(named(await app.complete("src/a.ts", "kind.len"), "length")).toHaveLength(1);
    expect(await app.complete("src/a.ts", "not co")).toBeUndefined();
    await app.replace("src/a.ts", "len", "length");
    expect(await app.errors("src/a.ts")).toEqual([]);
    expect((await app.ask("quickinfo", "src/a.ts", app.after("src/a.ts", "\nki"))).displayString).toBe(
      'const kind: "web"',
    );
    await app.replace("src/a.ts", "WEB", "!WEB");
    expect((await app.errors("src/a.ts"))[0]).toMatch(/^4 TS/);
  });

  test("keeps an excluded file's globals out, and still serves that file", async () => {
    const app = await editor.project({
      "src/server/main.ts": lines(
        "declare global { var secret: number }",
        "// #if !WEB",
        "export const port = 80;",
        "// #endif",
      ),
      "src/a.ts": "export const leaked = secret;",
    });
    expect(
      (await app.ask("quickinfo", "src/server/main.ts", app.after("src/server/main.ts", "const po")))
        .displayString,
    ).toBe("const port: 80");
    expect(await app.errors("src/server/main.ts")).toEqual([]);
    expect(await app.errors("src/a.ts")).toEqual(["1 TS2304"]);
    expect(app.log()).not.toContain("the plugin");
  });

  test("formats around inactive code", async () => {
    const inactive = lines("  // #if !WEB", "     keep(  this  ,", "", "\tas is )   ", "  // #endif");
    const inline = "const b = [/* #if WEB */ 1 /* #else */   2   /* #endif */];\n";
    const app = await editor.project({
      "src/a.ts": `export function f( ) {\n${inactive}return   1\n}\n${inline}`,
    });
    const textChanges = await app.ask("format", "src/a.ts", {
      line: 1,
      offset: 1,
      endLine: 10,
      endOffset: 1,
    });
    await app.apply([{ fileName: "src/a.ts", textChanges }]);
    expect(app.text("src/a.ts")).toBe(`export function f() {\n${inactive}    return 1\n}\n${inline}`);
  });

  test("organizes imports without dropping or moving what other builds need", async () => {
    const rest = lines("// #if !WEB", 'import { c } from "./lib";', "b, c;", "// #endif", "a;");
    const app = await editor.project({
      "src/lib.ts": "export const a = 1, b = 2, c = 3, d = 4;",
      "src/needed.ts": `import { b, a } from "./lib";\n${rest}`,
      "src/unused.ts": `import { d, a } from "./lib";\n${rest}`,
      "src/inline.ts": 'import { d, /* #if !WEB */ c, /* #endif */ a } from "./lib";\na, d;\n',
    });
    const inline = app.text("src/inline.ts");
    for (const name of ["src/needed.ts", "src/unused.ts", "src/inline.ts"])
      await app.apply(
        await editor.server.request("organizeImports", {
          scope: { type: "file", args: { file: await app.open(name) } },
        }),
      );
    expect(app.text("src/needed.ts")).toBe(`import { a, b } from "./lib";\n${rest}`);
    expect(app.text("src/unused.ts")).toBe(`import { a } from "./lib";\n${rest}`);
    expect(app.text("src/inline.ts")).toBe(inline);
    const hints = await app.ask("suggestionDiagnosticsSync", "src/needed.ts");
    expect(hints.filter(({ code }: { code: number }) => code === 6133)).toEqual([]);
    const start = { line: 1, offset: 13 };
    expect(
      await app.fixesFor("src/needed.ts", { start, end: { ...start, offset: 14 }, code: 6133, newText: "" }),
    ).toEqual([]);
  });

  test("refuses a refactoring that would drop inactive code", async () => {
    const app = await editor.project({
      "src/a.ts": lines(
        "export function f() {",
        "  f();",
        "  // #if !WEB",
        "  f();",
        "  // #endif",
        "  f();",
        "}",
      ),
    });
    const extract = (endLine: number) =>
      app.ask("getEditsForRefactor", "src/a.ts", {
        startLine: 2,
        startOffset: 3,
        endLine,
        endOffset: 7,
        refactor: "Extract Symbol",
        action: "function_scope_0",
      });
    expect((await extract(6)).edits).toEqual([]);
    expect((await extract(2)).edits).toHaveLength(1);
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
    const app = await editor.project(files);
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
    const app = await editor.project({ "src/old.ts": "export const a = 1;", "src/a.ts": text });
    await app.open("src/a.ts");
    const [oldFilePath, newFilePath] = ["old", "new"].map((name) => path.join(app.dir, `src/${name}.ts`));
    await app.apply(await editor.server.request("getEditsForFileRename", { oldFilePath, newFilePath }));
    expect(app.text("src/a.ts")).toBe(text.replace("old", "new"));
  });

  test("offers each rule's fix", async () => {
    const app = await editor.project({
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
    const supported = await editor.server.request("getSupportedCodeFixes", undefined);
    for (const [name, line] of Object.entries(expected)) {
      const [diagnostic] = await app.diagnostics(name);
      expect(supported).toContain(String(diagnostic.code));
      await app.apply((await app.fixesFor(name, diagnostic))[0].changes);
      expect(app.text(name)).toContain(line);
      expect(await app.errors(name)).toEqual([]);
    }
    const choices = await app.fixesFor("src/several.ts", (await app.diagnostics("src/several.ts"))[0]);
    expect(
      choices
        .filter(({ fixName }: { fixName: string }) => fixName === "import")
        .map(({ description }: { description: string }) => description),
    ).toEqual(['Add import { twice } from "./base"', 'Add import { twice } from "./other"']);
    const scope = { type: "file", args: { file: await app.open("src/all.ts") } };
    await app.apply(
      (await editor.server.request("getCombinedCodeFix", { scope, fixId: "fixMissingImport" })).changes,
    );
    expect(await app.errors("src/all.ts")).toEqual([]);
    expect(app.log()).not.toContain("the plugin");
  });

  test("completes with the best specifier, also for aliased and wildcard exports", async () => {
    const app = await editor.project({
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
      "tsconfig.json": withPlugin({
        jsx: "preserve",
        paths: { "theme/*": ["./node_modules/big/web/theme/*"] },
      }),
      "src/all.ts": lines(
        'import "style-kit";',
        'export * from "./deep/down/base";',
        'export * from "./box";',
      ),
      "src/deep/down/base.ts": lines(
        "/** Its docs. */",
        "export class cssBase {}",
        "// #if WEB",
        "export const cssWeb = 1;",
        "// #endif",
      ),
      "src/box.ts": "export const a = [cs, sec];\nlet t: cssS",
    });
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
    expect((await accept("cssBase")).documentation).toMatchObject([{ text: "Its docs." }]);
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
    expect(app.log()).not.toContain("the plugin");
  });

  test("keeps shorthand properties and partial lists working", async () => {
    const many = Array.from({ length: 120 }, (_, at) => [
      `src/parts/m${at}.ts`,
      `export const item${at} = 1;`,
    ]);
    const app = await editor.project({
      ...Object.fromEntries(many),
      // Only where it ignores `exports` does the compiler leave specifiers for later.
      "tsconfig.json": withPlugin({
        module: "esnext",
        moduleResolution: "node10",
        ignoreDeprecations: version === "6.0" ? "6.0" : undefined,
        paths: { "~/*": ["./src/*"] },
      }),
      "src/a.ts": "export const o = { it };",
    });
    const items = ({ entries }: { entries: Entry[] }) => entries.filter(({ name }) => /^item\d+$/.test(name));
    const first = await app.complete("src/a.ts", "{ it");
    expect(first.isIncomplete).toBe(true);
    expect(
      items(first)
        .map(({ source }) => source)
        .sort(),
    ).toEqual(many.map((_, at) => `~/parts/m${at}`).sort());
    await app.replace("src/a.ts", "it", "item11");
    const next = await app.complete("src/a.ts", "{ item11", { triggerKind: 3 });
    expect(next.flags & 4).toBe(4);
    expect(sourcesOf(next, "item119")).toEqual(["~/parts/m119"]);
    await app.accept("src/a.ts", "{ item11", named(next, "item11")[0]!);
    expect(app.text("src/a.ts")).toBe('import { item11 } from "~/parts/m11";\nexport const o = { item11 };');
    expect(app.log()).not.toContain("the plugin");
  });

  test("offers one entry for a name that a real package exports in several ways", async () => {
    const app = await editor.project({
      "package.json": declaring(["date-fns"]),
      "src/a.ts": "export const d = addDa",
    });
    link(path.join(app.dir, "node_modules/date-fns"), installed("date-fns"));
    const sources = async () => sourcesOf(await app.complete("src/a.ts", "addDa"), "addDays");
    await expect.poll(sources, { timeout: 60_000 }).toEqual(["date-fns", "date-fns/fp"]);
  });

  test("follows the configuration, steps aside when it is broken, and can be taken out", async () => {
    const config = (web: string) =>
      `import { lib } from "./lib.ts";\nexport default { profiles: { browser: { define: { WEB: ${web} }, lib, exclude: ["src/server"] }, other: { define: { WEB: false } } } };`;
    const app = await editor.project({
      "src/a.ts": `${BRANCHES}[].at(0);`,
      "src/server/main.ts": "export const port = 80;",
    });
    expect(await app.errors("src/a.ts")).toEqual([]);

    // The editor is told to ask again, without having asked for anything.
    const told = editor.server.event("projectsUpdatedInBackground");
    fs.rmSync(path.join(app.dir, "typefold.config.json"));
    writeFiles(app.dir, {
      "typefold.config.ts": config("false"),
      "lib.ts": 'export const lib = ["es2022"];',
    });
    await told;
    expect(await app.errors("src/a.ts")).toEqual(["4 TS2322"]);
    writeFiles(app.dir, { "lib.ts": 'export const lib = ["es2020"]; ' });
    expect(await app.errors("src/a.ts")).toEqual(["4 TS2322", "6 TS2550"]);

    const unfolded = ["2 TS2451", "4 TS2322", "4 TS2451"];
    writeFiles(app.dir, { "typefold.config.ts": config("(") });
    expect(await app.errors("src/a.ts")).toEqual(unfolded);
    expect(app.log()).toMatch(/the plugin is off .*typefold\.config\.ts:2:/);
    writeFiles(app.dir, { "typefold.config.ts": config("true"), "lib.ts": 'export const lib = ["es2022"];' });
    expect(await app.errors("src/a.ts")).toEqual([]);
    expect((await app.ask("projectInfo", "src/server/main.ts")).configFileName).toBe(
      path.join(app.dir, "tsconfig.json"),
    );

    const errors = () => app.errors("src/a.ts");
    writeFiles(app.dir, { "tsconfig.json": withPlugin({}, "other") });
    await expect.poll(errors, { timeout: 30_000 }).toEqual(["4 TS2322"]);
    writeFiles(app.dir, { "tsconfig.json": tsconfig() });
    await expect.poll(errors, { timeout: 30_000 }).toEqual(unfolded);
  });

  test("names an unknown profile in the log", async () => {
    const app = await editor.project({ "tsconfig.json": withPlugin({}, "browsr"), "src/a.ts": BRANCHES });
    expect(await app.errors("src/a.ts")).toContain("2 TS2451");
    expect(app.log()).toContain('Unknown profile "browsr". Did you mean "browser"?');
  });

  test("leaves a request that fails to TypeScript, and goes on afterwards", async () => {
    const app = await editor.project({ "src/a.ts": BRANCHES });
    const scope = { type: "file", args: { file: await app.open("src/a.ts") } };
    await expect(editor.server.request("getCombinedCodeFix", { scope, fixId: "none" })).rejects.toThrow(
      "getAllCodeActions",
    );
    expect(app.log()).toContain("the plugin left getCombinedCodeFix to TypeScript");
    expect(await app.errors("src/a.ts")).toEqual([]);
  });

  test("never runs precompile code", async () => {
    const app = await editor.project({
      "package.json": declaring(["typefold"]),
      "src/a.ts": lines(
        'import { precompile } from "typefold";',
        "declare const process: { exit(code: number): number };",
        "export const value = precompile(() => process.exit(1));",
      ),
    });
    expect(await app.errors("src/a.ts")).toEqual([]);
    expect(
      (await app.ask("quickinfo", "src/a.ts", app.after("src/a.ts", "const val"))).displayString,
    ).toContain("number");
  });

  test("the example in the docs works", async () => {
    const page = fs.readFileSync(path.join(repository, "docs/editor.md"), "utf8");
    const [settings, config, source] = [...page.matchAll(/```(?:json|ts)\n([^]*?)```/g)].map(
      ([, code]) => code!,
    );
    const files = { "tsconfig.json": settings!, "typefold.config.ts": config!, "src/a.ts": source! };
    const app = await editor.project(files);
    fs.rmSync(path.join(app.dir, "typefold.config.json"));
    expect(await app.errors("src/a.ts")).toEqual([]);
    expect(await app.ask("suggestionDiagnosticsSync", "src/a.ts")).toMatchObject([
      { reportsUnnecessary: true },
    ]);
  });
});
