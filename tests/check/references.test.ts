// Holds `check` to `tsc -b`, which builds each referenced project and reads its declarations.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { contentsOf, lines, tsconfigFor } from "../compiler/projects.ts";
import { createProject, link, runNode, writeFiles, type Files } from "../support/project.ts";
import { config, marksIn, places } from "./marked.ts";

describe.each(["5.0", "6.0", "7.0", "7.1"] as const)("TypeScript %s", (typescript) => {
  const project = (options: object, ...references: string[]) =>
    tsconfigFor(typescript)(
      { composite: true, outDir: "dist", rootDir: "src", lib: ["es2020"], ...options },
      { include: ["src"], references: references.map((each) => ({ path: `../${each}` })) },
    );

  function workspace(files: Files) {
    const dir = createProject(
      {
        "tsconfig.json": '{ "files": [], "references": [{ "path": "lib" }, { "path": "app" }] }',
        "app/package.json": '{ "dependencies": { "lib": "*" } }',
        "lib/package.json": '{ "name": "lib", "exports": { ".": { "types": "./dist/index.d.ts" } } }',
        ...files,
      },
      { typescript },
    );
    link(path.join(dir, "node_modules/lib"), path.join(dir, "lib"));
    return dir;
  }

  test("gives the errors of tsc -b, before a build and after a stale one", async () => {
    const dir = workspace({
      "base/tsconfig.json": project({ strict: false }),
      "base/src/loose.ts": "export const find = (found: boolean) => (found ? 1 : null);",
      "lib/tsconfig.json": project(
        { lib: ["es2022"], stripInternal: true, allowJs: true, paths: { "~/*": ["./src/*"] } },
        "base",
      ),
      "lib/src/env.d.ts": "declare const onlyInLib: { id: number };",
      "lib/src/plain.js": "export const fromJs = () => 1;",
      "lib/src/aliased.ts": "export const aliased = 1;",
      "lib/src/index.ts": lines(
        'import { find } from "../../base/src/loose";',
        'import { aliased } from "~/aliased";',
        'export { fromJs } from "./plain";',
        "export const id = onlyInLib.id, found = find(true), sum = aliased + 1;",
        "export const last = [1].at(-1) ?? 0;",
        "export const first = (list: number[]) => list[0];",
        "/** @internal */",
        "export const hidden = 1;",
      ),
      "app/tsconfig.json": project({ noUncheckedIndexedAccess: true, allowJs: true }, "lib"),
      "app/src/right.ts": lines(
        'import { first, found, last } from "lib";',
        "export const numbers: number[] = [first([1]), found, last];",
      ),
      "app/src/wrong.ts": lines(
        'import { fromJs, hidden, id, sum } from "lib";',
        'import { last } from "../../lib/src/index";',
        ...["fromJs()", "id", "last", "sum"].map((value, at) => `export const text${at}: string = ${value};`),
      ),
    });
    const check = async () =>
      (await checkProject({ dir })).diagnostics.map(
        ({ file, line, column, rule }) => `${file}(${line},${column}): error ${rule}`,
      );
    const before = contentsOf(dir);
    const unbuilt = await check();
    expect(contentsOf(dir)).toEqual(before);
    const expected = runNode(dir, ["node_modules/typescript/bin/tsc", "-b"]).stdout.match(
      /^\S+: error TS\d+/gm,
    );
    expect(unbuilt).toEqual(expected);
    expect(expected, expected?.join()).toHaveLength(5);
    writeFiles(dir, { "lib/dist/index.d.ts": "export {};" });
    expect(await check()).toEqual(expected);
  });

  test("emits each profile's own declarations, and follows an entry into a reference", async () => {
    const files = {
      ...config({
        dev: { define: { DEBUG: true } },
        prod: { define: { DEBUG: false }, entry: ["app/src/main.ts"] },
      }),
      "lib/tsconfig.json": project({}),
      "lib/src/index.ts": lines(
        "// #if DEBUG",
        'export const level = "high";',
        "// #else",
        "export const level = 1;",
        "// #endif",
        'export const reached: number = ""; //! dev,prod',
      ),
      "lib/src/unused.ts": 'export const unused: number = ""; //! dev',
      "app/tsconfig.json": project({}, "lib"),
      "app/src/main.ts": lines('import { level } from "lib";', "export const text: string = level; //! prod"),
    };
    expect(places((await checkProject({ dir: workspace(files) })).diagnostics)).toEqual(marksIn(files));
  });

  test("checks a value that a reference takes under a guard against its real type", async () => {
    const files = {
      ...config({
        browser: { define: { SERVER: false }, lib: ["es2020", "dom"] },
        server: { define: { SERVER: true }, lib: ["es2020"] },
      }),
      "lib/tsconfig.json": project({}),
      "lib/src/index.ts": 'export const win = typeof window === "undefined" ? undefined : window;',
      "app/tsconfig.json": project({}, "lib"),
      "app/src/main.ts": lines(
        'import { win } from "lib";',
        'win?.addEventListener("resize", (event) => event.type);',
        "// #if SERVER",
        "export const width: string | undefined = win?.innerWidth; //! server",
        "// #endif",
      ),
    };
    expect(places((await checkProject({ dir: workspace(files) })).diagnostics)).toEqual(marksIn(files));
  });

  test("finds a package that the solution builds first, and places an error of its declarations in the source", async () => {
    const files = {
      "lib/tsconfig.json": project({ stripInternal: true }),
      "lib/src/index.ts": lines(
        "/** @internal */",
        "export type Hidden = 1;",
        "export const n = 1;",
        "export const shown: Hidden = 1; //! default",
      ),
      "app/tsconfig.json": project({ skipLibCheck: false, skipDefaultLibCheck: true }),
      "app/src/main.ts": lines('import { n } from "lib";', "export const text: string = n; //! default"),
    };
    const { diagnostics } = await checkProject({ dir: workspace(files) });
    expect(places(diagnostics)).toEqual(marksIn(files));
    expect(diagnostics[1]).toMatchObject({
      column: 21,
      message: expect.stringContaining("lib/dist/index.d.ts"),
    });
  });

  test("reports a reference's declaration error once, and not in each importer", async () => {
    const files = {
      "lib/tsconfig.json": project({}),
      "lib/src/index.ts": "export const Secret = class { private a = 1 }, n = 1; //! default",
      "app/tsconfig.json": project({}, "lib"),
      "app/src/main.ts": lines('import { n } from "lib";', "export const text: string = n; //! default"),
    };
    expect(places((await checkProject({ dir: workspace(files) })).diagnostics)).toEqual(marksIn(files));
  });
});
