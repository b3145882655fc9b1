import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { createProject, runCli, writeFiles, type Files } from "../support/project.ts";

const BASELINE = "typefold.baseline.json";
const wrong = (name: string) => `export const ${name}: number = "text";\n`;
const onlyIn = (symbol: string, code: string) => `// #if ${symbol}\n${code}// #endif\n`;
const config = { profiles: { web: { define: { WEB: true } }, node: { define: { WEB: false } } } };

function project(files: Files) {
  const tsconfig = '{"compilerOptions":{"types":[],"lib":["es5"],"skipLibCheck":true}}';
  const dir = createProject(
    {
      "package.json": "{}",
      "tsconfig.json": tsconfig,
      "typefold.config.json": JSON.stringify(config),
      ...files,
    },
    { typescript: "7.1" },
  );
  const found = (...args: string[]) => {
    const { status, stdout, stderr } = runCli(dir, "check", "--format", "json", ...args);
    return {
      status,
      notes: stderr,
      places: JSON.parse(stdout).diagnostics.map(({ file, line, profiles }) => `${file}:${line} ${profiles}`),
    };
  };
  return { dir, found, read: () => fs.readFileSync(path.join(dir, BASELINE), "utf8") };
}

test("old errors pass wherever they move, and a repeat or another profile fails", () => {
  const { dir, found } = project({ "a.ts": wrong("a") + wrong("b") + onlyIn("WEB", "missing;\n") });
  expect(found("--update-baseline")).toEqual({
    status: 0,
    places: [],
    notes: `Recorded 3 diagnostics in ${BASELINE}.\n`,
  });
  writeFiles(dir, { "a.ts": `\n${onlyIn("WEB", "missing;\n")}${wrong("renamed")}  ${wrong("a")}` });
  expect(found()).toMatchObject({ status: 0, places: [], notes: expect.not.stringContaining("no longer") });
  writeFiles(dir, { "a.ts": `${wrong("c")}${wrong("a")}${wrong("b")}missing;\n` });
  expect(found()).toMatchObject({ status: 1, places: ["a.ts:1 web,node", "a.ts:4 node"] });
});

test("it says when entries are no longer needed, and one profile leaves the others' alone", () => {
  const { dir, found, read } = project({
    "a.ts": onlyIn("WEB", wrong("a")),
    "b.ts": onlyIn("!WEB", wrong("b")),
  });
  found("--update-baseline");
  writeFiles(dir, { "a.ts": "" });
  expect(found("--profile", "node").notes).not.toContain("no longer");
  expect(found()).toMatchObject({
    status: 0,
    notes: expect.stringContaining("1 diagnostic no longer needed, in a.ts"),
  });
  found("--profile", "web", "--update-baseline");
  expect(Object.keys(JSON.parse(read()).check)).toEqual(["b.ts"]);
});

test("what keeps code from being checked is never accepted", () => {
  const { dir, found } = project({ "a.ts": onlyIn("TYPO", wrong("a")) });
  expect(found("--update-baseline")).toMatchObject({ status: 1, places: ["a.ts:1 web,node"] });
  writeFiles(dir, { "a.ts": "const = ;" });
  expect(runCli(dir, "check", "--update-baseline")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("syntax errors"),
  });
});

test("git merges updates for different files", () => {
  const files = { "a.ts": wrong("a"), "b.ts": wrong("b"), "c.ts": wrong("c") };
  const { dir, found, read } = project(files);
  const versions = [{ "a.ts": wrong("a") + wrong("a2") }, {}, { "b.ts": wrong("b") + wrong("b2") }].map(
    (changes, index) => {
      writeFiles(dir, { ...files, ...changes });
      found("--update-baseline");
      writeFiles(dir, { [`${index}.txt`]: read() });
      return `${index}.txt`;
    },
  );
  const merged = execFileSync("git", ["merge-file", "-p", ...versions], { cwd: dir });
  writeFiles(dir, { [BASELINE]: merged, "a.ts": wrong("a") + wrong("a2") });
  expect(found()).toMatchObject({ status: 0, notes: `${BASELINE} accepts 5 diagnostics.\n` });
});

test("the format in the manual opens, and a damaged or newer file is refused", () => {
  const manual = /```json\n(.*?)```/s.exec(
    fs.readFileSync(new URL("../../docs/baseline.md", import.meta.url), "utf8"),
  )![1];
  const { dir, found } = project({
    "typefold.config.json": '{"profiles":{"mobile":{}}}',
    "src/menu.ts": "dock.hide();\ndock.hide();\n",
    [BASELINE]: manual,
  });
  expect(found()).toMatchObject({ status: 0, places: [] });
  for (const [text, message] of [
    ['{"version":2}', "Update typefold"],
    ['{"version":1,"check":{"a.ts":[{}]}}', "malformed entry for a.ts"],
    ["<<<<<<< ours\n", "merge conflict"],
  ]) {
    writeFiles(dir, { [BASELINE]: text });
    expect(runCli(dir, "check")).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
});

test("long output ends with the errors that only some profiles have", () => {
  const { dir } = project({
    "a.ts": onlyIn("WEB", "missing;\n"),
    "b.ts": [..."abcdefghijkl"].map(wrong).join(""),
  });
  expect(runCli(dir, "check").stdout.split("\n").slice(-8, -5)).toEqual([
    "1 error in only some profiles: 1 TS2304",
    "  a.ts:2:1 TS2304 [web]: Cannot find name 'missing'.",
    "12 errors in every profile: 12 TS2322",
  ]);
});
