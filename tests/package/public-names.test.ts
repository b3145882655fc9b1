// A released name must keep working. Adding to these lists is a promise; taking from them is a break.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { parseSync } from "oxc-parser";
import { expect, test } from "vitest";
import { ruleNames } from "../../dist/src/config/rules.js";
import { BUNDLERS, pluginFor } from "../support/bundlers.ts";
import { repository, runCli } from "../support/project.ts";

const require = createRequire(path.join(repository, "package.json"));

const NAMES: Record<string, [values: string, types: string]> = {
  ".": ["flag makePrecompiled precompile redeclare", "Placeholder Precompiled"],
  "./test": ["expectTypeOf", "Diff Equal Expect ExpectTypeOf"],
  "./config": [
    "defineConfig",
    "Config Define FilePatterns PluginOptions PortabilityOptions PrecompileOptions Profile RuleLevel SymbolValue",
  ],
  "./api": [
    "checkPortability checkProject createTransformer foldConditionals",
    "CheckOptions CheckPortabilityOptions CheckResult Diagnostic FoldOptions FoldResult TransformContext TransformResult Transformer TransformerHost",
  ],
};

test("entry points", () => {
  const wanted = [
    ...Object.keys(NAMES),
    ...BUNDLERS.map((name) => `./${name}`),
    ...["astro", "nuxt", "loader", "next", "register", "jest", "bun"].map((name) => `./${name}`),
    "./editor",
    "./package.json",
  ];
  expect(Object.keys(require("./package.json").exports).sort()).toEqual(wanted.sort());
  for (const name of [...BUNDLERS, "astro", "nuxt", "loader", "next", "bun", "editor"])
    expect(require(`typefold/${name}`)).toBeTypeOf("function");
  expect(Object.keys(require("typefold/jest"))).toEqual(["createTransformer"]);
});

test.each(Object.entries(NAMES))("the exports of %s", (entry, [values, types]) => {
  const file = require.resolve(`typefold${entry.slice(1)}`);
  expect(Object.keys(require(file)).sort().join(" ")).toBe(values);
  const { staticExports } = parseSync("a.d.ts", fs.readFileSync(file.replace(/js$/, "d.ts"), "utf8")).module;
  const declared = new Set(
    staticExports.flatMap(({ entries }) => entries.map(({ exportName }) => exportName.name)),
  );
  expect([...declared].sort()).toEqual(`${values} ${types}`.split(" ").sort());
});

test.each([
  ["fold", "out-dir"],
  ["check", "fix watch coverage update-baseline run-external-code"],
  ["emit", "out-dir"],
  ["portability", "fix deep strict update-baseline"],
])("the flags of %s", (command, own) => {
  const flags = runCli(repository, command, "--help").stdout.match(/(?<=^ {2}(?:-\w, )?--)[\w-]+/gm)!;
  expect(flags.sort()).toEqual(`${own} profile define config format help`.split(" ").sort());
});

test("released rules stay", () => {
  const released =
    "ambient-leak barrel-cycle missing-reexport mixed-export-assignment non-portable-specifier unchecked-branch undeclared-dependency undeclared-import unguarded-global unnameable-type unpublished-file";
  expect(ruleNames()).toEqual(expect.arrayContaining(released.split(" ")));
});

test("each rule has one page", () => {
  const pages = fs.readdirSync(path.join(repository, "docs/rules")).map((name) => path.parse(name).name);
  expect(pages.sort()).toEqual(ruleNames().sort());
});

test("options", () => {
  const profile = {
    define: {},
    lib: [],
    types: "declared",
    exclude: [],
    optionalGlobals: [],
    target: "es2020",
    features: { bigint: false },
  };
  const shared = {
    define: {},
    env: false,
    unknownSymbols: "false",
    profiles: { a: profile },
    precompile: { timeout: 1, serializers: [] },
    portability: { assume: [], ignore: [] },
    rules: {},
  };
  expect(
    pluginFor("rollup")({
      ...shared,
      profile: "a",
      include: "a",
      exclude: /a/,
      declarations: { outDir: "a" },
    }),
  ).toHaveProperty("name", "typefold");
});
