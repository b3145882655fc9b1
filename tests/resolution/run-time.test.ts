// Run-time resolution and the configuration's imports, against Node itself.
import path from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../dist/src/config/load.js";
import { RunTimeResolver } from "../../src/resolution/run-time-resolver.ts";
import { build } from "../support/bundlers.ts";
import { createProject, link, runNode, writeFiles } from "../support/project.ts";

const installedPackage = (name: string, manifest: object, files: Record<string, string>) =>
  Object.fromEntries(
    Object.entries({ ...files, "package.json": JSON.stringify({ name, ...manifest }) }).map(
      ([file, text]) => [`node_modules/${name}/${file}`, text],
    ),
  );
const [esm, cjs] = ['export default "esm";', 'module.exports = "cjs";'];
const dual = { exports: { import: "./a.mjs", require: "./b.cjs" } };

const FILES = {
  "package.json": JSON.stringify({
    name: "self",
    type: "module",
    exports: { "./own": "./own.js" },
    imports: { "#side": { browser: "./absent.js", node: "./own.js" }, "#typed": "./typed.ts" },
  }),
  "own.js": 'export default "own";',
  "typed.ts": 'export default "typed" as string;',
  ...installedPackage("dual", dual, { "a.mjs": esm, "b.cjs": cjs }),
  ...installedPackage("awaits", dual, { "a.mjs": `await 0; ${esm}`, "b.cjs": cjs }),
  ...installedPackage("import-only", { exports: { import: "./a.mjs" } }, { "a.mjs": esm }),
  ...installedPackage("require-only", { exports: { require: "./b.cjs" } }, { "b.cjs": cjs }),
  ...installedPackage(
    "synced",
    { exports: { "module-sync": "./a.mjs", default: "./b.cjs" } },
    { "a.mjs": esm, "b.cjs": cjs },
  ),
  ...installedPackage(
    "legacy",
    { main: "b.cjs", module: "a.mjs", browser: "a.mjs" },
    { "a.mjs": esm, "b.cjs": cjs },
  ),
  "packages/shared/package.json": '{"name":"shared","type":"module","exports":"./index.ts"}',
  "packages/shared/index.ts": 'export { default } from "./inner.js";',
  "packages/shared/inner.ts": "enum Kind { A = 'shared' }\nexport default Kind.A;",
};

function project(files: Record<string, string>) {
  const dir = createProject({ ...FILES, ...files });
  link(path.join(dir, "node_modules/shared"), path.join(dir, "packages/shared"));
  return dir;
}

const SPECIFIERS =
  "dual import-only require-only synced legacy shared self/own self/other #side #absent absent".split(" ");

test("finds what Node finds, by import and by require", () => {
  const dir = project({
    "probe.js": `
      import { createRequire } from "node:module";
      import { fileURLToPath } from "node:url";
      const all = (resolve) => ${JSON.stringify(SPECIFIERS)}.map((each) => { try { return resolve(each); } catch { return null; } });
      console.log(JSON.stringify([all((each) => fileURLToPath(import.meta.resolve(each))), all(createRequire(import.meta.url).resolve)]));`,
  });
  const resolver = new RunTimeResolver("node");
  const ours = (["import", "require"] as const).map((mode) =>
    SPECIFIERS.map((each) => resolver.resolve(each, path.join(dir, "probe.js"), mode).path ?? null),
  );
  expect(ours).toEqual(JSON.parse(runNode(dir, ["probe.js"]).stdout));
});

test("import.meta.resolve gives at build time what it gives in Node", async () => {
  const dir = project({
    "plain.js":
      'console.log(["dual", "import-only", "#side", "fs", "./new"].map((each) => import.meta.resolve(each)).join());',
  });
  const list =
    '["dual", "import-only", "#side", "fs", "./new"].map((each) => import.meta.resolve(each)).join()';
  writeFiles(dir, { "main.ts": `import { precompile } from "typefold"; console.log(precompile(${list}));` });
  expect((await build("esbuild", dir)).run()).toBe(runNode(dir, ["plain.js"]).stdout.trim());
});

test.each([
  ["dual", "esm"],
  ["awaits", "cjs"],
  ["import-only", "esm"],
  ["require-only", "cjs"],
  ["legacy", "cjs"],
  ["#side", "own"],
  ["#typed", "typed"],
  ["self/own", "own"],
  ["shared", "shared"],
  ["./typed.js", "typed"],
  ["~/typed", "typed"],
])("a configuration can import %s", (specifier, value) => {
  const dir = project({
    "tsconfig.json": '{"compilerOptions":{"paths":{"~/*":["./*"]}}}',
    "typefold.config.ts": `import value from "${specifier}"; export default { define: { value } };`,
  });
  expect(loadConfig(dir).config.define).toEqual({ value });
});

test("the files of a workspace package are inputs of the configuration, and installed ones are not", () => {
  const dir = project({ "typefold.config.ts": 'import "shared"; import "dual"; export default {};' });
  expect(loadConfig(dir).files.map((file) => path.relative(dir, file))).toEqual([
    "typefold.config.ts",
    "packages/shared/index.ts",
    "packages/shared/inner.ts",
  ]);
});
