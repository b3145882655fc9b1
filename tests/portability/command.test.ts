import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { packTar } from "modern-tar";
import { describe, expect, test } from "vitest";
import { link, repository, runCli, temporaryFolder, writeFiles, type Files } from "../support/project.ts";
import { check, dependency, json, library, needs, rulesOf, shapes, tsconfig } from "./library.ts";

const RETURNS_SHAPE = 'export declare function f(): import("shapes").Shape;';
const USES_SHAPES = { name: "lib", types: "index.d.ts", dependencies: needs("shapes") };

async function tarball(dir: string, files: Record<string, string>, links: Record<string, string> = {}) {
  const entries = [
    ...Object.entries(links).map(([name, linkname]) => ({
      header: { name, linkname, type: "symlink" as const, size: 0 },
    })),
    ...Object.entries(files).map(([name, body]) => ({
      header: { name, size: Buffer.byteLength(body) },
      body,
    })),
  ];
  writeFiles(dir, { "lib.tgz": gzipSync(await packTar(entries)) });
  return path.join(dir, "lib.tgz");
}

test("typefold passes its own check", () => {
  const { status, stdout } = runCli(repository, "portability", "--strict");
  expect(stdout).toMatch(/behind \d+ entry points: no problems/);
  expect(status).toBe(0);
});

test("a warning fails only with --strict, and can annotate a pull request", () => {
  const dir = library({ "dist/index.d.ts": RETURNS_SHAPE, ...shapes }, { dependencies: needs("shapes") });
  expect(runCli(dir, "portability").status).toBe(0);
  const { status, stdout } = runCli(dir, "portability", "--strict", "--format", "github");
  expect(stdout).toMatch(
    /^::warning file=.*dist\/index.d.ts,line=1,col=47,title=typefold missing-reexport::.*\n$/,
  );
  expect(status).toBe(1);
});

test("says which dependencies it could not look into", () => {
  const dir = library({ "dist/index.d.ts": RETURNS_SHAPE }, { dependencies: needs("shapes") });
  expect(runCli(dir, "portability").stdout).toContain("Not installed, so not looked into: shapes.");
});

test("runs no script, and no configuration of a published package", async () => {
  const dir = temporaryFolder();
  const mark = `require("fs").writeFileSync(${JSON.stringify(path.join(dir, "ran"))}, "")`;
  const scripts = { prepack: "node mark.cjs", prepare: "node mark.cjs" };
  const files = { "index.d.ts": "export {};", "mark.cjs": mark };
  writeFiles(
    dir,
    dependency(
      "lib",
      { ...files, "typefold.config.mjs": 'import "./mark.cjs"; export default {};' },
      { scripts },
    ),
  );
  writeFiles(dir, dependency("own", files, { scripts }, "packages"));
  expect(runCli(dir, "portability", "node_modules/lib").status).toBe(0);
  expect(runCli(path.join(dir, "node_modules/lib"), "portability").status).toBe(0);
  expect(await check(path.join(dir, "packages/own"))).toEqual([]);
  expect(fs.existsSync(path.join(dir, "ran"))).toBe(false);
});

describe("a tarball", () => {
  test("is judged by what it holds, with the dependencies installed beside it", async () => {
    const dir = temporaryFolder();
    writeFiles(dir, shapes);
    const index = `${RETURNS_SHAPE}\nexport * from "./linked.js";`;
    const files = { "package/package.json": json(USES_SHAPES), "package/index.d.ts": index };
    const found = await check(await tarball(dir, files, { "package/linked.d.ts": "index.d.ts" }));
    expect(found.map(({ rule, file, line }) => `${rule} ${file}:${line}`)).toEqual([
      "unpublished-file index.d.ts:2",
      "missing-reexport index.d.ts:1",
    ]);
    expect(fs.readdirSync(dir).sort()).toEqual(["lib.tgz", "node_modules"]);
  });

  test("with a path that leaves the package is refused", async () => {
    const dir = temporaryFolder();
    const file = await tarball(path.join(dir, "inner"), {
      "package/package.json": json(USES_SHAPES),
      "package/../../out.txt": "x",
    });
    await expect(check(file)).rejects.toThrow("holds a path that leaves the package");
    expect(fs.readdirSync(dir)).toEqual(["inner"]);
  });

  test("that is too large, packed or unpacked, is refused", async () => {
    const dir = temporaryFolder();
    writeFiles(dir, {
      "packed.tgz": "",
      "unpacked.tgz": Buffer.concat(Array(65).fill(gzipSync(Buffer.alloc(8 << 20)))),
    });
    fs.truncateSync(path.join(dir, "packed.tgz"), 513 << 20);
    for (const name of ["packed.tgz", "unpacked.tgz"])
      await expect(check(path.join(dir, name))).rejects.toThrow("limit of 512 MB");
  });

  test("that is cut short, or is none, is refused", async () => {
    const dir = temporaryFolder();
    const file = await tarball(dir, { "package/package.json": json(USES_SHAPES) });
    writeFiles(dir, { "lib.tgz": fs.readFileSync(file).subarray(0, 60), "notes.txt": "text" });
    await expect(check(file)).rejects.toThrow("Cannot read the tarball");
    await expect(check(path.join(dir, "notes.txt"))).rejects.toThrow("is not a tarball");
  });
});

