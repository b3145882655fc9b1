// Vite's traps: the dependency scan, workers, pages, components, style sheets and the dev server.
import fs from "node:fs";
import path from "node:path";
import { svelte } from "@sveltejs/vite-plugin-svelte";
import vue from "@vitejs/plugin-vue";
import { build } from "vite";
import { describe, expect, test } from "vitest";
import { createProject, installed, runNode } from "../support/project.ts";
import {
  configOf,
  define,
  dependency,
  edit,
  page,
  project,
  serve,
  shipped,
  typefold,
} from "../support/vite.ts";

const component = (color: string) => `<script setup lang="ts">
import { flag, precompile } from "typefold"
import { readFileSync } from "node:fs"
// #if OFF
import label from "not-installed"
const size = "DROP"
// #else
import label from "in-vue"
const size = precompile(readFileSync(new URL("size.txt", import.meta.url), "utf8"))
// #endif
const shown = flag("ON")
</script>
<template><p v-if="shown">{{ label }} {{ size }}<!-- #if OFF -->DROP<!-- #endif --></p></template>
<!-- #if OFF -->
<style>.DROP { top: 0 }</style>
<!-- #endif -->
<style lang="scss">
p {
  // #if OFF
  content: "DROP";
  // #endif
  color: ${color};
}
</style>`;
const vueFiles = {
  "main.ts": 'import App from "./App.vue"; console.log(App);',
  "App.vue": component("tan"),
  "size.txt": "KEEP_SIZE",
  ...dependency("in-vue"),
};
const withVue = () => ({ plugins: [vue(), typefold({ define })] });

describe("build", () => {
  test("folds the page, its inline module, style sheets and workers, but not ?raw", async () => {
    const text = await shipped(
      project({
        "index.html": page(
          '<!-- #if OFF --><script type="module" src="/DROP.ts"></script><!-- #endif --><script type="module">import { flag } from "typefold"; console.log(flag("ON") ? "KEEP_INLINE" : "DROP")</script>',
        ),
        "main.ts":
          'import raw from "./raw.ts?raw"; import "./a.less"; import css from "./b.module.css"; import W from "./one?worker";\nconsole.log(raw, css, new W(), new Worker(new URL("./two.ts", import.meta.url)));',
        "raw.ts": "// #if OFF\nKEEP_RAW\n// #endif",
        "a.less": "// #if OFF\n.DROP { top: 0 }\n// #endif",
        "b.module.css": "/* #if OFF */ .DROP { top: 0 } /* #endif */ .KEEP_CSS { top: 1px }",
        "one.ts": '// #if OFF\npostMessage("DROP")\n// #else\npostMessage("KEEP_ONE")\n// #endif',
        "two.ts": 'import { precompile } from "typefold"; postMessage(precompile("keep_two".toUpperCase()))',
      }),
    );
    expect([...new Set(text.match(/KEEP_[A-Z]{3}|DROP/g))].sort()).toEqual([
      "KEEP_CSS",
      "KEEP_INL",
      "KEEP_ONE",
      "KEEP_RAW",
      "KEEP_TWO",
    ]);
  });

  test("folds Vue and Svelte components", async () => {
    const svelteFile = `<script lang="ts">import { precompile } from "typefold"; const shared = "KEEP_SHARED", only = "DROP"; const n: number = precompile(only.length + shared.length)</script>
      {#if n}{shared}{/if}<!-- #if OFF -->DROP<!-- #endif -->`;
    const root = project({
      ...vueFiles,
      "main.ts": 'import A from "./App.vue"; import B from "./B.svelte"; console.log(A, B);',
      "B.svelte": svelteFile,
    });
    const text = await shipped(root, {
      plugins: [vue(), svelte({ configFile: false }), typefold({ define })],
    });
    expect([...new Set(text.match(/KEEP_[A-Z]+|DROP|node:fs/g))].sort()).toEqual([
      "KEEP_SHARED",
      "KEEP_SIZE",
    ]);
  });

  test("refuses a marker in a template", async () => {
    const root = project({
      ...vueFiles,
      "App.vue":
        '<script setup>import { flag } from "typefold"</script>\n<template><p v-if="flag(\'ON\', false)" /></template>',
    });
    await expect(shipped(root, withVue())).rejects.toThrow("App.vue:2:20: flag is not folded in a template");
  });

  test.each([
    ["a.css", '@import "./part.css";', "part.css"],
    ["a.scss", '@use "part";', "_part.scss"],
    ["a.less", '@import "part";', "part.less"],
  ])("fails loudly when %s inlines a file with directives", async (name, rule, part) => {
    const files = {
      "main.ts": `import "./${name}";`,
      [name]: rule,
      [part]: "a { top: 0 }\n/* #if OFF */ b { top: 0 } /* #endif */",
    };
    await expect(shipped(project(files))).rejects.toThrow(`${part}:2:1: This file cannot be folded`);
    expect(await (await serve(project(files))).code(`/${name}`)).toContain("cannot be folded");
  });

  test("gives the mode as symbols and as import.meta.env", async () => {
    const main =
      'import { flag, precompile } from "typefold";\nconsole.log([flag("MODE"), flag("SSR"), flag("DEV") !== flag("PROD"), precompile(import.meta.env.VITE_A)].join())';
    const root = project({ "main.ts": main, ".env.staging": "VITE_A=from-env" });
    await build(configOf(root, { mode: "staging", build: { ssr: "main.ts" } }));
    expect(runNode(root, ["dist/main.js"]).stdout.trim()).toBe("staging,true,true,from-env");
  });
});

