import { describe, expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { adapterVersions, tsconfig, tsconfigFor } from "../compiler/projects.ts";
import { createProject, type Files } from "../support/project.ts";
import { config } from "./marked.ts";

describe.each([...adapterVersions, "6.0"] as const)("TypeScript %s", (typescript) => {
  const tsconfig = tsconfigFor(typescript);

  test.each<[string, Files, RegExp]>([
    [
      "a tsconfig that does not parse",
      { "tsconfig.json": '{ "include": ["src"] "x": 1 }' },
      /^tsconfig\.json:1:22/,
    ],
    ["a tsconfig that is cut off", { "tsconfig.json": '{ "include": ["src"]' }, /^tsconfig\.json:1:21/],
    ["a tsconfig that is no object", { "tsconfig.json": "[]" }, /tsconfig\.json/],
    [
      "an unknown option",
      { "tsconfig.json": tsconfig({ strcit: true }) },
      /^tsconfig\.json:1:\d+: TS502\d: .*'strcit'/,
    ],
    [
      "options that clash",
      { "tsconfig.json": tsconfig({ strictNullChecks: false, exactOptionalPropertyTypes: true }) },
      /^tsconfig\.json.*TS5052/,
    ],
    ["a missing base", { "tsconfig.json": '{ "extends": "./base.json" }' }, /base\.json/],
    [
      "a broken base",
      { "tsconfig.json": '{ "extends": "./base.json" }', "base.json": '{ "compilerOptions": {' },
      /^base\.json:1:/,
    ],
    ["a broken include", { "tsconfig.json": '{ "include": "src" }' }, /'include'/],
    [
      "a missing reference",
      { "tsconfig.json": '{ "references": [{ "path": "./lib" }] }' },
      /reference to .*lib\/tsconfig\.json/,
    ],
    ["a malformed reference", { "tsconfig.json": '{ "references": ["./lib"] }' }, /references/],
    [
      "a cycle of references",
      { "tsconfig.json": tsconfig({}, { references: [{ path: "." }] }) },
      /lead back to it/,
    ],
    ["a missing file", { "tsconfig.json": '{ "files": ["gone.ts"] }' }, /gone\.ts' not found/],
    [
      "no files",
      { "tsconfig.json": tsconfig({}, { include: ["nothing"] }) },
      /^tsconfig\.json matches no files/,
    ],
    ["an empty list of files", { "tsconfig.json": '{ "files": [] }' }, /^tsconfig\.json matches no files/],
    ["a profile without files", config({ a: {}, b: { exclude: ["src"] } }), /^Profile "b" has no files/],
    [
      "an unknown lib in a profile",
      config({ a: { lib: ["es2022", "dmo"] } }),
      /^Profile "a": .* no lib "dmo"\. Did you mean "dom"\?$/,
    ],
    [
      "an unknown lib in the tsconfig",
      { "tsconfig.json": tsconfig({ lib: ["es2022", "dmo"] }) },
      /^tsconfig\.json:1:\d+: .* no lib "dmo"/,
    ],
    [
      "a lib without the language",
      config({ a: { lib: [] } }),
      /^Profile "a": TS2318.*must name a language version/,
    ],
    ["missing types", config({ a: { types: ["absent"] } }), /^Profile "a": TS2688: .*'absent'/],
  ])("refuses %s", async (_name, files, message) => {
    const dir = createProject(
      { "tsconfig.json": tsconfig(), "src/a.ts": "export const a = [1];", ...files },
      { typescript },
    );
    await expect(checkProject({ dir })).rejects.toMatchObject({
      name: "TypefoldError",
      message: expect.stringMatching(message),
    });
  });
});

test("refuses a project without a supported compiler or a tsconfig", async () => {
  const files = { "package.json": "{}", "tsconfig.json": tsconfig(), "src/a.ts": "" };
  const withVersion = (version: string) =>
    createProject({ ...files, "node_modules/typescript/package.json": JSON.stringify({ version }) });
  await expect(checkProject({ dir: createProject(files) })).rejects.toThrow(/^TypeScript is not installed/);
  await expect(checkProject({ dir: withVersion("4.9.5") })).rejects.toThrow(
    /^TypeScript 4\.9\.5 .* is not supported/,
  );
  await expect(checkProject({ dir: withVersion("8.0.0") })).rejects.toThrow(/is not supported/);
  await expect(checkProject({ dir: withVersion("6.0.0") })).rejects.toThrow(/cannot be loaded/);
  await expect(checkProject({ dir: withVersion("7.0.0") })).rejects.toThrow(
    /needs the package @typescript\//,
  );
  await expect(checkProject({ dir: createProject({ "package.json": "{}" }) })).rejects.toThrow(
    /^There is no tsconfig\.json/,
  );
  await expect(checkProject({ dir: "no such folder" })).rejects.toThrow(/^There is no folder/);
  await expect(checkProject({ profiles: [] } as object)).rejects.toThrow(/Did you mean "profile"/);
});
