// The Vite versions before the one that `npm test` uses.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { editionWords, installPackages, type InstalledProject } from "../support/frameworks.ts";

const either = (name: string) => `/* #if PRO */ "Pro ${name}" /* #else */ "Free ${name}" /* #endif */`;
const component = (color: string) =>
  `<template><p>Free template<!-- #if PRO -->Pro template<!-- #endif --></p></template>
<style>p { color: ${color}; content: ${either("component")} }</style>`;

const FILES = {
  "index.html":
    '<!-- #if PRO -->Pro page<!-- #else -->Free page<!-- #endif --><script type="module" src="/main.ts"></script>',
  "main.ts": `import { readdirSync } from "node:fs";
import { flag, precompile } from "typefold";
import "vue";
import "./a.css";
import "./page.tpl";
import App from "./App.vue";
import { route } from "./route";
// #if PRO
import "not-installed";
const twice = "Pro script";
// #else
const twice = "Free script";
// #endif
console.log(App, twice, route("/"), precompile(readdirSync("posts").join("+")), "ssr=" + flag("SSR"), "env=" + flag("NODE_ENV"));
new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });`,
  "route.ts":
    'export function route(to: string) { comptime: { if (to[0] !== "/") throw new Error("No slash in " + to); } return to; }',
  "worker.ts": `postMessage(${either("worker")});`,
  "a.css": `a { content: ${either("style")} }`,
  "page.tpl": 'import { flag } from "typefold"; console.log(flag("PRO", true) ? "Pro other" : "Free other");',
  "App.vue": component("red"),
  "posts/one": "",
  "loaded.js": "",
  "vite.config.js": `import typefold from "typefold/vite";
const { default: vue } = await import(process.argv[1].includes("vite5") ? "plugin-vue5" : "@vitejs/plugin-vue");
const dropsComments = { name: "vite-plugin-drop", load: (id) => (id.endsWith("loaded.js") ? "console.log(1)" : null) };
export default { plugins: [vue(), typefold({ define: { PRO: false } }), dropsComments] };`,
};

let app: InstalledProject;
beforeAll(() => {
  const versions = Object.fromEntries([4, 5, 6].map((major) => [`vite${major}`, `npm:vite@${major}`]));
  app = installPackages({
    ...versions,
    vite7: "npm:vite@7",
    vite: "7",
    vue: "3",
    "@vitejs/plugin-vue": "6",
    "plugin-vue5": "npm:@vitejs/plugin-vue@5",
  });
});

const vite = (major: number) => `node node_modules/vite${major}/bin/vite.js`;

test("Vite 4 is refused by name", () => {
  app.write({
    ...FILES,
    "vite.config.js": 'import typefold from "typefold/vite"; export default { plugins: [typefold()] };',
  });
  expect(app.run(`${vite(4)} build`)).toEqual({
    status: 1,
    output: expect.stringMatching(/Vite 4 and older .*\[unsupported-host\]/),
  });
});

describe.each([5, 6, 7])("Vite %i", (major) => {
  test("a build is folded throughout", () => {
    app.write(FILES);
    app.succeed(`${vite(major)} build`, { NODE_ENV: "staging" });
    const kinds = ["component", "other", "page", "script", "style", "template", "worker"];
    expect(editionWords(app.read("dist"))).toEqual(kinds.map((kind) => `Free ${kind}`));
    expect(app.read("dist")).toMatch(/"one(?:\+two)?","ssr="?\+?(?:false"|!1),"env=staging"/);
  });

  test.each<[string, Record<string, string>, RegExp]>([
    ["a bad call", { "main.ts": 'import { route } from "./route"; route("about");' }, /No slash in about/],
    [
      "a file that another plugin loads",
      { "main.ts": 'import "./loaded.js";', "loaded.js": `console.log(${either("load")})` },
      /loaded\.js:1:13: .*\[not-folded\]/,
    ],
    [
      "an inlined style sheet",
      { "main.ts": 'import "./b.css";', "b.css": '@import "./a.css";' },
      /a\.css:1:\d+: .*\[not-folded\]/,
    ],
  ])("a server build fails for %s", (_, files, message) => {
    app.write({ ...FILES, ...files });
    expect(app.run(`${vite(major)} build --ssr main.ts`)).toEqual({
      status: 1,
      output: expect.stringMatching(message),
    });
  });

  test("the dev server gives the server and the client their own branch", () => {
    app.write({
      "side.js":
        'import { flag } from "typefold"; export default flag("SSR") ? "Free server" : "Free client";',
      "sides.js": `import { createServer } from "vite${major}";
import typefold from "typefold/vite";
const server = await createServer({ configFile: false, plugins: [typefold()], optimizeDeps: { noDiscovery: true }, server: { middlewareMode: true, ws: false } });
console.log((await server.ssrLoadModule("/side.js")).default, (await server.transformRequest("/side.js")).code);
await server.close();`,
    });
    expect(app.succeed("node sides.js").match(/Free \w+/g)).toEqual(["Free server", "Free client"]);
  });

  test("the dev server scans, folds, follows edits and checks calls", async () => {
    for (const name of ["posts", "node_modules/.vite"])
      fs.rmSync(path.join(app.dir, name), { recursive: true, force: true });
    app.write(FILES);
    const { url, output } = await app.serve(`${vite(major)} --host 127.0.0.1`);
    const get = async (route: string) =>
      (await (await fetch(url + route)).text()).replace(/# sourceMappingURL.*/, "");
    const shows = (route: string) => expect.poll(() => get(route), { timeout: 30_000 });
    const style = "/App.vue?vue&type=style&index=0&lang.css";
    let served = "";
    for (const route of ["/", "/main.ts", "/page.tpl?import", "/App.vue", style]) served += await get(route);
    expect(editionWords(served)).toEqual(
      ["component", "other", "page", "script", "template"].map((kind) => `Free ${kind}`),
    );
    await expect
      .poll(() => fs.existsSync(path.join(app.dir, "node_modules/.vite/deps/vue.js")), { timeout: 30_000 })
      .toBe(true);
    expect(output()).not.toMatch(/Failed|error/i);

    app.write({ "posts/two": "" });
    await shows("/main.ts").toContain("one+two");
    app.write({ "App.vue": component("blue") });
    await shows(style).toContain("blue");
    expect(editionWords(await get(style))).toEqual(["Free component"]);
    app.write({ "main.ts": FILES["main.ts"].replace('route("/")', 'route("about")') });
    await expect
      .poll(async () => (await get("/main.ts")) + output(), { timeout: 30_000 })
      .toContain("No slash in about");
  });
});
