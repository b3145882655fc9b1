import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { contentsOf, lines, tsconfig } from "../compiler/projects.ts";
import { createProject, runCli, type Files } from "../support/project.ts";
import { config, places } from "./marked.ts";

const project = (files: Files) =>
  createProject({ "package.json": "{}", "tsconfig.json": tsconfig(), ...files }, { typescript: "7.0" });

test("--fix writes each file once, in its own encoding, and a second run changes nothing", () => {
  const dir = project({
    "src/lib.ts": "export const one = 1, two = 2;\n",
    "src/other.ts": "export const three = 3;\n",
    "src/a.ts": Buffer.from("\uFEFFexport const sum = one + two + three;\n", "utf16le"),
  });
  expect(runCli(dir, "check", "--fix")).toMatchObject({
    status: 0,
    stdout: "Fixed 1 file.\ndefault: no problems in 3 files\n",
  });
  expect(fs.readFileSync(path.join(dir, "src/a.ts"), "utf16le")).toMatch(
    /^\uFEFFimport { one, two } from "\.\/lib";\nimport { three } from "\.\/other";\n+export const sum/,
  );
  const fixed = contentsOf(dir);
  expect(runCli(dir, "check", "--fix").stdout).toBe("default: no problems in 3 files\n");
  expect(contentsOf(dir)).toEqual(fixed);
});

test("a fix that would break another profile is left out, and the rest are applied", async () => {
  const files = {
    ...config({ a: { define: { B: false } }, b: { define: { B: true } } }),
    "src/lib.ts": "export const one = 1;\n",
    "src/fine.ts": "export const two = one + 1;\n",
    // An import would make this script a module, and take its global away from b.
    "src/script.ts": lines("const shared = 1;", "void one;"),
    "src/user.ts": lines("// #if B", "export const copy = shared;", "// #endif"),
  };
  const dir = project(files);
  const before = contentsOf(dir);
  const { diagnostics } = await checkProject({ dir, fix: true, profile: "a" });
  expect(contentsOf(dir)).toEqual({
    ...before,
    "src/fine.ts": expect.stringContaining('import { one } from "./lib"'),
  });
  expect(places(diagnostics)).toEqual(["src/script.ts:2@a"]);
  expect(diagnostics[0]!.help).toContain(
    "left out. It would bring an error to src/user.ts in b: Cannot find name 'shared'",
  );
});

test("an import is added even if it uncovers a fault of the code that uses it", async () => {
  const dir = project({
    "src/lib.ts": "export const one = 1;\n",
    "src/a.ts": "export const text: string = one;\n",
  });
  expect((await checkProject({ dir, fix: true })).diagnostics).toMatchObject([{ rule: "TS2322" }]);
});

test("a file whose bytes would not survive is left as it is", async () => {
  const bytes = Buffer.from("// caf\xE9\nexport const two = one;\n", "latin1");
  const dir = project({ "src/lib.ts": "export const one = 1;\n", "src/a.ts": bytes });
  expect((await checkProject({ dir, fix: true })).diagnostics[0]!.help).toContain("Save the file as UTF-8");
  expect(fs.readFileSync(path.join(dir, "src/a.ts"))).toEqual(bytes);
});

test("a rule that is off neither reports nor fixes, and gives the compiler's error back", async () => {
  const files = {
    "src/a.cts": lines("function a() {}", "export type T = 1;", "export = a;"),
    "tsconfig.json": tsconfig({ module: "nodenext" }),
  };
  const rulesOf = async (level: string, fix: boolean) => {
    const dir = createProject(
      { ...files, ...config({}, { rules: { "mixed-export-assignment": level } }) },
      { typescript: "6.0" },
    );
    return (await checkProject({ dir, fix })).diagnostics.map(({ rule }) => rule);
  };
  expect(await rulesOf("error", false)).toEqual(["mixed-export-assignment"]);
  expect(await rulesOf("warning", false)).toEqual(["TS2309", "mixed-export-assignment"]);
  expect(await rulesOf("off", true)).toEqual(["TS2309"]);
});
