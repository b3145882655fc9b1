import path from "node:path";
import { expect, test } from "vitest";
import { readSymbolText } from "../../dist/src/config/environment.js";
import { FEATURE_NAMES, featureTable } from "../../dist/src/config/features.js";
import { loadEsbuild } from "../../dist/src/config/load-esbuild.js";
import { loadConfig } from "../../dist/src/config/load.js";
import { createProject, writeFiles, type Files } from "../support/project.ts";

const project = (files: Files) => createProject({ "package.json": "{}", ...files }, { name: "a b#%é" });

test.each<[string, Files]>([
  [
    "TypeScript with helpers",
    {
      "typefold.config.ts":
        'import { defineConfig } from "typefold/config"; import { A } from "./lib/a.js"; export default defineConfig({ define: { A } });',
      "lib/a.ts":
        'import fs from "node:fs"; export const A: number = JSON.parse(fs.readFileSync(new URL("n.json", import.meta.url), "utf8"));',
      "lib/n.json": "1",
    },
  ],
  [
    "a module that declares __dirname",
    {
      "typefold.config.mjs":
        "const __dirname = import.meta.dirname, require = 1; export default { define: { A: __dirname && require } };",
    },
  ],
  ["CommonJS", { "typefold.config.js": "module.exports = { define: { A: 1 } };" }],
  ["JSON in UTF-16", { "typefold.config.json": Buffer.from('\uFEFF{\r\n"define":{"A":1}}', "utf16le") }],
])("reads %s, also from a folder below it", (_, files) => {
  const dir = project({ ...files, "src/a.ts": "" });
  expect(loadConfig(path.join(dir, "src"))).toMatchObject({ root: dir, config: { define: { A: 1 } } });
});

test("reads the file afresh each time, and stops at the package's folder", () => {
  const dir = project({ "typefold.config.mts": "export default { env: true }", "inner/package.json": "{}" });
  expect(loadConfig(dir).config).toEqual({ env: true });
  writeFiles(dir, { "typefold.config.mts": "export default { env: false }" });
  expect([loadConfig(dir).config, loadConfig(path.join(dir, "inner")).config]).toEqual([{ env: false }, {}]);
});

test.each([
  ["export default { profile: {} }", 'Unknown key "profile". Did you mean "profiles"?'],
  ["export default { profiles: { a: { libs: [] } } }", 'Unknown key "profiles.a.libs". Did you mean "lib"?'],
  [
    'export default { profiles: { a: { features: { "optional-chaining": false } } } }',
    'Did you mean "optional-chain"?',
  ],
  ['export default { rules: { "missing-reexports": "off" } }', 'Did you mean "missing-reexport"?'],
  ["export default { unknownSymbols: false }", '"unknownSymbols" must be "error" or "false", but is false'],
  ["export default { define: { A: [() => 1] } }", '"define.A.0" must be a string'],
  ["const A = {}; A.a = A; export default { define: { A } }", "holds itself"],
  ["export default () => ({})", "must be an object"],
  ["export const define = {}", "no default export"],
  ["export default {\n a b }", "typefold.config.ts:2:4"],
  ["export default await 1", "cannot use top-level await"],
  ['throw new Error("why")', "could not be loaded: why"],
])("refuses %s", (text, message) => {
  expect(() => loadConfig(project({ "typefold.config.ts": text }))).toThrow(message);
});

test("refuses two files, broken JSON, and an extension that it does not read", () => {
  expect(() => loadConfig(project({ "typefold.config.js": "", "typefold.config.json": "{}" }))).toThrow(
    "Keep one",
  );
  expect(() => loadConfig(project({ "typefold.config.json": '{\n"env": true,\n}' }))).toThrow(
    "typefold.config.json:3:1 is not valid JSON",
  );
  expect(() => loadConfig(project({ "typefold.config.cjs": "" }))).toThrow("Rename it to typefold.config.js");
});

test("text becomes a boolean or a number only if nothing is lost", () => {
  const texts = [
    "true",
    "false",
    "0",
    "-1.5",
    "2.0",
    "True",
    "",
    "007",
    "1.10",
    "1e3",
    "12345678901234567890",
    "NaN",
  ];
  expect(texts.map(readSymbolText)).toEqual([true, false, 0, -1.5, 2, true, ...texts.slice(6)]);
});

test("FEATURES answers as esbuild's tables do", () => {
  const lacking = (profile: object) =>
    Object.entries(featureTable(profile))
      .filter(([, has]) => !has)
      .map(([name]) => name);
  expect(lacking({ target: "esnext" })).toEqual([]);
  // Each sample must be able to fail.
  expect(lacking({ target: "ie9" }).length).toBe(Object.keys(featureTable({})).length - 1);
  expect(
    lacking({ target: "es2019" }).filter((name) => !lacking({ target: "es2020" }).includes(name)),
  ).toEqual(["bigint", "export-star-as", "import-meta", "nullish-coalescing", "optional-chain"]);
  expect(lacking({ features: { "async-await": false } })).toEqual([
    "async-await",
    "async-generator",
    "for-await",
    "top-level-await",
  ]);
  expect(featureTable({ target: "es2015", features: { bigint: true } }).bigint).toBe(true);
  expect(() => featureTable({ target: "netscape4" }).bigint).toThrow("target cannot be used");
  expect(() =>
    loadEsbuild().transformSync("", {
      supported: Object.fromEntries(FEATURE_NAMES.map((name) => [name, true])),
    }),
  ).not.toThrow();
});
