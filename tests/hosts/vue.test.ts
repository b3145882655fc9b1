// Vue's plugin keeps one parsed copy of a component for the whole process. Each test lets something else
// replace that copy at the worst moment.
import path from "node:path";
import vue from "@vitejs/plugin-vue";
import unpluginVue from "unplugin-vue";
import { build, type Plugin } from "vite";
import { describe, expect, test, vi } from "vitest";
import { contentsOf } from "../compiler/projects.ts";
import { build as bundle, pluginFor } from "../support/bundlers.ts";
import { configOf, edit, project, serve, typefold } from "../support/vite.ts";

const STYLE = "/App.vue?vue&type=style&index=0&lang.css";
const styles = (condition: string, more = "") => `<template><p /></template>
<!-- #if ${condition} -->
<style>.yes { top: 0 }</style>
<!-- #else -->
<style>.no { top: 0; ${more} }</style>
<!-- #endif -->`;
const app = (component: string) =>
  project({ "main.ts": 'import App from "./App.vue"; console.log(App);', "App.vue": component });
const quiet = { host: "127.0.0.1", port: 0, preTransformRequests: false };

/** Runs `interruption` once, just before Vue's `hook` gets a part of the component. */
function interrupting(hook: "load" | "transform", interruption: () => Promise<unknown>): Plugin {
  let done = false;
  return {
    name: "interrupt",
    enforce: "pre",
    async [hook](...args: unknown[]) {
      if (done || !String(args[hook === "load" ? 0 : 1]).includes("?vue&")) return;
      done = true;
      await interruption();
    },
  };
}

describe.each([
  ["load", "@vitejs/plugin-vue", vue],
  ["transform", "@vitejs/plugin-vue", vue],
  ["load", "unplugin-vue", unpluginVue.vite],
] as const)("before the %s hook of %s", (hook, _, plugin) => {
  test("a hot update does not bring back inactive code", async () => {
    const scoped = (more: string) => styles("OFF", more).replace("<style>.yes", "<style scoped>.yes");
    const root = app(scoped(""));
    const afterUpdate = vi.fn<() => void>();
    const update = async () => {
      await edit(root, { "App.vue": scoped("color: plum") });
      await vi.waitUntil(() => afterUpdate.mock.calls.length > 0, 20_000);
    };
    const listener: Plugin = { name: "listener", hotUpdate: { order: "post", handler: afterUpdate } };
    const { code, shows } = await serve(root, {
      server: quiet,
      plugins: [plugin(), typefold({ define: { OFF: false } }), interrupting(hook, update), listener],
    });
    await code("/App.vue");
    expect(await code(STYLE)).toContain(".no {");
    await shows(STYLE).toContain("plum");
    expect(await code(STYLE)).not.toMatch(/\.yes|data-v-/);
  });

  test("the server's build does not lend the client its style", async () => {
    const compileForServer = () => server.environments.ssr.transformRequest("/App.vue");
    const { server, code } = await serve(app(styles("SSR").replace("<style>.yes", "<style scoped>.yes")), {
      server: quiet,
      plugins: [plugin(), typefold(), interrupting(hook, compileForServer)],
    });
    await code("/App.vue");
    expect((await code(STYLE)).match(/\.yes|\.no\b|data-v-/g)).toEqual([".no"]);
  });
});

test("the first hot update replaces a style that a condition has swapped", async () => {
  const root = app(styles("OFF"));
  const { server, code } = await serve(root, { plugins: [vue(), typefold({ define: { OFF: false } })] });
  await code("/App.vue");
  await code(STYLE);
  const send = vi.spyOn(server.environments.client.hot, "send");
  await edit(root, { "App.vue": styles("!OFF") });
  await expect
    .poll(() => send.mock.calls.flatMap(([payload]: any) => payload.updates ?? []).map(({ path }) => path), {
      timeout: 20_000,
    })
    .toContain(STYLE);
});

test("an edit that only the server sees updates the server's modules", async () => {
  const component = (text: string) => `<template><p><!-- #if SSR -->${text}<!-- #endif --></p></template>`;
  const root = app(component("first"));
  const { server, code } = await serve(root, { plugins: [vue(), typefold()] });
  await code("/App.vue");
  for (const text of ["other", "third"]) {
    await server.environments.ssr.transformRequest("/App.vue");
    const send = vi.spyOn(server.environments.ssr.hot, "send").mockClear();
    await edit(root, { "App.vue": component(text) });
    await expect.poll(() => send.mock.calls.length, { timeout: 20_000 }).toBeGreaterThan(0);
  }
});

test("a script that is served as a part gets a fresh value", async () => {
  const root = app(`<script lang="tsx">import { precompile } from "typefold"; import fs from "node:fs";
    export default { name: precompile(fs.readFileSync(new URL("name.txt", import.meta.url), "utf8")) }</script>`);
  await edit(root, { "name.txt": "OLD_NAME" });
  const { code, shows } = await serve(root, { plugins: [vue(), typefold()] });
  const script = /"(\/App\.vue\?vue&type=script[^"]+)"/.exec(await code("/App.vue"))![1]!;
  expect(await code(script)).toContain("OLD_NAME");
  await edit(root, { "name.txt": "NEW_NAME" });
  await shows(script).toContain("NEW_NAME");
});

describe("two profiles that build at once keep their own parts", () => {
  const script =
    '<script lang="tsx">\n// #if ON\nconsole.log(".yes")\n// #else\nconsole.log(".no")\n// #endif\nexport default {}</script>';
  const words = (folder: string) =>
    Object.values(contentsOf(folder))
      .join()
      .match(/\.yes|\.no(?=["`{ ])/g);

  test.each(["own", "shared"])("in Vite, with their %s Vue plugin", async (kind) => {
    const root = app(script + styles("ON"));
    const shared = vue();
    const run = (ON: boolean, ...more: Plugin[]) =>
      build(
        configOf(root, {
          plugins: [kind === "shared" ? shared : vue(), typefold({ define: { ON } }), ...more],
          build: { outDir: String(ON), rolldownOptions: { external: "vue" } },
        }),
      );
    await run(
      true,
      interrupting("load", () => run(false)),
    );
    expect([words(path.join(root, "true")), words(path.join(root, "false"))]).toEqual([
      [".yes", ".yes"],
      [".no", ".no"],
    ]);
  });

  test.each(["rollup", "rolldown"] as const)("in %s", async (bundler) => {
    const root = app(script);
    const run = (ON: boolean, ...more: Plugin[]) =>
      bundle(bundler, root, {
        plugins: [...more, [Promise.resolve(unpluginVue[bundler]())], pluginFor(bundler)({ define: { ON } })],
        config: { external: ["vue"], output: { file: path.join(root, `${ON}/main.js`) } },
      });
    await run(
      true,
      interrupting("load", () => run(false)),
    );
    expect([words(path.join(root, "true")), words(path.join(root, "false"))]).toEqual([[".yes"], [".no"]]);
  });
});
