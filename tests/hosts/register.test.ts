// `typefold/register` in plain Node, and before and after tsx.
import Module from "node:module";
import { expect, test } from "vitest";
import { createProject, runNode, writeFiles, type Files } from "../support/project.ts";

const REGISTER = ["--import", "typefold/register"];
const TSX = ["--import", "tsx"];
const LINE = "live,quiet,from file\n";

const body = (annotation: string) => `
// #if PLATFORM === "web"
const where${annotation} = "live";
// #else
const where${annotation} = "DEAD";
// #endif
const line = [where, flag("DEBUG") ? "DEAD" : "quiet", precompile(readFileSync("data.txt", "utf8"))].join();
`;
const esm = (annotation = "") =>
  `import { flag, precompile } from "typefold";\nimport { readFileSync } from "node:fs";${body(annotation)}export { line };`;
const cjs = `const { flag, precompile } = require("typefold");\nconst { readFileSync } = require("node:fs");${body("")}exports.line = line;`;

const project = (files: Files, type = "module") =>
  createProject(
    {
      "package.json": JSON.stringify({ type }),
      "typefold.config.json": '{ "define": { "PLATFORM": "web", "DEBUG": false } }',
      "data.txt": "from file",
      ...files,
    },
    { packages: ["tsx"] },
  );
const passes = (stdout: string) => ({ status: 0, stdout, stderr: "" });

test("plain Node: ES modules and CommonJS, which import each other", () => {
  const dir = project({
    "a.js": esm(),
    "b.cjs": cjs,
    "c.cjs": cjs,
    "d.cjs": 'module.exports = require("./c.cjs").line',
    "main.js": `import { line } from "./a.js?query"; import { line as b } from "./b.cjs"; import d from "./d.cjs";
      console.log([line, b, d].join("\\n"));`,
    "main.cjs": `${cjs}\nconsole.log(line); import("./a.js").then((a) => console.log(a.line));`,
  });
  expect(runNode(dir, [...REGISTER, "main.js"])).toEqual(passes(LINE.repeat(3)));
  expect(runNode(dir, ["main.cjs"], { NODE_OPTIONS: REGISTER.join(" ") })).toEqual(passes(LINE.repeat(2)));
});

test.each([
  ["module", "before", [...REGISTER, ...TSX]],
  ["module", "after", [...TSX, ...REGISTER]],
  ["commonjs", "before", [...REGISTER, ...TSX]],
  ["commonjs", "after", [...TSX, ...REGISTER]],
])("a package of type %s, %s tsx", (type, _, flags) => {
  const dir = project(
    {
      "lib.ts": esm(": string"),
      "other.cts": esm(": string"),
      "main.ts": `import { line } from "./lib.js"; import { line as other } from "./other.cjs";
        // #if !DEBUG
        console.log(line + "\\n" + other);
        // #endif`,
    },
    type,
  );
  expect(runNode(dir, [...flags, "main.ts"])).toEqual(passes(LINE.repeat(2)));
});

test("tsx's cache keeps no value from an earlier run", () => {
  const dir = project({
    "typefold.config.json":
      '{ "profiles": { "a": { "define": { "N": 1 } }, "b": { "define": { "N": 2 } } } }',
    "main.ts": `import { flag, precompile } from "typefold"; import fs from "node:fs";
      console.log(flag("N"), flag("NODE_ENV"), flag("SSR"), precompile(fs.readFileSync("data.txt", "utf8")));`,
  });
  const run = (TYPEFOLD_PROFILE: string) =>
    runNode(dir, [...TSX, ...REGISTER, "main.ts"], { TYPEFOLD_PROFILE, NODE_ENV: "staging" });
  expect(run("a")).toEqual(passes("1 staging true from file\n"));
  writeFiles(dir, { "data.txt": "edited" });
  expect(run("b")).toEqual(passes("2 staging true edited\n"));
});

test("a stack trace names the line that was written", () => {
  const source = `import { precompile } from "typefold";\nconsole.log(precompile(() => {\n\n return 1;\n}));\nthrow new Error("here");`;
  const dir = project({ "main.js": source, "main.ts": source });
  expect(runNode(dir, ["--enable-source-maps", ...REGISTER, "main.js"]).stderr).toContain("main.js:6:7");
  expect(runNode(dir, [...TSX, ...REGISTER, "main.ts"]).stderr).toContain("main.ts:6:7");
});

test("a mistake stops the program before the file runs", () => {
  const dir = project({ "main.js": 'console.log("ran");\n// #if DEBGU\n// #endif' });
  expect(runNode(dir, [...REGISTER, "main.js"])).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/main\.js:2:\d+: .*DEBGU/),
  });
});

test("a program that reads its own source gets the text on disk", () => {
  const dir = project({
    "main.cjs": `${cjs}\nconsole.log(require("node:fs").readFileSync(__filename, "utf8").includes("DE" + "AD"));`,
  });
  expect(runNode(dir, [...REGISTER, "main.cjs"])).toEqual(passes("true\n"));
});

test("a loader that ignores the folded text is refused", () => {
  const hook = `import fs from "node:fs";
    export const load = (url, context, next) => url.endsWith("/main.js")
      ? { format: "module", shortCircuit: true, source: String(fs.readFileSync(new URL(url))).replace(/^\\/\\/.*/gm, "") }
      : next(url, context);`;
  const dir = project({
    "hook.js": hook,
    "own.js": 'import { register } from "node:module"; register("./hook.js", import.meta.url);',
    "own.cjs": `require.extensions[".cjs"] = (module, file) =>
      module._compile(String(require("node:fs").readFileSync(file)).replace(/^\\/\\/.*/gm, ""), file);`,
    "main.js": '// #if DEBUG\nconsole.log("DEAD");\n// #endif',
    "main.cjs": '// #if DEBUG\nconsole.log("DEAD");\n// #endif',
  });
  const refused = { status: 1, stdout: "", stderr: expect.stringContaining("[not-folded]") };
  expect(runNode(dir, ["--import", "./own.js", ...REGISTER, "main.js"])).toEqual(refused);
  expect(runNode(dir, ["--require", "./own.cjs", ...REGISTER, "main.cjs"])).toEqual(refused);
});

test("a style sheet that needs folding is refused", () => {
  const dir = project({ "a.css": "/* #if DEBUG */ a {} /* #endif */", "main.js": 'import "./a.css";' });
  expect(runNode(dir, [...REGISTER, "main.js"]).stderr).toMatch(/a\.css:1:.*only scripts\. \[not-folded\]/);
});

test("what a required ES module imports is folded, or refused where Node has no hook for it", () => {
  const dir = project({
    "lib.js": esm(),
    "barrel.js": 'export * from "./lib.js";',
    "direct.cjs": 'console.log(require("./lib.js").line);',
    "main.cjs": 'console.log(require("./barrel.js").line);',
  });
  expect(runNode(dir, [...REGISTER, "direct.cjs"])).toEqual(passes(LINE));
  const result = runNode(dir, [...REGISTER, "main.cjs"]);
  if (result.status === 0 && "registerHooks" in Module) expect(result).toEqual(passes(LINE));
  else
    expect(result).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/lib\.js.*\[not-folded\]/),
    });
});
