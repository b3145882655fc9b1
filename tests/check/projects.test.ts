import path from "node:path";
import { describe, expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { allVersions, contentsOf, lines, tsconfigFor } from "../compiler/projects.ts";
import { createProject, link, type Files } from "../support/project.ts";
import { config, marksIn, places } from "./marked.ts";

const MODES = config({ dev: { define: { DEBUG: true } }, prod: { define: { DEBUG: false } } });
const WRONG = 'export const n: number = "";';

describe.each(allVersions)("TypeScript %s", (typescript) => {
  const tsconfig = tsconfigFor(typescript);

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
        "config/base.json": `// A comment\n${tsconfig({ checkJs: true, incremental: true, ...(typescript > "5.4" && { noCheck: true }), paths: { "~/*": ["../src/*"] } }, {})}`,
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

  test("reads typefold's own declarations", async () => {
    await expectMarks({
      ...MODES,
      "package.json": '{ "dependencies": { "typefold": "*" } }',
      "tsconfig.json": tsconfig(),
      "src/a.ts": lines(
        'import { flag, precompile } from "typefold";',
        'export const size: number = flag("SIZE", 1);',
        'export const debug: string = flag("DEBUG", false); //! dev,prod',
        "export const sum: string = precompile(() => 1 + 1); //! dev,prod",
      ),
    });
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
      // TypeScript 5.4 calls a file binary if such bytes come early in it.
      "src/plain-windows.ts": Buffer.from(
        `//${" ".repeat(256)}caf\xE9 \xE2\x82\nconst s = "xyz"; export const a: number = s;`,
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
});
