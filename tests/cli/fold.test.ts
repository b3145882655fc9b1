import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { cli, createProject, repository, runCli, runNode } from "../support/project.ts";

const source = "// #if N === 2\nété\n// #else\nother\n// #endif\n";
const words = (text: string) => text.split(/\s+/).filter(Boolean);
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");

test("--help and --version", () => {
  expect(runCli(repository, "--version").stdout.trim()).toBe(
    JSON.parse(fs.readFileSync(path.join(repository, "package.json"), "utf8")).version,
  );
  expect(runCli(repository, "--help").stdout).toMatch(/fold[^]*check[^]*emit[^]*portability/);
  for (const command of ["fold", "check", "emit", "portability"])
    expect(runCli(repository, command, "-h").stdout).toContain(`Usage: typefold ${command}`);
});

test.each([
  [["flod"], 'Did you mean "fold"?'],
  [["fold", "a.ts", "--outdir", "x"], "Did you mean --out-dir?"],
  [["fold", "a.ts", "--format", "jsno"], 'Did you mean "json"?'],
  [["fold", "a.ts", "--profile", "a", "--profile", "b"], "only once"],
  [["fold", "a.ts", "-D", "=1"], "NAME=VALUE"],
  [["fold"], "Name the files"],
  [["fold", "gone.ts"], "no such file"],
  [["fold", "a.ts", "-DN=2", "--out-dir", "."], "would overwrite a.ts"],
  [["fold", "latin1.ts"], "latin1.ts:2 holds bytes that are not UTF-8"],
  [["fold", "bare16.ts"], "UTF-16 without a byte-order mark"],
])("%j cannot run", (args, message) => {
  const dir = createProject({
    "a.ts": source,
    "latin1.ts": Buffer.from(source, "latin1"),
    "bare16.ts": Buffer.from(source, "utf16le"),
  });
  const { status, stdout, stderr } = runCli(dir, ...args);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
  expect(fs.readFileSync(path.join(dir, "a.ts"), "utf8")).toBe(source);
});

test("prints UTF-8, and writes each file in the encoding that it had", () => {
  const files = {
    "src/le.ts": utf16(source),
    "src/be.ts": utf16(source).swap16(),
    "src/deep/bom.ts": Buffer.from(`\uFEFF${source.replaceAll("\n", "\r\n")}`),
  };
  const dir = createProject(files);
  expect(words(runCli(dir, "fold", ...Object.keys(files), "-D", "N=2").stdout)).toEqual([
    "été",
    "été",
    "été",
  ]);
  expect(runCli(dir, "fold", ...Object.keys(files), "-D", "N=2", "--out-dir", "out")).toEqual({
    status: 0,
    stdout: "",
    stderr: "",
  });
  for (const [name, bytes] of Object.entries(files)) {
    const written = fs.readFileSync(path.join(dir, "out", name));
    expect([written.length, written.subarray(0, 2)]).toEqual([bytes.length, bytes.subarray(0, 2)]);
  }
  expect(words(fs.readFileSync(path.join(dir, "out/src/le.ts"), "utf16le"))).toEqual(["été"]);
});

describe("a fault", () => {
  const dir = createProject({ "good.ts": "", "a,b.ts": "// #error 100%\u001b[2J\n" });

  test("writes nothing, and keeps the terminal safe", () => {
    const { status, stdout } = runCli(dir, "fold", "good.ts", "a,b.ts", "--out-dir", "out");
    expect([status, fs.existsSync(path.join(dir, "out"))]).toEqual([1, false]);
    expect(stdout).toContain(
      "a,b.ts:1:4 error error-directive: 100%\\u001b[2J\n> 1 | // #error 100%\\u001b[2J\n    |    ^",
    );
  });

  test("is data in the other formats", () => {
    const { diagnostics } = JSON.parse(runCli(dir, "fold", "a,b.ts", "--format", "json").stdout);
    expect(diagnostics).toEqual([
      {
        rule: "error-directive",
        severity: "error",
        file: "a,b.ts",
        line: 1,
        column: 4,
        message: "100%\u001b[2J",
      },
    ]);
    expect(
      runNode(dir, [cli, "fold", "a,b.ts", "--format", "github"], { GITHUB_WORKSPACE: path.dirname(dir) })
        .stderr,
    ).toBe("::error file=app/a%2Cb.ts,line=1,col=4,title=typefold error-directive::100%25\\u001b[2J\n");
  });
});

test("later wins: .env, the environment, define, the profile, -D", () => {
  const names = ["A", "B", "C", "D", "E"];
  const dir = createProject({
    ".env": "\uFEFF# note\r\n  \r\nA=1\r\nB=1\r\n",
    "typefold.config.json": JSON.stringify({
      env: true,
      define: { C: 3, D: 3 },
      profiles: { p: { define: { D: 4, E: 4 } } },
    }),
    "a.ts": names.map((name, index) => `/* #if ${name} === ${index + 1} */ ${name} /* #endif */`).join("\n"),
  });
  expect(
    words(runNode(dir, [cli, "fold", "a.ts", "-DE=5"], { B: "2", C: "2", TYPEFOLD_PROFILE: "p" }).stdout),
  ).toEqual(names);
});
