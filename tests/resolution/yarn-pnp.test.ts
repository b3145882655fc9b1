// The commands in a project that real Yarn 4 installed with Plug'n'Play, which has no node_modules.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { compilers, installed, runNode, temporaryFolder, writeFiles } from "../support/project.ts";
import { packedTarball } from "../support/tarball.ts";

const yarn = path.join(installed("@yarnpkg/cli-dist"), "bin/yarn.js");
const versionOf = (name: string) =>
  JSON.parse(fs.readFileSync(path.join(installed(name), "package.json"), "utf8")).version;
const env = {
  YARN_NPM_REGISTRY_SERVER: execSync("npm config get registry", { encoding: "utf8" }).trim(),
  YARN_ENABLE_TELEMETRY: "0",
  YARN_ENABLE_IMMUTABLE_INSTALLS: "0",
  YARN_ENABLE_SCRIPTS: "0",
  YARN_NPM_MINIMAL_AGE_GATE: "0",
};

test.each(["5.9", "7.0", "7.1"] as const)("check, emit and portability on TypeScript %s", (version) => {
  const dir = temporaryFolder();
  const manifest = {
    name: "lib",
    version: "1.0.0",
    type: "module",
    files: ["out"],
    exports: { types: "./out/index.d.ts" },
    dependencies: { "magic-string": versionOf("magic-string") },
    devDependencies: {
      "@types/node": versionOf("@types/node"),
      "@types/semver": versionOf("@types/semver"),
      typefold: `file:${packedTarball()}`,
      typescript: versionOf(compilers[version]),
    },
  };
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    rootDir: "src",
    outDir: "out",
    skipLibCheck: true,
    types: ["node"],
  };
  writeFiles(dir, {
    "yarn.lock": "",
    "package.json": JSON.stringify(manifest),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "typefold.config.ts": `import Text from "magic-string";
      export default { profiles: { a: { define: { BAD: false, N: String(new Text("n")) } }, b: { define: { BAD: true } } } };`,
    "src/index.ts": [
      'import Text from "magic-string";',
      'export type { SemVer } from "semver";',
      "export const text = new Text(process.cwd()).length();",
      "// #if BAD",
      "export const wrong: number = text.toString();",
      "// #endif",
    ].join("\n"),
  });
  const run = (...args: string[]) => runNode(dir, [yarn, ...args], env);
  const found = (...args: string[]) => {
    const { stdout, stderr } = run("typefold", ...args, "--format", "json");
    expect(stdout, stderr).not.toBe("");
    return JSON.parse(stdout).diagnostics.map(({ rule, line }) => `${rule} ${line}`);
  };
  expect(run("install")).toMatchObject({ status: 0 });
  expect(fs.existsSync(path.join(dir, "node_modules"))).toBe(false);

  expect(found("check")).toEqual(["TS2322 5"]);
  expect(run("typefold", "emit", "--profile", "a", "--out-dir", "out")).toMatchObject({ status: 0 });
  expect(fs.readFileSync(path.join(dir, "out/index.d.ts"), "utf8")).toMatch(/const text: number;\s*$/);
  expect(found("portability", "--profile", "a")).toEqual([expect.stringMatching(/^undeclared-dependency /)]);
});
