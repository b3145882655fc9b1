import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../dist/src/config/load.js";
import { createProject, runCli, type Files } from "../support/project.ts";

const project = (files: Files) =>
  createProject(
    {
      "package.json": '{"dependencies":{"typefold":"*"}}',
      "tsconfig.json": '{"compilerOptions":{"types":[],"skipLibCheck":true}}',
      ...files,
    },
    { typescript: "7.1" },
  );
const directives = (...lines: string[]) =>
  lines.map((line) => (line[0] === "#" ? `// ${line}\n` : `${line}\n`)).join("");

test("the profiles activate every branch and no #error", () => {
  const dir = project({
    "a.ts": directives(
      '#if PLATFORM === "web"',
      "#if DEBUG && LEVEL > 2",
      "1;",
      "#endif",
      '#elif ["ios", "android"].includes(PLATFORM)',
      "2;",
      "#else",
      "#error No store.",
      "#endif",
    ),
    "b.ts": directives(
      "#ifdef TRACE || MP-WEIXIN",
      "3;",
      '#elif TAGS.includes("a\\"b") && process.env.REGION !== "eu"',
      "4;",
      "#else",
      "#define OWN",
      "#endif",
      "#if defined(OWN)",
      "5;",
      "#endif",
    ),
    "c.ts":
      'import { flag } from "typefold";\nconst theme = flag<string>("THEME");\nexport const a = [theme === "dark", flag("BETA")];',
    "dist/old.js": directives("#if STALE", "#endif"),
  });
  expect(runCli(dir, "init")).toMatchObject({ status: 0, stdout: expect.not.stringContaining("No values") });
  expect(JSON.parse(runCli(dir, "check", "--coverage", "--format", "json").stdout).diagnostics).toEqual([]);
  const { define, profiles } = loadConfig(dir).config;
  const valuesOf = (name: string) =>
    [...new Set(Object.values(profiles!).map((profile) => ({ ...define, ...profile.define })[name]))].sort();
  expect(["THEME", "BETA", "STALE", "OWN"].map(valuesOf)).toEqual([
    ["dark", "other"],
    [false, true],
    [undefined],
    [undefined],
  ]);
  expect(Object.keys(profiles!).length).toBeLessThanOrEqual(4);
});

test("it names a branch that cannot be active", () => {
  const dir = project({ "a.ts": directives("#if A", "#if !A", "1;", "#endif", "#endif") });
  expect(runCli(dir, "init").stdout).toContain("activate these branches:\n  a.ts:2\n");
});

test.each([
  [{ "package.json": '{"dependencies":{"next":"*","webpack":"*"}}' }, ["typefold/next"]],
  [
    { "vite.config.mts": "", "package.json": '{"devDependencies":{"jest":"*","ts-jest":"*"}}' },
    ["typefold/vite", "typefold/jest"],
  ],
  [{}, []],
])("it prints the lines for the hosts that it finds (%#)", (files, entries) => {
  expect(runCli(project(files), "init").stdout.match(/typefold\/\w+/g) ?? []).toEqual(entries);
});

test("it overwrites nothing", () => {
  const dir = project({ "typefold.config.json": "{ }" });
  expect(runCli(dir, "init")).toMatchObject({ status: 2, stderr: expect.stringContaining("already exists") });
  expect(fs.readdirSync(dir).filter((name) => name.startsWith("typefold."))).toEqual([
    "typefold.config.json",
  ]);
  expect(fs.readFileSync(path.join(dir, "typefold.config.json"), "utf8")).toBe("{ }");
});
