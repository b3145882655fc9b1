// Whatever its extension and whoever reads it, a file is folded or the build says that it is not.
import fs from "node:fs";
import path from "node:path";
import { createUnplugin } from "unplugin";
import { createLogger } from "vite";
import { describe, expect, test } from "vitest";
import { build, BUNDLERS, output, pluginFor, warningsOf, type Bundler } from "../support/bundlers.ts";
import { createProject } from "../support/project.ts";
import { serve } from "../support/vite.ts";

const define = { ON: true, OFF: false };
const project = (files: Record<string, string>, name?: string) =>
  createProject({ "package.json": '{"type":"module"}', ...files }, { name });

/** A compiler for the files that match, as MDX has one. */
const compiler = (bundler: Bundler, id: RegExp, compile: (text: string) => string) =>
  createUnplugin(() => ({
    name: "compiler",
    transform: { filter: { id }, handler: (text) => ({ code: compile(text), map: null }) },
    esbuild: { loader: "js" as const },
  }))[bundler]();

/** Its language has a script after a line of dashes, and its compiler drops comments. */
const toScript = (text: string) => text.split("---")[1]!.replace(/^\/\/.*/gm, "");
const toText = (text: string) => `export default ${JSON.stringify(text)};`;
const CONDITIONAL = '// #if OFF\nconsole.log("DROP");\n// #endif\nconsole.log("KEEP");\n';

describe.each(BUNDLERS)("%s", (bundler) => {
  const buildWith = (files: Record<string, string>, compile = toScript, options = {}) =>
    build(bundler, project({ "main.ts": 'import "./a.page";', ...files }), {
      plugins: [pluginFor(bundler)({ define, ...options }), compiler(bundler, /\.(?:page|md)$/, compile)],
    });

  test("folds the markers of a language that another plugin compiles", async () => {
    const out = await buildWith({
      "a.page": `Title\n---\nimport { flag, precompile } from "typefold";
console.log(flag("ON", false) ? "KEEP" : "DROP", precompile(process.pid) === process.pid);`,
    });
    expect([out.run(), out.code.includes("DROP")]).toEqual(["KEEP false", false]);
  });

  test("checks the comptime calls of such a language", async () => {
    const route = 'export function route(to) { comptime: { throw new Error("Checked " + to); } }';
    const files = { "a.page": '---\nimport { route } from "./route.js"; route("about");', "route.js": route };
    await expect(buildWith(files)).rejects.toThrow("Checked about");
  });

  test("refuses its directives, unless the file is excluded", async () => {
    const files = { "a.page": `Title\n---\n${CONDITIONAL}` };
    await expect(buildWith(files)).rejects.toThrow(/a\.page:3:1: .*\[not-folded\]/);
    expect((await buildWith(files, toScript, { exclude: "a.page" })).run()).toBe("DROP\nKEEP");
  });

  test("folds the directives of a script with an unknown extension", async () => {
    const config = bundler === "esbuild" ? { loader: { ".es6": "js" } } : {};
    const dir = project({ "main.ts": 'import "./a.es6";', "a.es6": CONDITIONAL });
    expect((await build(bundler, dir, { options: { define }, config })).run()).toBe("KEEP");
  });

  test("leaves alone what Markdown only shows, and a shader's remarks", async () => {
    const files = {
      "main.ts": 'import a from "./a.md"; import b from "./b.page"; console.log(a + b);',
      "a.md": `\`\`\`js\nimport { flag } from "typefold";\n${CONDITIONAL}\`\`\`\nUse \`<!-- #if A -->\` and \`<!-- #endif -->\`.\n`,
      "b.page": "// #define FAST\n#if FAST\n#endif // #if FAST",
    };
    expect((await buildWith(files, toText)).run()).toBe(files["a.md"] + files["b.page"]);
  });

  test("include and exclude take paths with brackets as they are", async () => {
    const dir = project(
      {
        "main.ts": 'import "./src/(shop)/a"; import "./src/(shop)/[id]/b"; import "./lib/c"; import "./d";',
        ...Object.fromEntries(
          ["src/(shop)/a", "src/(shop)/[id]/b", "lib/c", "d"].map((name) => [
            `${name}.ts`,
            `// #if OFF\nconsole.log("${path.basename(name)}");\n// #endif\nconsole.log("-");`,
          ]),
        ),
      },
      "app (copy)",
    );
    const options = {
      define,
      include: ["src/(shop)", path.join(dir, "lib/*.ts")],
      exclude: "src/(shop)/[id]",
    };
    expect(await warningsOf(bundler, dir, { options })).toEqual([]);
    expect(output(dir).run().split("\n").join("")).toBe("-b--d-");
  });

  test("warns of each include pattern that matches no file of the build", async () => {
    const dir = project({
      "main.ts":
        'import { precompile } from "typefold"; import { a } from "./tools/a"; console.log(precompile(a));',
      "tools/a.ts": "export const a = 1;",
      "unused/a.ts": "",
    });
    const options = { include: ["main.ts", "tools", "scr/**", "unused", /nowhere/] };
    const named = (await warningsOf(bundler, dir, { options })).map(
      (message) => /pattern (\S+) matches no file.*\[unmatched-include\]/.exec(message)?.[1],
    );
    expect(named.sort()).toEqual(['"scr/**"', '"unused"', "/nowhere/"]);
  });

  test("a message with no place in a file names its rule too", async () => {
    const dir = project({ "main.ts": "console.log(1);" });
    await expect(build(bundler, dir, { options: { profile: "none" } })).rejects.toThrow("[invalid-config]");
  });
});

