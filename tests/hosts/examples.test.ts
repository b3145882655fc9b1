import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { copyExample } from "../support/examples.ts";
import { installed, repository, runCli, runNode } from "../support/project.ts";

const read = (...parts: string[]) => fs.readFileSync(path.join(...parts), "utf8");

test("the demo shows both profiles", () => {
  const { status, stdout } = runNode(repository, ["scripts/demo.mjs"]);
  expect(status).toBe(0);
  expect(stdout).toContain("Hello, reader, from the web. Primes: 2,3,5,7,11");
  expect(stdout).toContain("greeting reader\nHello, reader, from Node.");
  expect(stdout).toContain("undeclared-dependency");
});

test.each([
  ["free", "open, save"],
  ["pro", "open, save, export as PDF"],
])("the webpack app builds its %s edition from a CommonJS configuration", (EDITION, printed) => {
  const dir = copyExample("webpack-app");
  const script =
    'require("webpack")(require("./webpack.config.js"), (error, stats) => console.log(error ?? stats.toString("errors-warnings")))';
  expect(runNode(dir, ["--eval", script], { EDITION })).toEqual({
    status: 0,
    stdout: "webpack compiled successfully\n",
    stderr: "",
  });
  expect(runNode(dir, ["dist/main.js"]).stdout.trim()).toBe(printed);
  expect(read(dir, "dist/main.js").includes("PDF")).toBe(EDITION === "pro");
});

test("the Rollup library has code and declarations for each profile", () => {
  const dir = copyExample("rollup-library");
  expect(runNode(dir, [path.join(installed("rollup"), "dist/bin/rollup"), "-c"]).status).toBe(0);
  expect([runCli(dir, "portability").status, runCli(dir, "check").status]).toEqual([0, 0]);
  for (const profile of ["browser", "node"]) {
    const script = `import * as lib from "./dist/${profile}/index.js"; console.log(lib.encode("é"), "encodeFile" in lib)`;
    expect(runNode(dir, ["--input-type=module", "--eval", script]).stdout).toBe(
      `w6k= ${profile === "node"}\n`,
    );
    expect(read(dir, "dist", profile, "index.d.ts").includes("encodeFile")).toBe(profile === "node");
    expect(read(dir, "dist", profile, "index.js").includes("??")).toBe(profile === "node");
  }
});