describe("dev", () => {
  test("the dependency scan sees only active imports", async () => {
    const root = project({
      ...vueFiles,
      "index.html": page(
        '<!-- #if OFF --><script type="module">import "not-installed"</script><!-- #endif -->',
      ),
      "main.ts": `import { precompile } from "typefold"; import tool from "build-only"; import "./App.vue";
// #if OFF
import "not-installed"; const a = 1;
// #else
import "active"; const a = precompile(tool);
// #endif`,
      ...dependency("active"),
      ...dependency("build-only"),
    });
    const { server, errors, code, get } = await serve(root, withVue());
    const optimizer = server.environments.client.depsOptimizer!;
    await optimizer.scanProcessing;
    expect(await code("/main.ts")).toMatch(/const a = \(?1/);
    const { discovered, optimized } = optimizer.metadata;
    expect([Object.keys({ ...discovered, ...optimized }).sort(), errors]).toEqual([["active", "in-vue"], []]);
    expect(await get("/")).not.toContain("not-installed");
  });

  test("a pre-bundled package is folded again when a symbol changes", async () => {
    const root = project({
      "main.ts": 'import "lib";',
      ...dependency(
        "lib",
        '// #if ON\nconsole.log("was on")\n// #else\nconsole.log("was off")\n// #endif\nexport {}',
      ),
    });
    for (const ON of [true, false]) {
      const { server, code } = await serve(root, {
        plugins: [typefold({ define: { ON }, include: "node_modules/lib" })],
      });
      const url = /"(\/node_modules\/\.vite[^"]+)"/.exec(await code("/main.ts"))![1]!;
      expect((await code(url)).match(/was \w+/g)).toEqual([ON ? "was on" : "was off"]);
      await expect
        .poll(() => fs.existsSync(path.join(root, "node_modules/.vite/deps/_metadata.json")), {
          timeout: 20_000,
        })
        .toBe(true);
      await server.close();
    }
  });

  test("a Vue component stays folded after a hot update", async () => {
    const root = project(vueFiles);
    const { code, shows, errors } = await serve(root, withVue());
    const style = /"(\/App\.vue\?vue&type=style[^"]+)"/.exec(await code("/App.vue"))![1]!;
    for (const color of ["plum", "teal"]) {
      await edit(root, { "App.vue": component(color) });
      await shows(style).toContain(color);
      expect((await code(style)) + (await code("/App.vue"))).not.toContain("DROP");
    }
    await edit(root, { "size.txt": "NEW_SIZE" });
    await shows("/App.vue").toContain("NEW_SIZE");
    expect(errors).toEqual([]);
  });

  test("client and server get their own branch", async () => {
    const { server, code } = await serve(
      project({
        "main.ts": '// #if SSR\nexport default "server"\n// #else\nexport default "client"\n// #endif',
      }),
    );
    expect((await server.ssrLoadModule("/main.ts")).default).toBe("server");
    expect(await code("/main.ts")).not.toContain("server");
  });

  test("the server survives each kind of failure, and the next edit recovers", async () => {
    const root = project({
      "main.ts":
        'import { precompile } from "typefold"; import { f } from "./h"; export default precompile(f);',
    });
    const { shows } = await serve(root, { plugins: [typefold({ precompile: { timeout: 4000 } })] });
    await shows("/main.ts").toContain('import of "./h"');
    for (const [body, text] of [
      ["return 'first'", "first"],
      ["for (;;);", "did not finish"],
      ["return 'second'", "second"],
      ["process.exit(3)", "process.exit(3)"],
      ["return 'third'", "third"],
    ]) {
      await edit(root, { "h.ts": `export const f = () => { ${body} };` });
      await shows("/main.ts").toContain(text);
    }
  });

  test("a file that changes while the first value is being worked out is not left stale", async () => {
    const root = project({
      "main.ts":
        'import { precompile } from "typefold"; import { f } from "./h"; export default await precompile(f);',
      "h.ts": `import fs from "node:fs";
        const at = (name: string) => new URL(name, import.meta.url);
        export async function f() {
          const text = fs.readFileSync(at("a.txt"), "utf8");
          fs.writeFileSync(at("started"), "");
          await new Promise((resolve) => setTimeout(resolve, 1500));
          return text;
        }`,
      "a.txt": "OLD_TEXT",
    });
    const { code, shows } = await serve(root);
    const first = code("/main.ts");
    await expect.poll(() => fs.existsSync(path.join(root, "started")), { timeout: 20_000 }).toBe(true);
    await edit(root, { "a.txt": "NEW_TEXT" });
    await first;
    await shows("/main.ts").toContain("NEW_TEXT");
  });

  test("a helper that remembers a file passes the dependency to every caller", async () => {
    const caller =
      'import { precompile } from "typefold"; import { read } from "./h"; export default precompile(read());';
    const helper =
      'import fs from "node:fs"; let text: string; export const read = () => (text ??= fs.readFileSync(new URL("a.txt", import.meta.url), "utf8"));';
    const root = project({ "main.ts": caller, "other.ts": caller, "h.ts": helper, "a.txt": "old" });
    const { code, shows } = await serve(root);
    expect([await code("/main.ts"), await code("/other.ts")].map((each) => each.includes("old"))).toEqual([
      true,
      true,
    ]);
    await edit(root, { "a.txt": "new" });
    await shows("/other.ts").toContain("new");
  });

  test("comptime blocks check callers that were served earlier and later", async () => {
    const call = (id: string) => `import { f } from "./view";\nf("${id}");`;
    const view = (bad: string) =>
      `export function f(id: string) { comptime: { if (id === "${bad}") throw new Error("refused") } }`;
    const root = project({ "main.ts": call("bad"), "later.ts": call("worse"), "view.ts": view("bad") });
    const { code, shows } = await serve(root, {
      server: { host: "127.0.0.1", port: 0, preTransformRequests: false },
    });
    await code("/main.ts");
    expect(await code("/view.ts")).toMatch(/main\.ts:2:1.*refused/);
    await edit(root, { "main.ts": call("good") });
    await shows("/view.ts").toContain("export function f");
    expect(await code("/later.ts")).toContain('f("worse")');
    await edit(root, { "view.ts": view("worse") });
    await shows("/later.ts").toMatch(/later\.ts:2:1.*refused/);
  });
});

test("works under vitest", () => {
  const root = createProject(
    {
      "package.json": '{"type":"module"}',
      "vitest.config.js":
        'import typefold from "typefold/vite"; export default { plugins: [typefold({ define: { N: 2 } })] };',
      "a.test.ts": `import { flag, precompile } from "typefold"; import { expect, test } from "vitest";
// #if MODE !== "test"
throw new Error("inactive");
// #endif
test("folded", () => expect([flag("N"), precompile(process.pid) === process.pid]).toEqual([2, false]));`,
    },
    { packages: ["vitest"] },
  );
  const { status, stdout, stderr } = runNode(root, [path.join(installed("vitest"), "vitest.mjs"), "run"], {
    NO_COLOR: "1",
  });
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("1 passed");
});