const IMPORT_ADDED = { "main.ts": 'console.log(flag("ON", "DROP"));' };
const autoImport = (bundler: Bundler) =>
  compiler(bundler, /main\.ts$/, (text) => `import { flag } from "typefold";\n${text}`);

test.each(["vite", "rollup", "rolldown"] as const)(
  "%s folds a marker that another plugin imports",
  async (bundler) => {
    const plugins = [pluginFor(bundler)({ define }), autoImport(bundler)];
    expect((await build(bundler, project(IMPORT_ADDED), { plugins })).run()).toBe("true");
  },
);

describe.each(["webpack", "rspack"] as const)("%s", (bundler) => {
  test("refuses a marker that a loader imports", async () => {
    const plugins = [pluginFor(bundler)({ define }), autoImport(bundler)];
    await expect(build(bundler, project(IMPORT_ADDED), { plugins })).rejects.toThrow(
      /main\.ts:1:1: .*\[not-folded\]/,
    );
  });

  test("folds a script whose request switches the rules off", async () => {
    const dir = project({ "main.ts": 'import "!!./a.js";', "a.js": CONDITIONAL });
    expect((await build(bundler, dir, { options: { define } })).run()).toBe("KEEP");
  });

  test("refuses the directives of an entry point with an unknown extension", async () => {
    const dir = project({ "main.es6": CONDITIONAL });
    await expect(
      build(bundler, dir, { options: { define }, config: { entry: "./main.es6" } }),
    ).rejects.toThrow(/main\.es6:1:1: .*\[not-folded\]/);
  });
});

test("Vite refuses a file that a plugin with a name like its own loads from disk", async () => {
  const load = (id: string) =>
    id.endsWith("main.ts") ? toScript(`---${fs.readFileSync(id, "utf8")}`) : null;
  const plugins = [pluginFor("vite")({ define }), { name: "vite:other", load }];
  await expect(build("vite", project({ "main.ts": CONDITIONAL }), { plugins })).rejects.toThrow(
    "[not-folded]",
  );
});

test("Vite warns of the Rollup plugin in place of its own", async () => {
  const plugins = [pluginFor("rollup")()];
  expect(await warningsOf("vite", project({ "main.ts": "console.log(1)" }), { plugins })).toEqual([
    expect.stringContaining('[unsupported-host]\nImport the plugin from "typefold/vite".'),
  ]);
});

test.each(["rollup", "rolldown"] as const)(
  "%s folds before an earlier plugin of the same order",
  async (bundler) => {
    const early = {
      name: "early",
      transform: { order: "pre", handler: (text: string) => toScript(`---${text}`) },
    };
    const plugins = [early, pluginFor(bundler)({ define })];
    expect((await build(bundler, project({ "main.ts": CONDITIONAL }), { plugins })).run()).toBe("KEEP");
  },
);

test.each(BUNDLERS)("%s does not leave a required marker to run time", async (bundler) => {
  const dir = project({
    "main.ts": 'import "./a.cjs";',
    "a.cjs": 'const { flag } = require("typefold"); console.log(flag("ON", "DROP"));',
  });
  const result = await build(bundler, dir, { options: { define } }).then((out) => out.run(), String);
  expect(result).toMatch(/^true$|a\.cjs:1/);
});

test.each(["vite", "rollup", "rolldown"] as const)(
  "%s points to `declarations` if a plugin emits its own",
  async (bundler) => {
    const emitter = {
      name: "emitter",
      generateBundle(this: any) {
        this.emitFile({ type: "asset", fileName: "main.d.ts", source: "export declare const a: 1;" });
      },
    };
    const dir = project({ "main.ts": "console.log(1);\n// #if OFF\nexport const a = 1;\n// #endif" });
    const config =
      bundler === "vite"
        ? { build: { lib: { entry: "main.ts", formats: ["es", "cjs"], fileName: "main" } } }
        : {};
    const warnings = await warningsOf(bundler, dir, {
      plugins: [pluginFor(bundler)({ define }), emitter],
      config,
    });
    expect(warnings).toEqual([expect.stringMatching(/main\.ts:2:4: .*\[not-folded\][^]*`declarations/)]);
  },
);

test("Vite's dev server warns of a pattern that matches nothing on disk, and not of one that is not served yet", async () => {
  const warnings: string[] = [];
  const customLogger = { ...createLogger("silent"), warn: (message: string) => void warnings.push(message) };
  const plugins = [pluginFor("vite")({ include: ["src/**/*.ts", "scr/**"] })];
  await serve(project({ "src/later/a.ts": "" }), { plugins, customLogger });
  expect(warnings).toEqual([expect.stringMatching(/"scr\/\*\*" matches no file on disk/)]);
});

test("a Vue plugin that serves a part from a text of its own is refused", async () => {
  const vue = {
    name: "vite:vue",
    load: (id: string) => (id.includes("?vue") ? { code: "a { color: red }" } : null),
    transform: (_: string, id: string) =>
      id.endsWith(".vue") ? `import "${id}?vue&type=style&lang.css";` : null,
  };
  const dir = project({ "main.ts": 'import "./a.vue";', "a.vue": "<style>a { color: blue }</style>" });
  await expect(build("vite", dir, { plugins: [pluginFor("vite")(), vue] })).rejects.toThrow(
    /Vue's plugin .*\[unsupported-host\]/,
  );
});
