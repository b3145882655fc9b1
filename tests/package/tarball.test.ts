// The package as users get it.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { BUNDLERS } from "../support/bundlers.ts";
import { installed, repository, runNode, runTsc, temporaryFolder, writeFiles } from "../support/project.ts";
import { packedTarball } from "../support/tarball.ts";

let dir: string;
beforeAll(() => {
  dir = temporaryFolder();
  writeFiles(dir, { "package.json": '{"private":true}' });
  execSync(`npm install --prefer-offline --no-audit --no-fund "${packedTarball()}"`, {
    cwd: dir,
    stdio: "pipe",
  });
});

test("builds and folds with nothing else installed, from CommonJS and from ESM", () => {
  expect(fs.existsSync(path.join(dir, "node_modules/typescript"))).toBe(false);
  const options = '{ entryPoints: ["main.ts"], bundle: true, plugins: [typefold()] }';
  writeFiles(dir, {
    "typefold.config.ts":
      'import { defineConfig } from "typefold/config"; export default defineConfig({ define: { N: 2 } });',
    "main.ts":
      'import { flag, precompile } from "typefold";\n// #if N > 1\nconsole.log(precompile(flag<number>("N") * 21));\n// #endif\n',
    "build.cjs": `const typefold = require("typefold/esbuild"); require("esbuild").build(${options});`,
    "build.mjs": `import typefold from "typefold/esbuild"; import { build } from "esbuild"; await build(${options});`,
  });
  for (const script of ["build.cjs", "build.mjs"]) {
    expect(runNode(dir, [script])).toEqual({
      status: 0,
      stdout: expect.stringContaining("console.log(42)"),
      stderr: "",
    });
  }
  expect(execSync("npx --no typefold fold main.ts -D N=0", { cwd: dir, encoding: "utf8" })).not.toContain(
    "console",
  );
});

test.each(["5.9", "7.0"] as const)("its types need nothing else either, on TypeScript %s", (version) => {
  const entries = [
    "",
    "/api",
    "/config",
    "/test",
    ...[...BUNDLERS, "astro", "nuxt", "loader", "next", "register", "jest", "bun"].map((name) => `/${name}`),
  ];
  writeFiles(dir, {
    "types/a.mts": entries.map((entry, index) => `export * as m${index} from "typefold${entry}";`).join("\n"),
    "types/b.cts":
      'import typefold = require("typefold/webpack"); export const plugin = typefold({ define: { A: 1 } });',
    "types/tsconfig.json":
      '{"compilerOptions":{"strict":true,"noEmit":true,"module":"node20","types":[],"skipLibCheck":false}}',
  });
  expect(runTsc(version, dir, "-p", "types").stdout).toBe("");
});

test("each bundler's types accept its plugin", () => {
  const project = path.join(dir, "configs");
  fs.mkdirSync(project);
  fs.symlinkSync(path.join(repository, "node_modules"), path.join(project, "node_modules"), "junction");
  const types = {
    vite: "UserConfig",
    rollup: "RollupOptions",
    rolldown: "RolldownOptions",
    webpack: "Configuration",
    rspack: "Configuration",
    esbuild: "BuildOptions",
  };
  const lines = Object.entries(types).map(
    ([name, type]) => `import ${name} from "typefold/${name}";
    export const ${name}Config: import("${name === "rspack" ? "@rspack/core" : name}").${type} = { plugins: [${name}({ profile: process.env.P })] };`,
  );
  writeFiles(project, {
    "a.mts": lines.join("\n"),
    "tsconfig.json":
      '{"compilerOptions":{"strict":true,"noEmit":true,"module":"preserve","types":["node"],"skipLibCheck":true}}',
  });
  expect(runTsc("7.0", project, "-p", ".").stdout).toBe("");
});

test("publint and attw find nothing", () => {
  const bin = (name: string) => fs.realpathSync(path.join(installed(".bin"), name));
  expect(runNode(dir, [bin("publint"), "run", packedTarball(), "--strict"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("All good"),
  });
  // The package is ESM only, and Node's require() of it is tested above.
  expect(
    runNode(dir, [bin("attw"), packedTarball(), "--profile", "esm-only", "--no-definitely-typed"]),
  ).toMatchObject({ status: 0 });
});
