// What counts as published under each package manager, and whole workspaces.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { workspaceMembers } from "../../src/resolution/workspace.ts";
import {
  installed,
  link,
  repository,
  runCli,
  runNode,
  temporaryFolder,
  writeFiles,
  type Files,
} from "../support/project.ts";
import { check, dependency, json, library, read, rulesOf, SHAPE, tsconfig } from "./library.ts";

const SOUND = "export declare const a: 1;";
const BROKEN = 'export type { A } from "absent";';
const member = (name: string, index: string, manifest: object = {}) =>
  dependency(name, index, manifest, "packages");

function workspace(files: Files, manifest: object = { workspaces: ["packages/*"] }) {
  const dir = temporaryFolder();
  writeFiles(dir, { "package.json": json({ private: true, ...manifest }), ...files });
  return dir;
}

test("at a workspace's root, each published package is checked, whatever happens to the others", () => {
  const dir = workspace({
    ...member("good", SOUND),
    ...member("bad", BROKEN),
    ...member("site", BROKEN, { private: true }),
    ...dependency("plain", { "index.js": "" }, {}, "packages"),
    ...dependency("unbuilt", {}, { types: "dist/index.d.ts" }, "packages"),
  });
  const { status, stdout } = runCli(dir, "portability");
  expect(stdout.match(/^\S+ error \S+/gm)).toEqual([
    "packages/bad/index.d.ts:1:24 error undeclared-dependency:",
    "packages/unbuilt/package.json:1:1 error not-checked:",
  ]);
  expect(stdout).toMatch(/packages\/plain: No types are published.*\n2 packages, .*: 2 errors\n$/);
  expect(status).toBe(1);
});

test.each<[string, Files, object?]>([
  ["npm's list", {}, { workspaces: ["./packages/**", "!packages/b"] }],
  ["Yarn's object", {}, { workspaces: { packages: ["packages/a/", "packages/*/c"] } }],
  [
    "pnpm's file",
    { "pnpm-workspace.yaml": "# Ours.\r\npackages:\r\n  - 'packages/**'\r\n  - \"!**/b\" # Not this.\r\n" },
    {},
  ],
])("finds the members in %s", (_, files, manifest) => {
  const manifests = ["a", "b", "group/c", "a/node_modules/d"].map((name) => [
    `packages/${name}/package.json`,
    "{}",
  ]);
  const dir = workspace({ ...Object.fromEntries(manifests), ...files }, manifest);
  expect(workspaceMembers(dir).map((each) => path.basename(each))).toEqual(["a", "c"]);
});

test.each(["packages: [", "packages: a"])("a pnpm-workspace.yaml with `%s` gets a clear error", (text) => {
  expect(() => workspaceMembers(workspace({ "pnpm-workspace.yaml": text }))).toThrow(
    /is not valid YAML|must be a list/,
  );
});

test("a member uses the root's configuration, and a baseline at the root accepts its problems", () => {
  const config = json({ portability: { ignore: ["absent"] } });
  const dir = workspace({
    ...member("a", BROKEN),
    ...member("b", "export type B = Buffer;"),
    "typefold.config.json": config,
  });
  expect(runCli(dir, "portability", "--update-baseline").status).toBe(0);
  expect(read(dir, "typefold.baseline.json")).toMatch(/packages\/b\/index.d.ts/);
  expect(read(dir, "typefold.baseline.json")).not.toContain("absent");
  writeFiles(dir, { "packages/b/index.d.ts": "\n\nexport type B = Buffer;" });
  expect(runCli(dir, "portability").status).toBe(0);
});

test("a sibling that is not built yet is said to be so", () => {
  const core = dependency(
    "core",
    { ...tsconfig(), "src/index.ts": SHAPE },
    { exports: "./dist/index.js" },
    "packages",
  );
  const dir = workspace({
    ...core,
    ...member("ui", 'export * from "core";', { dependencies: { core: "*" } }),
  });
  link(path.join(dir, "node_modules/core"), path.join(dir, "packages/core"));
  expect(runCli(dir, "portability", "packages/ui").stdout).toMatch(
    /^Not built yet, so not looked into: core\.\n.*no problems/,
  );
});

