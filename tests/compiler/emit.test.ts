import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { emitDeclarations } from "../../dist/src/compiler/declarations.js";
import { findCompiler, libFolderOf } from "../../dist/src/compiler/installation.js";
import { loadConfig } from "../../dist/src/config/load.js";
import { resolveSettings } from "../../dist/src/config/settings.js";
import {
  cli,
  createProject,
  link,
  runCli,
  runNode,
  temporaryFolder,
  writeFiles,
  type Files,
} from "../support/project.ts";
import { allVersions, contentsOf, lines, tsconfig, tsconfigFor } from "./projects.ts";

const emit = (dir: string, define = {}, outDir?: string) =>
  emitDeclarations({ dir, outDir, settings: resolveSettings(loadConfig(dir), { define }) });

const conditional = lines(
  "// #if DEBUG",
  "export const level = 1;",
  "export function inspect() {}",
  "// #else",
  "export const level = 2;",
  "// #endif",
);

describe.each(allVersions)("TypeScript %s", (typescript) => {
  const tsconfig = tsconfigFor(typescript);

  test("has its lib files found", () => {
    const installation = findCompiler(createProject({}, { typescript }));
    expect(installation.version.startsWith(typescript)).toBe(true);
    expect(fs.existsSync(path.join(libFolderOf(installation), "lib.dom.d.ts"))).toBe(true);
  });

  test("emits folded declarations in memory, where the tsconfig would put them", async () => {
    const files = {
      "tsconfig.json": tsconfig({ outDir: "dist", incremental: true, noEmit: true }),
      "src/index.ts":
        'export * from "./deep/level";\nimport { level } from "./deep/level";\nexport const copy = level;\n',
      "src/deep/level.ts": conditional,
    };
    const dir = createProject(files, { typescript, name: "my app #1 100% é" });
    const { declarations, diagnostics } = await emit(dir, { DEBUG: false });
    expect(diagnostics).toEqual([]);
    expect(
      declarations.map((each) => [path.relative(dir, each.path), path.relative(dir, each.source), each.text]),
    ).toEqual([
      ["dist/deep/level.d.ts", "src/deep/level.ts", "export declare const level = 2;\n"],
      ["dist/index.d.ts", "src/index.ts", 'export * from "./deep/level";\nexport declare const copy = 2;\n'],
    ]);
    expect(JSON.parse(declarations[1]!.map).sources).toEqual(["../src/index.ts"]);
    expect(contentsOf(dir)).toEqual(files);
  });

  test("names inferred types as tsc does, through hoisted and linked packages", async () => {
    const store = "node_modules/.pnpm/linked@1/node_modules";
    const manifest = (name: string) => JSON.stringify({ name, version: "1.0.0", types: "index.d.ts" });
    const dir = createProject(
      {
        "tsconfig.json": tsconfig({ outDir: "dist" }),
        "src/hoisted.ts": 'import { make } from "plain";\nexport const made = make();\n',
        "src/hidden.ts": 'import { make } from "linked";\nexport const made = make();\n',
        "node_modules/plain/package.json": manifest("plain"),
        "node_modules/plain/index.d.ts": 'export function make(): import("hoisted").Thing;',
        "node_modules/hoisted/package.json": manifest("hoisted"),
        "node_modules/hoisted/index.d.ts": "export interface Thing { a: 1 }",
        [`${store}/linked/package.json`]: manifest("linked"),
        [`${store}/linked/index.d.ts`]: 'export function make(): import("hidden").Secret;',
        [`${store}/hidden/package.json`]: manifest("hidden"),
        [`${store}/hidden/index.d.ts`]: "export interface Secret { a: 1 }",
      },
      { typescript },
    );
    link(path.join(dir, "node_modules/linked"), path.join(dir, store, "linked"));
    const { declarations, diagnostics } = await emit(dir);
    expect(declarations.find((each) => each.path.endsWith("hoisted.d.ts"))?.text).toContain(
      'import("hoisted").Thing',
    );
    expect(diagnostics).toMatchObject([
      { file: "src/hidden.ts", line: 2, column: 14, rule: typescript.startsWith("5.") ? "TS2742" : "TS2883" },
    ]);
  });

  test("reads a referenced project from its folded sources, without building it", async () => {
    const files = {
      "tsconfig.json": tsconfig({}, { include: ["src"], references: [{ path: "./lib" }] }),
      "src/index.ts": 'import { level } from "../lib/src/level";\nexport const copy = level;\n',
      "lib/tsconfig.json": tsconfig({ composite: true, outDir: "out" }),
      "lib/src/level.ts": conditional,
    };
    const dir = createProject(files, { typescript });
    const { declarations } = await emit(dir, { DEBUG: true }, path.join(dir, "types"));
    expect(declarations.map((each) => [path.relative(dir, each.path), each.text])).toEqual([
      ["types/index.d.ts", "export declare const copy = 1;\n"],
    ]);
    expect(contentsOf(dir)).toEqual(files);
  });

  test("keeps every output under the folder that was asked for", async () => {
    const files = {
      "src/index.ts": 'export * from "../shared/a";\n',
      "shared/a.ts": "export const a = 1;\n",
    };
    const dir = createProject({ ...files, "tsconfig.json": tsconfig() }, { typescript });
    const { declarations } = await emit(dir, {}, path.join(dir, "types"));
    expect(declarations.map((each) => path.relative(dir, each.path))).toEqual([
      "types/shared/a.d.ts",
      "types/src/index.d.ts",
    ]);
    fs.writeFileSync(path.join(dir, "tsconfig.json"), tsconfig({ rootDir: "src" }));
    await expect(emit(dir, {}, path.join(dir, "types"))).rejects.toThrow(
      /shared\/a\.ts .* outside the "rootDir"/,
    );
  });

  test("the command writes one profile's files, and leaves no temporary ones", () => {
    const dir = createProject(
      {
        "tsconfig.json": tsconfig({ declarationMap: true, declaration: true }),
        "typefold.config.json": JSON.stringify({
          profiles: { prod: { define: { DEBUG: false }, exclude: ["src/dev"] } },
        }),
        "src/lib/level.ts": conditional,
        "src/dev/tools.ts": "export const tools = 1;\n",
      },
      { typescript },
    );
    const TMPDIR = temporaryFolder();
    const { status, stdout } = runNode(dir, [cli, "emit", "--profile", "prod", "--out-dir", "types"], {
      TMPDIR,
    });
    expect([status, stdout]).toEqual([0, "Wrote 1 declaration file to types\n"]);
    const written = contentsOf(path.join(dir, "types"));
    expect(Object.keys(written)).toEqual(["lib/level.d.ts", "lib/level.d.ts.map"]);
    expect(written["lib/level.d.ts"]).toBe(
      "export declare const level = 2;\n//# sourceMappingURL=level.d.ts.map",
    );
    expect(fs.readdirSync(TMPDIR)).toEqual([]);
  });
});

