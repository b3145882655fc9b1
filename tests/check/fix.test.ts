import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { contentsOf, lines, tsconfig } from "../compiler/projects.ts";
import { createProject, link, runCli, type Files } from "../support/project.ts";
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

test("an import is added even if it uncovers an error in the code that uses it", async () => {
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

test("a file that no entry reaches yet can be imported, but not one that only another profile has", async () => {
  const dir = project({
    ...config({ a: { entry: ["src/a.ts"] }, b: { entry: ["src/b.ts"] } }),
    "src/a.ts": "export const sum = orphan + foreign;\n",
    "src/b.ts": "export const foreign = 1;\n",
    "src/lib.ts": "export const orphan = 1;\n",
  });
  const { diagnostics } = await checkProject({ dir, fix: true });
  expect(diagnostics.map(({ message }) => message)).toEqual(["Cannot find name 'foreign'."]);
});

test("a read-only file is reported and not replaced", async () => {
  const dir = project({
    "src/lib.ts": "export const one = 1;\n",
    "src/a.ts": "export const two = one;\n",
    "src/b.ts": "export const three = one;\n",
  });
  const file = path.join(dir, "src/a.ts");
  fs.chmodSync(file, 0o444);
  const { ino, mode } = fs.statSync(file);
  const { diagnostics } = await checkProject({ dir, fix: true });
  expect(diagnostics).toMatchObject([
    { file: "src/a.ts", help: expect.stringMatching(/left out\. .*read-only/) },
  ]);
  expect(fs.statSync(file)).toMatchObject({ ino, mode });
  expect(contentsOf(dir)).toMatchObject({
    "src/a.ts": "export const two = one;\n",
    "src/b.ts": expect.stringContaining("import"),
  });
});

test("a workspace package is imported from before it is built, and when its build is stale", async () => {
  const composite = (...references: string[]) =>
    tsconfig(
      { composite: true, rootDir: "src", outDir: "dist" },
      { include: ["src"], references: references.map((each) => ({ path: `../${each}` })) },
    );
  const dir = project({
    "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "app" }] }),
    "plain/package.json": JSON.stringify({ name: "plain", main: "dist/index.js" }),
    "plain/tsconfig.json": composite(),
    "plain/src/index.ts": 'export { Rule } from "./rule";\n',
    "plain/src/rule.ts": "export class Rule {}\nexport const hidden = 1;\n",
    "mapped/package.json": JSON.stringify({
      name: "mapped",
      exports: { ".": "./dist/index.js", "./tools/*": "./dist/tools/*.js" },
    }),
    "mapped/tsconfig.json": composite(),
    "mapped/src/index.ts": "export const fresh = 1;\n",
    "mapped/dist/index.d.ts": "export {};\n",
    "mapped/src/tools/saw.ts": "export const saw = 1;\n",
    "app/package.json": JSON.stringify({ name: "app", dependencies: { plain: "*", mapped: "*" } }),
    "app/tsconfig.json": composite("plain", "mapped"),
    "app/src/a.ts": "void [Rule, fresh, saw, hidden];\nexport {};\n",
  });
  for (const name of ["plain", "mapped"]) link(path.join(dir, "node_modules", name), path.join(dir, name));
  const { diagnostics } = await checkProject({ dir, fix: true });
  expect(fs.readFileSync(path.join(dir, "app/src/a.ts"), "utf8").split("\n").slice(0, 3)).toEqual([
    'import { Rule } from "plain";',
    'import { fresh } from "mapped";',
    'import { saw } from "mapped/tools/saw";',
  ]);
  expect(diagnostics.map(({ message }) => message)).toEqual(["Cannot find name 'hidden'."]);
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
