// A profile checks what its build holds: `entry`, `conditions`, files used only for types, and build-time code.
import { describe, expect, test } from "vitest";
import { checkProject } from "../../dist/src/check/index.js";
import { emitDeclarations } from "../../dist/src/compiler/declarations.js";
import { loadConfig } from "../../dist/src/config/load.js";
import { resolveSettings } from "../../dist/src/config/settings.js";
import { lines, tsconfig } from "../compiler/projects.ts";
import { createProject, type CompilerVersion, type Files } from "../support/project.ts";
import { config, ENVIRONMENTS, marksIn, places } from "./marked.ts";

const WRONG = 'export const wrong: number = "";';
const MANIFEST = JSON.stringify({
  type: "module",
  dependencies: { typefold: "*", dual: "1", "@types/node": "*" },
});

const create = (files: Files, typescript: CompilerVersion = "7.1") =>
  createProject(
    { "package.json": MANIFEST, "tsconfig.json": tsconfig(), ...files },
    { typescript, packages: ["@types/node"] },
  );

async function expectMarks(files: Files, typescript?: CompilerVersion) {
  const dir = create(files, typescript);
  const { diagnostics } = await checkProject({ dir });
  expect(places(diagnostics)).toEqual(marksIn(files));
  return { dir, diagnostics };
}

const devices = (desktop: object, mobile: object) =>
  config({
    desktop: { define: { MOBILE: false }, ...desktop },
    mobile: { define: { MOBILE: true }, ...mobile },
  });

describe("entry", () => {
  test("follows an import whose specifier is not ASCII", async () => {
    await expectMarks({
      ...devices({ entry: ["src/main.ts"] }, { entry: ["src/größe.ts"] }),
      "src/main.ts": lines('import { wrong } from "./größe";', "void wrong;"),
      "src/größe.ts": `${WRONG} //! desktop,mobile`,
    });
  });

  test.each(["5.9", "7.0", "7.1"] as const)(
    "checks what it reaches after folding, on %s",
    async (typescript) => {
      const files = {
        ...devices(
          { entry: ["src/main.ts", "src/pages/*.ts", "!**/draft.ts"] },
          { entry: ["./src/main.ts"] },
        ),
        "src/main.ts": lines(
          'import { flag } from "typefold";',
          'import { Dock } from "./dock";',
          'import { tray } from "./tray";',
          'import type { Shape } from "./shape";',
          "// #if !MOBILE",
          'import "./menu";',
          "new Dock();",
          "// #endif",
          'if (!flag("MOBILE")) void [tray, import("./lazy-desktop")];',
          'void import("./lazy");',
          "export const size = (dock: Dock, shape: Shape): string => dock.width + shape.n; //! desktop,mobile",
          "void [VERSION, BUILD, ORIGIN];",
          "void started; //! mobile",
        ),
        "src/dock.ts": lines("export class Dock { width = 1 }", `${WRONG} //! desktop`),
        "src/tray.ts": lines("export const tray = 1;", `${WRONG} //! desktop`),
        "src/menu.ts": lines("declare global { var started: true }", `${WRONG} //! desktop`),
        "src/lazy.ts": `${WRONG} //! desktop,mobile`,
        "src/lazy-desktop.ts": `${WRONG} //! desktop`,
        "src/shape.ts": "export interface Shape { n: number; m: Missing } //! desktop,mobile",
        "src/pages/about.ts": `${WRONG} //! desktop`,
        "src/pages/draft.ts": WRONG,
        "src/orphan.ts": WRONG,
        "src/env.d.ts": "declare const VERSION: string;",
        "src/globals.ts": lines("declare global { const BUILD: number }", "export {};"),
        "src/script.ts": "declare const ORIGIN: string;",
      };
      const { dir, diagnostics } = await expectMarks(files, typescript);
      const alone = await checkProject({ dir, profile: "mobile" });
      expect(alone.diagnostics.map(({ file, line }) => `${file}:${line}`)).toEqual(
        diagnostics
          .filter(({ profiles }) => profiles!.includes("mobile"))
          .map(({ file, line }) => `${file}:${line}`),
      );
    },
  );

  test("that matches no file is refused", async () => {
    const dir = create({ ...devices({ entry: ["src/main.ts", "src/mian.ts"] }, {}), "src/main.ts": "" });
    await expect(checkProject({ dir })).rejects.toThrow(
      /^Profile "desktop": the entry "src\/mian.ts" matches no file/,
    );
  });
});

describe("an excluded file", () => {
  const files = (options: object, kept: string) => ({
    ...devices({}, { exclude: ["src/desktop"] }),
    "tsconfig.json": tsconfig(options),
    "src/shared.ts": lines(
      'import type { A } from "./desktop/a";',
      'import { type B } from "./desktop/b";',
      'import { c } from "./desktop/c";',
      'export type All = [A, B, typeof c, import("./desktop/d").D];',
      "export const text: string = (c as All[2]); //! desktop,mobile",
    ),
    "src/desktop/a.ts": lines(
      'import "./behind";',
      "// #if MOBILE",
      "// #error Desktop only",
      "// #endif",
      "export class A {}",
      `${WRONG} //! desktop`,
    ),
    "src/desktop/behind.ts": `${WRONG} //! desktop`,
    "src/desktop/b.ts": lines("export class B {}", `${WRONG} //! ${kept}`),
    "src/desktop/c.ts": lines("export const c = 1;", `${WRONG} //! desktop,mobile`),
    "src/desktop/d.ts": lines(
      "export class D {}",
      "// #if MOBILE",
      "const broken = ;",
      "// #endif",
      `${WRONG} //! desktop`,
    ),
  });

  test("gives its types and no errors, unless code that runs imports it", async () => {
    await expectMarks(files({}, "desktop"));
  });

  test("counts as imported where verbatimModuleSyntax keeps the statement", async () => {
    await expectMarks(files({ verbatimModuleSyntax: true }, "desktop,mobile"));
  });
});