const unbuilt = {
  "package.json": json({ name: "lib", types: "dist/index.d.ts" }),
  "src/index.ts": "export {};",
};

test.each<[string, Files, string]>([
  ["no manifest", { "a.txt": "" }, "There is no package.json"],
  ["a manifest that is not JSON", { "package.json": '{ "name": "lib", }' }, "is not valid JSON"],
  ["a manifest that is no object", { "package.json": "[]" }, "must hold a JSON object"],
  [
    "mixed exports",
    { "package.json": json({ exports: { ".": "./a.js", import: "./a.js" } }) },
    '"exports" must be',
  ],
  ["no types", { "package.json": json({ name: "lib", main: "a.js" }), "a.js": "" }, "lib has no types"],
  ["no build and no tsconfig", unbuilt, "Build the package first"],
  ["no build and no compiler", { ...unbuilt, ...tsconfig() }, "TypeScript is not installed"],
  [
    "a broken tsconfig",
    { ...unbuilt, "dist/index.d.ts": 'import "a";', "tsconfig.json": json({ extends: "./gone.json" }) },
    "gone.json",
  ],
])("%s gets one clear message", (_, files, message) => {
  const dir = temporaryFolder();
  writeFiles(dir, files);
  const { status, stdout, stderr } = runCli(dir, "portability");
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^typefold: .*\n$/);
  expect(stderr).toContain(message);
});

test("a loop of links gets a clear message, and one inside the package does no harm", async () => {
  const dir = library({ "dist/index.d.ts": "export {};" }, { exports: { "./*": "./dist/*.js" } });
  link(path.join(dir, "dist/again"), path.join(dir, "dist"));
  link(path.join(dir, "dist/loop"), path.join(dir, "dist/loop"));
  expect(await check(dir)).toEqual([]);
  await expect(check(path.join(dir, "dist/loop"))).rejects.toThrow("is a loop of symbolic links");
});

test.each([
  ["a byte-order mark and CRLF", (text: string) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16", (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le")],
])("files with %s, under odd names, give the same result", async (_, encode) => {
  const files = {
    "package.json": json({ name: "lib", files: ["dist"], exports: { "./*": "./dist/*.js" } }),
    "tsconfig.json": '{ // A comment.\n"compilerOptions": { "paths": { "app/*": ["./dist/*"], }, }, }',
    "dist/a #1 100% é.d.ts": 'export type Ü = "é";\nexport * from "app/b";',
    "dist/b.d.ts": "export {};",
  };
  const encoded = library(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, encode(text)])),
  );
  expect(await rulesOf(encoded)).toEqual(["non-portable-specifier"]);
  expect(await check(encoded)).toEqual(await check(library(files)));
});

test("a long chain of files, and a type that nests too deeply, do not overflow the stack", async () => {
  const chain = Array.from({ length: 3000 }, (_, at) => [
    `dist/${at}.d.ts`,
    `export { f } from "./${at + 1}.js";`,
  ]);
  const deep = `export type T = ${"[".repeat(9000)}${"]".repeat(9000)};`;
  const dir = library({ ...Object.fromEntries(chain), "dist/3000.d.ts": deep }, { exports: "./dist/0.js" });
  expect(await rulesOf(dir)).toEqual(["limit"]);
});

describe("publishConfig.directory", () => {
  const publishConfig = { directory: "release" };
  const sound = { "dist/index.d.ts": "export declare const a: 1;" };
  const released = {
    "release/package.json": json({ name: "lib", types: "index.d.ts", publishConfig }),
    "release/index.d.ts": RETURNS_SHAPE,
  };

  test("the folder that is published is judged, whichever of the two is named", () => {
    const dir = library({ ...sound, ...released, ...shapes }, { publishConfig });
    const fromRoot = runCli(dir, "portability");
    expect(fromRoot.stdout).toMatch(/^release\/index\.d\.ts:1:\d+ error undeclared-dependency/);
    expect(fromRoot.stdout).toContain(RETURNS_SHAPE);
    const named = runCli(dir, "portability", "release");
    expect(named.stdout).toContain("error undeclared-dependency");
    expect([fromRoot.status, named.status]).toEqual([1, 1]);
  });

  test("it must be built, and is not fixed", () => {
    const unbuilt = runCli(library(sound, { publishConfig }), "portability");
    const fixing = runCli(library({ ...sound, ...released }, { publishConfig }), "portability", "--fix");
    expect(unbuilt.stderr).toContain("Build the package first");
    expect(fixing.stderr).toContain("--fix does not change the folder");
    expect([unbuilt.status, fixing.status]).toEqual([2, 2]);
  });

  test("naming the package's own folder changes nothing", () => {
    expect(runCli(library(sound, { publishConfig: { directory: "." } }), "portability").status).toBe(0);
  });
});
