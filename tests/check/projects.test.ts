import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { contentsOf, lines, tsconfig, versions } from "../compiler/projects.ts";
import { createProject, installed, link, runTsc, type Files } from "../support/project.ts";
import { config, markedFaults, places } from "./marked.ts";

const MODES = config({ dev: { define: { DEBUG: true } }, prod: { define: { DEBUG: false } } });
const WRONG = 'export const n: number = "";';

const marksIn = (files: Files) =>
  Object.keys(files)
    .sort()
    .flatMap((file) => markedFaults(file, String(files[file])));

describe.each(versions)("TypeScript %s", (typescript) => {
  async function expectMarks(files: Files, name = "app") {
    const dir = createProject(files, { typescript, name });
    const before = contentsOf(dir);
    const { diagnostics } = await checkProject({ dir });
    expect(places(diagnostics)).toEqual(marksIn(files));
    expect(contentsOf(dir)).toEqual(before);
    return diagnostics;
  }

  test("checks the folded text of sources, declaration files and JavaScript", async () => {
    await expectMarks(
      {
        ...MODES,
        "config/base.json": `// A comment\n${tsconfig({ checkJs: true, incremental: true, noCheck: true, paths: { "~/*": ["../src/*"] } }, {})}`,
        "tsconfig.json": '\uFEFF{ "extends": "./config/base.json", /* references */ "include": ["src",], }',
        "src/twice.ts": lines(
          "// #if DEBUG",
          "export const a = 1, only = 1;",
          "// #else",
          "export const a = 2;",
          "// #endif",
        ),
        "src/user.ts": lines(
          'import { only } from "~/twice"; //! prod',
          "inspector; //! prod",
          `${WRONG} //! dev,prod`,
        ),
        "src/env.d.ts": lines("// #if DEBUG", "declare const inspector: 1;", "// #endif"),
        "src/plain.js": lines("// #if DEBUG", "export const a = (1).nope; //! dev", "// #endif"),
        "src/package.ts": 'import { both } from "dep"; both;',
        "package.json": '{ "dependencies": { "dep": "1" } }',
        "node_modules/dep/index.d.ts": lines("// #if NEVER_FOLDED", "export const both: 1;", "// #endif"),
      },
      "my app #1 100% é",
    );
  });

  test("gives the place in the file as written, whatever its encoding", async () => {
    const text =
      '// #if DEBUG\r\nexport const a = "日本語";\r\n// #else\r\nconst s = "😀é"; export const a: number = s;\r\n// #endif\r\n';
    const plain = 'const s = "😀é"; export const a: number = s;';
    const files = {
      ...MODES,
      "tsconfig.json": tsconfig(),
      "src/bom.ts": `\uFEFF${text}`,
      "src/plain-bom.ts": `\uFEFF${plain}`,
      "src/plain-utf16.ts": Buffer.from(`\uFEFF${plain}`, "utf16le"),
      "src/plain-windows.ts": Buffer.from(
        `// caf\xE9 \xE2\x82\nconst s = "xyz"; export const a: number = s;`,
        "latin1",
      ),
      "src/utf16.ts": Buffer.from(`\uFEFF${text}`, "utf16le"),
    };
    const { diagnostics } = await checkProject({ dir: createProject(files, { typescript }) });
    expect(diagnostics.map(({ line, column }) => `${line}:${column}`)).toEqual([
      "4:31",
      "1:31",
      "1:31",
      "2:31",
      "4:31",
    ]);
  });

  test("reports a directive's fault and not what follows from it", async () => {
    const diagnostics = await expectMarks({
      ...MODES,
      "tsconfig.json": tsconfig(),
      "src/a.ts": lines("// #if PROD //! dev,prod", "const a = 1;", "// #endif", "export { a };"),
      "src/b.ts": lines(
        "// #if DEBUG",
        "// #error Not for development //! dev",
        "// #endif",
        `${WRONG} //! dev,prod`,
      ),
    });
    expect(diagnostics.map(({ rule }) => rule)).toEqual(["unknown-symbol", "error-directive", "TS2322"]);
    expect(diagnostics[0]!.help).toContain("Only a bundler sets PROD");
  });

  test("reports a syntax error in its profile, and still checks the others", async () => {
    await expectMarks({
      ...MODES,
      "tsconfig.json": tsconfig(),
      "src/a.ts": lines("// #if DEBUG", "const a = ; //! dev", "// #endif", `${WRONG} //! prod`),
    });
  });

  test("applies lib, types and exclude", async () => {
    const diagnostics = await expectMarks({
      ...config({
        old: {
          lib: ["ES2020"],
          types: "declared",
          exclude: ["./src/new/", "**/*.new.ts", "!**/kept.new.ts"],
        },
        new: { lib: ["es2020", "es2023.array"], types: ["wanted", "stray", "scope__name"] },
      }),
      "package.json": JSON.stringify({
        dependencies: { "@types/wanted": "1" },
        devDependencies: { "@types/scope__name": "1" },
        peerDependencies: { "@types/absent": "1" },
      }),
      "tsconfig.json": tsconfig({ composite: true }, { include: ["src"], exclude: ["src/never.ts"] }),
      "node_modules/@types/wanted/index.d.ts": "declare const wanted: 1;",
      "node_modules/@types/scope__name/index.d.ts": "declare const scoped: 1;",
      "node_modules/@types/stray/index.d.ts": "declare const stray: 1;",
      "src/a.ts": lines(
        'import "./new/imported";',
        "wanted; scoped;",
        "stray; //! old",
        "[1].findLast(Boolean); //! old",
      ),
      "src/b.new.ts": `${WRONG} //! new`,
      "src/kept.new.ts": `${WRONG} //! old,new`,
      "src/never.ts": WRONG,
      "src/new/alone.ts": `${WRONG} //! new`,
      "src/new/imported.ts": "export const a = stray; //! old",
    });
    expect(diagnostics.at(-1)!.help).toContain("excluded, but another file imports it");
  });

  test("follows references, and reads them folded and unbuilt", async () => {
    const files = {
      ...config({ dev: { define: { DEBUG: true } }, prod: { define: { DEBUG: false }, exclude: ["tools"] } }),
      "tsconfig.json":
        '{ "files": [], "references": [{ "path": "./app" }, { "path": "./tools/tsconfig.build.json" },] }',
      "app/tsconfig.json": tsconfig(
        {},
        { references: [{ path: "../lib" }, { path: "../tools/tsconfig.build.json" }] },
      ),
      "app/package.json": '{ "dependencies": { "lib": "*" } }',
      "app/main.ts": lines('import { only } from "lib"; //! prod', 'import "../tools/imported";'),
      "lib/package.json": '{ "name": "lib", "types": "out/index.d.ts" }',
      "lib/tsconfig.json": tsconfig({
        composite: true,
        emitDeclarationOnly: true,
        outDir: "out",
        rootDir: "src",
      }),
      "lib/src/index.ts": lines(
        "// #if DEBUG",
        "export const only = 1;",
        "// #endif",
        `${WRONG} //! dev,prod`,
      ),
      "lib/src/unnameable.ts": "export const a = class { private b = 1 }; //! dev,prod",
      "tools/tsconfig.build.json": tsconfig({ composite: true }, {}),
      "tools/alone.ts": `${WRONG} //! dev`,
      "tools/imported.ts": `${WRONG} //! dev,prod`,
    };
    const dir = createProject(files, { typescript });
    link(path.join(dir, "node_modules/lib"), path.join(dir, "lib"));
    expect(places((await checkProject({ dir })).diagnostics)).toEqual(marksIn(files));
    expect(contentsOf(dir)).toEqual(files);
  });

  test.each<[string, Files, RegExp]>([
    [
      "a tsconfig that does not parse",
      { "tsconfig.json": '{ "include": ["src"] "x": 1 }' },
      /^tsconfig\.json:1:22/,
    ],
    ["a tsconfig that is cut off", { "tsconfig.json": '{ "include": ["src"]' }, /^tsconfig\.json:1:21/],
    ["a tsconfig that is no object", { "tsconfig.json": "[]" }, /tsconfig\.json/],
    [
      "an unknown option",
      { "tsconfig.json": tsconfig({ strcit: true }) },
      /^tsconfig\.json:1:\d+: TS502\d: .*'strcit'/,
    ],
    [
      "options that clash",
      { "tsconfig.json": tsconfig({ strictNullChecks: false, exactOptionalPropertyTypes: true }) },
      /^tsconfig\.json.*TS5052/,
    ],
    ["a missing base", { "tsconfig.json": '{ "extends": "./base.json" }' }, /base\.json/],
    [
      "a broken base",
      { "tsconfig.json": '{ "extends": "./base.json" }', "base.json": '{ "compilerOptions": {' },
      /^base\.json:1:/,
    ],
    ["a broken include", { "tsconfig.json": '{ "include": "src" }' }, /'include'/],
    [
      "a missing reference",
      { "tsconfig.json": '{ "references": [{ "path": "./lib" }] }' },
      /reference to .*lib\/tsconfig\.json/,
    ],
    ["a malformed reference", { "tsconfig.json": '{ "references": ["./lib"] }' }, /references/],
    [
      "a cycle of references",
      { "tsconfig.json": tsconfig({}, { references: [{ path: "." }] }) },
      /lead back to it/,
    ],
    ["a missing file", { "tsconfig.json": '{ "files": ["gone.ts"] }' }, /gone\.ts' not found/],
    [
      "no files",
      { "tsconfig.json": tsconfig({}, { include: ["nothing"] }) },
      /^tsconfig\.json matches no files/,
    ],
    ["an empty list of files", { "tsconfig.json": '{ "files": [] }' }, /^tsconfig\.json matches no files/],
    ["a profile without files", config({ a: {}, b: { exclude: ["src"] } }), /^Profile "b" has no files/],
    [
      "an unknown lib in a profile",
      config({ a: { lib: ["es2022", "dmo"] } }),
      /^Profile "a": .* no lib "dmo"\. Did you mean "dom"\?$/,
    ],
    [
      "an unknown lib in the tsconfig",
      { "tsconfig.json": tsconfig({ lib: ["es2022", "dmo"] }) },
      /^tsconfig\.json:1:\d+: .* no lib "dmo"/,
    ],
    [
      "a lib without the language",
      config({ a: { lib: [] } }),
      /^Profile "a": TS2318.*must name a language version/,
    ],
    ["missing types", config({ a: { types: ["absent"] } }), /^Profile "a": TS2688: .*'absent'/],
  ])("refuses %s", async (_name, files, message) => {
    const dir = createProject(
      { "tsconfig.json": tsconfig(), "src/a.ts": "export const a = [1];", ...files },
      { typescript },
    );
    await expect(checkProject({ dir })).rejects.toMatchObject({
      name: "TypefoldError",
      message: expect.stringMatching(message),
    });
  });

  test("reports on the rxjs sources exactly what tsc does", async () => {
    // Stricter than rxjs is written for, so that there is much to compare.
    const options = {
      noEmit: true,
      lib: ["esnext", "dom"],
      noUncheckedIndexedAccess: true,
      exactOptionalPropertyTypes: true,
      noImplicitOverride: true,
      noUnusedParameters: true,
    };
    const dir = createProject({ "tsconfig.json": tsconfig(options) }, { typescript });
    fs.cpSync(path.join(installed("rxjs"), "src"), path.join(dir, "src"), { recursive: true });
    const expected = runTsc(typescript, dir)
      .stdout.trimEnd()
      .split(/\n(?! )/);
    const found = (await checkProject({ dir })).diagnostics
      .filter(({ rule }) => rule.startsWith("TS"))
      .map(
        ({ file, line, column, severity, rule, message }) =>
          `${file}(${line},${column}): ${severity} ${rule}: ${message}`,
      );
    expect(expected.length).toBeGreaterThan(40);
    expect(found.sort()).toEqual(expected.sort());
  });
});

test("refuses a project without a supported compiler or a tsconfig", async () => {
  const files = { "package.json": "{}", "tsconfig.json": tsconfig(), "src/a.ts": "" };
  const withVersion = (version: string) =>
    createProject({ ...files, "node_modules/typescript/package.json": JSON.stringify({ version }) });
  await expect(checkProject({ dir: createProject(files) })).rejects.toThrow(/^TypeScript is not installed/);
  await expect(checkProject({ dir: withVersion("5.4.5") })).rejects.toThrow(
    /^TypeScript 5\.4\.5 .* is not supported/,
  );
  await expect(checkProject({ dir: withVersion("8.0.0") })).rejects.toThrow(/is not supported/);
  await expect(checkProject({ dir: withVersion("6.0.0") })).rejects.toThrow(/cannot be loaded/);
  await expect(checkProject({ dir: withVersion("7.0.0") })).rejects.toThrow(
    /needs the package @typescript\//,
  );
  await expect(checkProject({ dir: createProject({ "package.json": "{}" }) })).rejects.toThrow(
    /^There is no tsconfig\.json/,
  );
  await expect(checkProject({ dir: "no such folder" })).rejects.toThrow(/^There is no folder/);
  await expect(checkProject({ profiles: [] } as object)).rejects.toThrow(/Did you mean "profile"/);
});