describe("conditions", () => {
  const files = {
    ...config({ browser: { conditions: ["browser"] }, node: {} }),
    "tsconfig.json": tsconfig({ customConditions: ["source"] }),
    "node_modules/dual/package.json": JSON.stringify({
      exports: { ".": { browser: "./web.d.ts", default: "./node.d.ts" }, "./own": { source: "./web.d.ts" } },
    }),
    "node_modules/dual/web.d.ts": "export const draw: 1;",
    "node_modules/dual/node.d.ts": "export const read: 1;",
    "src/a.ts": lines(
      'export { read } from "dual"; //! browser',
      'export { draw } from "dual"; //! node',
      'export { draw as own } from "dual/own";',
    ),
  };

  test.each(["5.4", "7.0", "7.1"] as const)("add to the tsconfig's, on %s", async (typescript) => {
    await expectMarks(files, typescript);
  });

  test("are refused where the resolution ignores them", async () => {
    const dir = create({ ...files, "tsconfig.json": tsconfig({ module: "commonjs" }) }, "5.4");
    await expect(checkProject({ dir })).rejects.toThrow(/^Profile "browser": `conditions` needs/);
  });
});

describe("build-time code", () => {
  test.each(["5.4", "7.0", "7.1"] as const)(
    "is Node code whose results keep their types, on %s",
    async (typescript) => {
      const { dir, diagnostics } = await expectMarks(
        {
          ...config(ENVIRONMENTS),
          "tsconfig.json": tsconfig({ noUnusedLocals: true, checkJs: true, module: "nodenext" }),
          "src/main.ts": lines(
            'import { precompile as now } from "typefold"; // 😀é',
            'import { readFileSync, type Dirent } from "node:fs";',
            'import { host, info } from "./build/host.js";',
            'import { shared } from "./shared.js";',
            "type Listing = Dirent[];",
            'const manifest = readFileSync("package.json", "utf8");',
            "export const size = now(() => manifest.length + ([] as Listing).length + shared());",
            "export const text: string = size; //! browser,node",
            "export const name: number = now(host() + process.version); //! browser,node",
            "export const pid: string = now(() => info()).pid; //! browser,node",
            'export const cores: string = await now(async () => (await import("node:os")).cpus().length); //! browser,node',
            "export const title = now(() => document.title); //! browser,node",
            'export const guarded = now(() => (typeof window === "undefined" ? 0 : window.innerWidth));',
            "export const late = process.pid + shared(); //! browser",
          ),
          "src/plain.js": lines(
            'import * as typefold from "typefold";',
            "typefold.precompile(() => process.pid).length; //! browser,node",
          ),
          "src/shared.ts": "export const shared = () => process.pid; //! browser",
          "src/build/host.ts": lines(
            'export { hostname as host } from "node:os";',
            'export * from "./info.js";',
            "export const width = () => innerWidth; //! browser,node",
          ),
          "src/build/info.ts": lines(
            "export interface Info<T> { pid: T }",
            "const wrap = <T>(pid: T): Info<T> => ({ pid });",
            "export const info = () => wrap(process.pid);",
          ),
        },
        typescript,
      );
      expect(diagnostics.find(({ message }) => message.includes("'document'"))!.help).toContain(
        "runs in Node at build time",
      );
      const settings = resolveSettings(loadConfig(dir), { profile: "browser" });
      const { declarations } = await emitDeclarations({ dir, settings, outDir: `${dir}/types` });
      expect(declarations.find(({ path }) => path.endsWith("main.d.ts"))!.text).toContain(
        "const size: number;",
      );
    },
  );

  test.each(["5.4", "7.0", "7.1"] as const)(
    "keeps a result's type that only Node names, on %s",
    async (typescript) => {
      await expectMarks(
        {
          ...config(ENVIRONMENTS),
          "src/main.ts": lines(
            'import { precompile } from "typefold";',
            'import { cpus } from "node:os";',
            "const machine = precompile(() => ({ cpus: cpus(), id: Buffer.from([1]), at: new Date() }));",
            "machine.cpus.map((cpu) => cpu.times.idle + machine.id.length + machine.at.getTime());",
            "machine.cpus[0]!.model.toFixed(); //! browser,node",
            "machine.id.readUInt8(0); //! browser",
            "precompile(() => process.versions).node.toFixed(); //! browser,node",
          ),
        },
        typescript,
      );
    },
  );

  test("keeps the globals that Node shares with browsers where Node's types are not installed", async () => {
    const files = {
      "package.json": MANIFEST,
      "tsconfig.json": tsconfig({ lib: ["es2022", "dom"] }),
      "src/main.ts": lines(
        'import { precompile } from "typefold";',
        'export const host: string = precompile(() => new URL("https://example.com").host);',
        "export const title = precompile(() => document.title); //! default",
      ),
    };
    const { diagnostics } = await checkProject({ dir: createProject(files, { typescript: "7.1" }) });
    expect(places(diagnostics)).toEqual(marksIn(files));
  });

  test("leaves a guard on Node's globals in shipped code unexcused", async () => {
    await expectMarks({
      ...config({ browser: { ...ENVIRONMENTS.browser, entry: ["src/main.ts"] } }),
      "src/main.ts": lines(
        'import { precompile } from "typefold";',
        'import { pid } from "./pid";',
        "export const built = precompile(pid);",
        'export const isNode = typeof process !== "undefined"; //! browser',
      ),
      "src/pid.ts": lines("export const pid = () => process.pid;", `${WRONG} //! browser`),
    });
  });
});