test("the command writes nothing after a directive error, and needs --out-dir", () => {
  const dir = createProject(
    { "tsconfig.json": tsconfig(), "src/level.ts": conditional },
    { typescript: "7.0" },
  );
  const { status, stdout } = runCli(dir, "emit", "--out-dir", "types");
  expect(status).toBe(1);
  expect(stdout).toMatch(/src\/level\.ts:1:8 error unknown-symbol[^]*Nothing was written/);
  expect(fs.existsSync(path.join(dir, "types"))).toBe(false);
  expect(runCli(dir, "emit")).toMatchObject({ status: 2, stderr: expect.stringContaining("--out-dir") });
});

test("7.0 refuses absolute paths that would make it write into the project", async () => {
  const dir = createProject(
    { "src/index.ts": 'export * from "alias";', "lib/src/a.ts": "export const a = 1;" },
    { typescript: "7.0" },
  );
  const attempts = [
    { "tsconfig.json": tsconfig({ paths: { alias: [path.join(dir, "lib/src/a.ts")] } }) },
    {
      "tsconfig.json": tsconfig({}, { include: ["src"], references: [{ path: "lib" }] }),
      "lib/tsconfig.json": tsconfig({ composite: true, outDir: path.join(dir, "out") }),
    },
  ];
  for (const files of attempts) {
    writeFiles(dir, files as Files);
    const before = contentsOf(dir);
    await expect(emit(dir)).rejects.toThrow(/absolute.*Make the path relative/);
    expect(contentsOf(dir)).toEqual(before);
  }
});
