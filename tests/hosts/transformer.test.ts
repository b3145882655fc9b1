// `createTransformer`, which is told of no build and no change, and must still never give an old value.
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createTransformer } from "../../dist/src/api.js";
import { createProject, writeFiles, type Files } from "../support/project.ts";

const IMPORTS = 'import { flag, precompile } from "typefold"; import fs from "node:fs";\n';

function setUp(files: Files, options = {}) {
  const root = createProject({ "package.json": '{"type":"module"}', ...files });
  const transformer = createTransformer(options, { root, symbols: { SSR: true } });
  onTestFinished(transformer.reset);
  const [watched, warnings] = [new Set<string>(), [] as string[]];
  const watch = (file: string) => watched.add(path.relative(root, file));
  const context = { watchFile: watch, watchFolder: watch, warn: (text: string) => warnings.push(text) };
  const fold = (name: string, source = fs.readFileSync(path.join(root, name), "utf8")) =>
    transformer.transform(source, name, context);
  const run = async (name: string, source?: string) =>
    import(`data:text/javascript,${encodeURIComponent((await fold(name, source))!.code)}`);
  return { root, transformer, fold, run, watched, warnings };
}

test("folds directives, flags and build-time code, and leaves other files alone", async () => {
  const source = `${IMPORTS}// #if A\nexport default [flag("SSR"), precompile(6 * 7)];\n// #else\nDEAD\n// #endif`;
  const { fold, run } = setUp({}, { define: { A: true }, exclude: "vendor" });
  expect((await run("a.js", source)).default).toEqual([true, 42]);
  expect((await fold("a.js", source))!.map!.sourcesContent).toEqual([source]);
  for (const name of ["vendor/a.js", "node_modules/a/a.js", "a.js?raw"])
    expect(await fold(name, source)).toBeUndefined();
  expect(await fold("a.js", "export default 1;")).toBeUndefined();
});

test("follows each kind of change", async () => {
  const { root, run, watched } = setUp({
    "data/a.txt": "one",
    "helper.js": `import fs from "node:fs"; const dir = import.meta.dirname + "/data/";
      export const texts = fs.readdirSync(dir).map((name) => fs.readFileSync(dir + name, "utf8"));`,
    "main.js": `${IMPORTS}import { texts } from "./helper.js"; export default precompile([flag("N", 0), ...texts].join());`,
  });
  const value = async () => (await run("main.js")).default;
  const edit = (name: string, from: string, to: string) =>
    writeFiles(root, { [name]: fs.readFileSync(path.join(root, name), "utf8").replace(from, to) });
  expect(await value()).toBe("0,one");
  expect([...watched]).toEqual(
    expect.arrayContaining(["data", "data/a.txt", "helper.js", "typefold.config.ts"]),
  );

  edit("data/a.txt", "one", "two");
  fs.utimesSync(path.join(root, "data/a.txt"), 1, 1);
  expect(await value()).toBe("0,two");
  writeFiles(root, { "data/b.txt": "three" });
  expect(await value()).toBe("0,two,three");
  fs.rmSync(path.join(root, "data/a.txt"));
  expect(await value()).toBe("0,three");
  edit("helper.js", '"utf8"', '"hex"');
  expect(await value()).toBe("0,7468726565");
  edit("main.js", "join()", 'join("+")');
  expect(await value()).toBe("0+7468726565");
  writeFiles(root, { "typefold.config.json": '{"define":{"N":1}}' });
  expect(await value()).toBe("1+7468726565");
  edit("typefold.config.json", "1", "2");
  expect(await value()).toBe("2+7468726565");
});

test("a text that is not on disk may change too", async () => {
  const { run } = setUp({});
  for (const n of [1, 2])
    expect((await run("a.js", `${IMPORTS}export default precompile(${n});`)).default).toBe(n);
});

test("files share their helpers until reset()", async () => {
  const user = `${IMPORTS}import { id } from "./id.js"; export default precompile(id);`;
  const { run, transformer } = setUp({
    "id.js": "export const id = Math.random();",
    "a.js": user,
    "b.js": user,
  });
  const first = (await run("a.js")).default;
  expect((await run("b.js")).default).toBe(first);
  transformer.reset();
  expect((await run("a.js")).default).not.toBe(first);
});