test.each([
  ["npm", "npm pack --dry-run --json --offline", {}],
  [
    "pnpm",
    `node ${JSON.stringify(path.join(installed("pnpm"), "bin/pnpm.cjs"))} pack --json`,
    { "pnpm-workspace.yaml": "packages: [packages/*]" },
  ],
])("the root's ignore file counts exactly if it does for %s", async (_, command, files) => {
  const lib = { "index.d.ts": 'export * from "./generated/a.js";', "generated/a.d.ts": SOUND };
  const dir = path.join(
    workspace({ ".gitignore": "generated", ...dependency("lib", lib, {}, "packages"), ...files }),
    "packages/lib",
  );
  const found = await rulesOf(dir);
  const isPacked = execSync(command, { cwd: dir, encoding: "utf8" }).includes("generated/a.d.ts");
  expect(found).toEqual(isPacked ? [] : ["unpublished-file"]);
});

describe("publishConfig", () => {
  const files = { "dist/index.d.ts": SOUND, "src/index.d.ts": SOUND };
  const manifest = { exports: "./src/index.js", publishConfig: { exports: "./dist/index.js" } };

  test.each<[string, boolean, Files, string?]>([
    ["npm", false, { "package-lock.json": "{}" }],
    ["Yarn 1", false, { "yarn.lock": "# yarn lockfile v1" }],
    ["Yarn 4", true, { "yarn.lock": "# Generated\n__metadata:\n" }],
    ["pnpm, whatever lockfile is left over", true, { "package-lock.json": "{}" }, "pnpm@10.0.0"],
  ])("under %s, applied: %s", async (_, isApplied, lockfile, packageManager) => {
    const found = await rulesOf(library({ ...files, ...lockfile }, { ...manifest, packageManager }));
    expect(found).toEqual(isApplied ? [] : ["unpublished-file"]);
  });

  test("a directory that a publish script makes is not asked for", () => {
    const made = { publishConfig: { directory: "package" }, scripts: { prepublishOnly: "clean-publish" } };
    const { status, stdout } = runCli(library(files, made), "portability");
    expect([status, stdout]).toEqual([0, expect.stringContaining("own folder was checked in its place")]);
  });
});

test.each<[string, string[], object?, object?]>([
  ["file:../shapes", ["error"]],
  ["link:../shapes", ["error"]],
  ["workspace:*", ["error"], { private: true }],
  ["^1.0.0", ["error"], { private: true }],
  ["workspace:*", ["error"], {}, { packageManager: "npm@10.0.0" }],
  ["file:../shapes", [], {}, { bundleDependencies: ["shapes"] }],
  ["file:../shapes", [], {}, { private: true }],
])("a dependency on %s gives %j, with %j and %j", async (range, severities, ofShapes, manifest) => {
  const files = {
    "dist/index.d.ts": 'export * from "shapes";',
    ...dependency("shapes", SHAPE, ofShapes, ".."),
  };
  const dir = library(files, { dependencies: { shapes: range }, ...manifest });
  link(path.join(dir, "node_modules/shapes"), path.join(dir, "../shapes"));
  expect((await check(dir)).map(({ severity }) => severity)).toEqual(severities);
});

test("without TypeScript, the other rules run, and a note says what did not", () => {
  const home = temporaryFolder();
  for (const entry of ["package.json", "dist/chunks/cli", "dist/src/cli/bin.js", "dist/rules.json"])
    fs.cpSync(path.join(repository, entry), path.join(home, "tool", entry), { recursive: true });
  for (const name of Object.keys(JSON.parse(read(repository, "package.json")).dependencies))
    link(path.join(home, "tool/node_modules", name), installed(name));
  writeFiles(home, { ...member("good", SOUND), ...member("bad", BROKEN) });
  const run = (name: string) =>
    runNode(home, ["tool/dist/src/cli/bin.js", "portability", `packages/${name}`, "--strict"]);
  expect(run("good")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^TypeScript is not installed.*\n.*read but not compiled: no problems/),
  });
  expect(run("bad").status).toBe(1);
});
