// The rules that tell what a check cannot see: `environment-leak` and `unchecked-file`.
import { expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { lines, tsconfig } from "../compiler/projects.ts";
import { createProject, runCli, type Files } from "../support/project.ts";
import { config, ENVIRONMENTS, places } from "./marked.ts";

const create = (files: Files) =>
  createProject(
    {
      ...config(ENVIRONMENTS),
      "package.json": JSON.stringify({ dependencies: { paint: "1", runner: "1" } }),
      "tsconfig.json": tsconfig(),
      "node_modules/paint/index.d.ts": 'export * from "./canvas";',
      "node_modules/paint/canvas.d.ts":
        '/// <reference lib="DOM.Iterable" />\n/// <reference lib="dom" />\nexport const draw: 1;',
      "node_modules/runner/index.d.ts": '/// <reference path="globals.d.ts" />\nexport const it: 1;',
      "node_modules/runner/globals.d.ts": "/// <reference types='node' />",
      "src/a.ts": "export {};",
      ...files,
    },
    { typescript: "7.1", packages: ["@types/node"] },
  );

const check = async (files: Files) => (await checkProject({ dir: create(files) })).diagnostics;
const USES_PAINT = lines('// import "runner";', 'export { draw } from "paint";', "document.title;");

test("names each leak once, with its chain", async () => {
  const diagnostics = await check({
    "src/a.ts": USES_PAINT,
    "src/a.test.ts": 'export { it } from "runner";',
    "src/b.test.ts": 'export { it } from "runner";',
  });
  expect(places(diagnostics)).toEqual(["src/a.test.ts:1@browser", "src/a.ts:2@node"]);
  expect(
    diagnostics.map(({ rule, severity, message }) => `${severity} ${rule} ${message.split(": ")[1]}`),
  ).toEqual([
    'warning environment-leak src/a.test.ts -> runner/index.d.ts -> runner/globals.d.ts -> /// <reference types="node" />',
    'warning environment-leak src/a.ts -> paint/index.d.ts -> paint/canvas.d.ts -> /// <reference lib="dom" />',
  ]);
});

test("finds one that comes through `types`", async () => {
  const diagnostics = await check(config({ browser: { ...ENVIRONMENTS.browser, types: ["runner"] } }));
  expect(diagnostics).toMatchObject([
    { file: "tsconfig.json", message: expect.stringContaining("runner/globals.d.ts") },
  ]);
});

test("gives way to optionalGlobals, which reports the use", async () => {
  const node = { ...ENVIRONMENTS.node, optionalGlobals: ["window", "document"] };
  expect(await check({ ...config({ node }), "src/a.ts": USES_PAINT })).toMatchObject([
    { rule: "unguarded-global", line: 3 },
  ]);
});

test("is silent without profiles", async () => {
  expect(await check({ "typefold.config.json": "{}", "src/a.ts": USES_PAINT })).toEqual([]);
});

test("--coverage lists the files that no profile reaches", () => {
  const dir = create({
    ...config({ one: { entry: ["src/a.ts"] }, two: { exclude: ["src/old", "src/used.ts"] } }),
    "src/a.ts": 'import "./used";',
    "src/used.ts": "export {};",
    "src/old/gone.ts": "export {};",
  });
  expect(runCli(dir, "check", "--coverage").stdout.match(/^src.*?(?= \[|: No)/gm)).toEqual([
    "src/old/gone.ts:1:1 warning unchecked-file",
  ]);
  expect(runCli(dir, "check").stdout).not.toContain("unchecked-file");
});