test("a failure says what to watch, and an edit mends it", async () => {
  const { root, run, watched } = setUp({
    "typefold.config.json": "{",
    "main.js": `${IMPORTS}import { n } from "./late.js"; export default precompile(n);`,
  });
  await expect(run("main.js")).rejects.toThrow("typefold.config.json");
  expect(watched).toContain("typefold.config.json");
  writeFiles(root, { "typefold.config.json": "{}" });
  await expect(run("main.js")).rejects.toThrow("late.js");
  writeFiles(root, { "late.js": "export const n = 1;" });
  expect((await run("main.js")).default).toBe(1);
});

const checked = (name: string) =>
  `function ${name}(n) { comptime: { if (n < 0) throw new Error("negative"); } return n; }\n`;

test.each([
  `export ${checked("f")}`,
  `${checked("f")}export { f };`,
  `${checked("g")}export const f = [g][0];`,
  `export const f = ${checked("")}`,
])("keeps a block whose calls it cannot see, and says so once: %s", async (source) => {
  const { fold, warnings } = setUp({ "a.js": source, "b.js": source });
  expect([await fold("a.js"), await fold("b.js")]).toEqual([undefined, undefined]);
  expect(warnings).toEqual([expect.stringMatching(/^a\.js:1:.*runs at run time\. \[unchecked-call\]/)]);
});

test("checks and removes a block whose calls are all in its file", async () => {
  const { fold, warnings } = setUp({ "good.js": `${checked("f")}f(1);`, "bad.js": `${checked("f")}f(-1);` });
  expect((await fold("good.js"))!.code).not.toContain("negative");
  await expect(fold("bad.js")).rejects.toThrow(/bad\.js:2:1: .*negative/);
  expect(warnings).toEqual([]);
  // The calls that would be checked are not those of this text.
  expect(await fold("good.js", `${checked("f")}f(-1);`)).toBeUndefined();
});

test("says what it cannot do", async () => {
  expect(() => createTransformer({ declarations: { outDir: "a" } })).toThrow("typefold emit");
  expect(() => createTransformer({ defnie: {} } as never)).toThrow('Unknown key "defnie"');
  const { fold, warnings } = setUp({}, { profiles: { default: { target: "es2015" } } });
  for (const name of ["a.js", "b.js"]) await fold(name, "// #if SSR\n// #endif");
  expect(warnings).toEqual([expect.stringContaining("[unsupported-host]")]);
});

test("MDX and unknown extensions are folded where that is safe, and refused elsewhere", async () => {
  const conditional = "// #if SSR\nnumber 1\n// #endif\n";
  const { fold, run } = setUp({
    "script.es6": `${IMPORTS}export default flag("SSR");`,
    "flag.lang": "flag SSR",
    "directive.lang": conditional,
    "shader.glsl": "#ifdef GL_ES\nprecision mediump float;\n#endif\n",
    "directive.mdx": "{/* #if !SSR */}\n\nDEAD\n\n{/* #endif */}\n",
    "marker.mdx": 'import { flag } from "typefold"\n\n{flag("SSR")}\n',
  });
  const compiled = `${IMPORTS}export default flag("SSR");`;
  expect((await run("script.es6")).default).toBe(true);
  for (const name of ["flag.lang", "marker.mdx"]) expect((await run(name, compiled)).default).toBe(true);
  expect(await fold("shader.glsl")).toBeUndefined();
  expect((await fold("directive.mdx"))!.code).toMatch(/^\{\s*\}\n$/);
  for (const [name, text] of [["directive.lang"], ["directive.lang", compiled], ["marker.mdx"]])
    await expect(fold(name!, text)).rejects.toThrow("[not-folded]");
});

test("warns once of an include that matches nothing", async () => {
  const { fold, warnings } = setUp({ "src/a.js": "// #if SSR\n// #endif" }, { include: "scr" });
  expect([await fold("src/a.js"), await fold("src/a.js")]).toEqual([undefined, undefined]);
  expect(warnings).toEqual([expect.stringContaining("[unmatched-include]")]);
});
