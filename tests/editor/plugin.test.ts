import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { lines, tsconfig } from "../compiler/projects.ts";
import { writeFiles } from "../support/project.ts";
import { withPlugin } from "./editor.ts";
import { BRANCHES, testFeatures } from "./features.ts";
import { startTsserverEditor } from "./tsserver-editor.ts";

type Entry = { name: string; source: string };
const named = ({ entries }: { entries: Entry[] }, name: string) =>
  entries.filter((entry) => entry.name === name);

describe.each(["5.9", "6.0"] as const)("tsserver %s", (version) => {
  let editor: Awaited<ReturnType<typeof startTsserverEditor>>;
  beforeAll(async () => void (editor = await startTsserverEditor(version)));
  afterAll(() => editor.server.stop());

  testFeatures((...project) => editor.project(...project));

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
    const complete = (word: string, rest = {}) =>
      app.ask("completionInfo", "src/a.ts", { ...app.after("src/a.ts", word), ...rest });
    const first = await complete("{ it");
    expect(first.isIncomplete).toBe(true);
    expect(
      items(first)
        .map(({ source }) => source)
        .sort(),
    ).toEqual(many.map((_, at) => `~/parts/m${at}`).sort());
    await app.replace("src/a.ts", "it", "item11");
    const next = await complete("{ item11", { triggerKind: 3 });
    expect(next.flags & 4).toBe(4);
    expect(named(next, "item119").map(({ source }) => source)).toEqual(["~/parts/m119"]);
    await app.accept("src/a.ts", "{ item11", { raw: named(next, "item11")[0] });
    expect(app.text("src/a.ts")).toBe('import { item11 } from "~/parts/m11";\nexport const o = { item11 };');
    expect(app.problems()).toBe("");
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
    expect(app.problems()).toMatch(/the plugin is off .*typefold\.config\.ts:2:/);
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

  test("leaves a request that fails to TypeScript, and goes on afterwards", async () => {
    const app = await editor.project({ "src/a.ts": BRANCHES });
    const scope = { type: "file", args: { file: await app.open("src/a.ts") } };
    await expect(editor.server.request("getCombinedCodeFix", { scope, fixId: "none" })).rejects.toThrow(
      "getAllCodeActions",
    );
    expect(app.problems()).toContain("the plugin left getCombinedCodeFix to TypeScript");
    expect(await app.errors("src/a.ts")).toEqual([]);
  });

  test("announces its fixes, and keeps the documentation of an import whose specifier it corrects", async () => {
    const app = await editor.project({
      "src/index.ts": lines('export * from "./deep/base";', 'export * from "./a";'),
      "src/deep/base.ts": "/** Its docs. */\nexport class Base {}",
      "src/a.ts": "export const a = Bas",
    });
    const entry = (await app.complete("src/a.ts", "Bas")).find(({ name }) => name === "Base")!;
    expect((await app.accept("src/a.ts", "Bas", entry)).documentation).toMatchObject([{ text: "Its docs." }]);
    expect(await editor.server.request("getSupportedCodeFixes", undefined)).toEqual(
      expect.arrayContaining(["770001", "2300", "2304"]),
    );
  });
});
