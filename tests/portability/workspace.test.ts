// examples/portability, installed by pnpm. It is also the main example of docs/portability.md.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import {
  installed,
  repository,
  runCli,
  runNode,
  runTsc,
  temporaryFolder,
  writeFiles,
} from "../support/project.ts";
import { json, read } from "./library.ts";

test("in a pnpm workspace, the consumer's tsc fails until --fix has run", () => {
  const dir = path.join(temporaryFolder(), "workspace");
  fs.cpSync(path.join(repository, "examples/portability"), dir, { recursive: true });
  // The tools come from this checkout, so nothing is fetched.
  writeFiles(dir, { "package.json": json({ private: true }) });
  const pnpm = path.join(installed("pnpm"), "bin/pnpm.cjs");
  expect(
    runNode(dir, [
      pnpm,
      "install",
      "--offline",
      "--no-frozen-lockfile",
      "--store-dir",
      path.join(dir, "../store"),
    ]).status,
  ).toBe(0);
  const build = (name: string) => runTsc("7.0", dir, "-p", `packages/${name}`).stdout;
  const consumers = () =>
    (["5.9", "6.0", "7.0"] as const).map((version) => runTsc(version, dir, "-p", "packages/app").stdout);
  expect(build("canvas")).toBe("");
  expect(consumers()).toEqual(["TS2742", "TS2883", "TS2883"].map((code) => expect.stringContaining(code)));

  const { stdout } = runCli(dir, "portability", "packages/canvas");
  expect(read(repository, "docs/portability.md")).toContain(
    `$ npx typefold portability packages/canvas\n${stdout}\`\`\``,
  );
  expect(runCli(dir, "portability", "packages/canvas", "--fix").stdout).toContain("Changed src/index.ts.");

  expect(build("canvas")).toBe("");
  expect(consumers()).toEqual(["", "", ""]);
  expect(runCli(dir, "portability", "packages/canvas", "--strict").status).toBe(0);
});
