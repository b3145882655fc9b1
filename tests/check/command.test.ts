import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ProgressLine } from "../../dist/src/cli/progress.js";
import { contentsOf, lines, tsconfig } from "../compiler/projects.ts";
import { cli, createProject, runCli, temporaryFolder, writeFiles } from "../support/project.ts";
import { config } from "./marked.ts";

const project = {
  ...config({ dev: { define: { DEBUG: true } }, prod: { define: { DEBUG: false } } }),
  "tsconfig.json": tsconfig(),
  "src/a.ts": lines(
    "// #if DEBUG",
    "export const n: number = 1;",
    "// #else",
    'export const n: number = "";',
    "// #endif",
  ),
};
const patiently = { timeout: 60_000, interval: 20 };

function start(dir: string, args: string[], env = {}) {
  const child = spawn(process.execPath, [cli, ...args], { cwd: dir, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill());
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  return { child, output, closed: once(child, "close") };
}

test("prints code frames and a line for each profile", () => {
  const dir = createProject(project, { typescript: "7.0" });
  expect(runCli(path.dirname(dir), "check", "app")).toEqual({
    status: 1,
    stderr: "",
    stdout: lines(
      "src/a.ts:4:14 error TS2322 [prod]: Type 'string' is not assignable to type 'number'.",
      "  3 | // #else",
      '> 4 | export const n: number = "";',
      "    |              ^",
      "  5 | // #endif",
      "",
      "dev:  no problems in 1 file",
      "prod: 1 error in 1 file",
    ),
  });
  expect(runCli(dir, "check", "--profile", "dev")).toMatchObject({
    status: 0,
    stdout: "dev: no problems in 1 file\n",
  });
  expect(runCli(dir, "check", "tsconfig.json", "-D", "DEBUG", "--format", "json")).toMatchObject({
    status: 0,
    stdout: '{\n  "diagnostics": []\n}\n',
  });
  expect(runCli(dir, "check", "--profile", "prd")).toEqual({
    status: 2,
    stdout: "",
    stderr: 'typefold: Unknown profile "prd". Did you mean "prod"?\n',
  });
});

test("--coverage lists the outermost branches that no profile activates", () => {
  const dir = createProject(
    {
      ...config({ a: { define: { N: 1 } }, b: { define: { N: 2 }, exclude: ["src/b.ts"] } }),
      "tsconfig.json": tsconfig(),
      "src/a.ts": lines(
        "// #if N === 1",
        "// #elif N === 2",
        "// #elif N === 3",
        "// #if N",
        "// #endif",
        "// #else",
        "// #error Unknown N",
        "// #endif",
      ),
      "src/b.ts": lines("// #if N === 1", "// #else", "// #endif"),
    },
    { typescript: "7.0" },
  );
  const { status, stdout } = runCli(dir, "check", "--coverage", "--format", "json");
  expect(status).toBe(0);
  expect(JSON.parse(stdout).diagnostics).toMatchObject([
    { rule: "unchecked-branch", severity: "warning", file: "src/a.ts", line: 3, profiles: ["a", "b"] },
    { rule: "unchecked-branch", file: "src/b.ts", line: 2, profiles: ["a"] },
  ]);
});

test("progress shows on a terminal only, on one line that is cleared", () => {
  vi.stubEnv("TERM", "xterm");
  onTestFinished(() => void vi.unstubAllEnvs());
  const shownOn = (isTTY: boolean) => {
    const written: string[] = [];
    const line = new ProgressLine({
      isTTY,
      columns: 24,
      write: (text: string) => written.push(text),
    } as never);
    line.update({ done: 1, total: 3, running: ["browser", "node"] });
    line.clear();
    return written.join("").split("\r\u001b[K");
  };
  expect(shownOn(true)).toEqual(["", "Reading the project", "[1/3] Checking browser,", ""]);
  expect(shownOn(false)).toEqual([""]);
});

test("--watch follows sources, new folders and the configuration, and outlives a broken one", async () => {
  const dir = createProject(project, { typescript: "7.0" });
  const { output } = start(dir, ["check", "--watch"]);
  async function expectAfter(files: Record<string, string>, text: string) {
    Object.assign(output, { stdout: "", stderr: "" });
    writeFiles(dir, files);
    await vi.waitFor(() => expect(output.stdout + output.stderr).toContain(text), patiently);
  }
  await expectAfter({}, "prod: 1 error in 1 file");
  await expectAfter({ "src/a.ts": "export {};" }, "prod: no problems in 1 file");
  await expectAfter({ "src/new/deep/b.ts": "nope;" }, "prod: 1 error in 2 files");
  await expectAfter({ "typefold.config.json": "{" }, "is not valid JSON");
  await expectAfter(config({ only: {} }), "only: 1 error in 2 files");
  fs.rmSync(path.join(dir, "src/new"), { recursive: true });
  await expectAfter({ "src/new/deep/b.ts": "nope; nope;" }, "only: 2 errors in 2 files");
  await expectAfter({ "src/new/deep/b.ts": "let a: 1 = null;" }, "only: 1 error in 2 files");
  await expectAfter(
    { "../base.json": tsconfig({ strict: false }, {}), "tsconfig.json": '{ "extends": "../base" }' },
    "only: no problems",
  );
  await expectAfter({ "../base.json": tsconfig({}, {}) }, "only: 1 error in 2 files");
});

describe.skipIf(process.platform !== "linux").each(["7.0", "7.1"] as const)(
  "the process of TypeScript %s",
  (typescript) => {
    // Opening a pipe that nobody writes to keeps the compiler busy for as long as the test needs.
    async function startStuck() {
      const dir = createProject(
        { ...project, "src/b.ts": '/// <reference path="../node_modules/pipe.d.ts" />' },
        { typescript },
      );
      const pipe = path.join(dir, "node_modules/pipe.d.ts");
      execFileSync("mkfifo", [pipe]);
      const TMPDIR = temporaryFolder();
      const run = start(dir, ["check"], { TMPDIR });
      const writer = await vi.waitFor(
        () => fs.openSync(pipe, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK),
        patiently,
      );
      onTestFinished(() => fs.closeSync(writer));
      const { pid } = run.child;
      const compiler = Number(fs.readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8"));
      expect(compiler).toBeGreaterThan(0);
      return { ...run, dir, TMPDIR, compiler };
    }
    const isRunning = (pid: number) =>
      fs.existsSync(`/proc/${pid}`) && !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));

    test("ends with an interrupted check, which leaves no files", async () => {
      const { child, closed, dir, TMPDIR, compiler } = await startStuck();
      const before = contentsOf(dir);
      child.kill("SIGINT");
      expect(await closed).toEqual([null, "SIGINT"]);
      await vi.waitFor(() => expect(isRunning(compiler)).toBe(false), patiently);
      expect([contentsOf(dir), fs.readdirSync(TMPDIR)]).toEqual([before, []]);
    });

    test("fails the check if it dies", async () => {
      const { closed, output, compiler } = await startStuck();
      process.kill(compiler, "SIGKILL");
      expect(await closed).toEqual([2, null]);
      expect(output.stderr).toMatch(/^typefold: TypeScript 7\S+ stopped unexpectedly \(SIGKILL\)/);
    });
  },
);
