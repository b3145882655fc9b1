import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { editionWords, installExample, type InstalledProject } from "../support/frameworks.ts";

let app: InstalledProject;
beforeAll(() => void (app = installExample("sveltekit-app")));

const FREE = { TYPEFOLD_PROFILE: "free" };

test.each([
  ["free", ["Free banner", "Free edition"]],
  ["pro", ["Pro edition", "Pro export"]],
])("the %s build holds its own page and app.html", (profile, words) => {
  app.succeed(`npm run build:${profile}`);
  expect(editionWords(app.read("build"))).toEqual(words);
  expect(app.read("build/index.html")).toContain("Faster start-up");
  expect(app.read("build/index.html").includes('<a href="./">')).toBe(profile === "free");
});

test.each<[string, Record<string, string>, RegExp]>([
  [
    "a module that the service worker imports",
    {
      "src/service-worker.js": 'import "$lib/log.js";',
      "src/lib/log.js": "// #if PRO\nconsole.log(1);\n// #endif",
    },
    /src\/lib\/log\.js:1:1: .*service worker.*\[not-folded\]/,
  ],
  [
    "an inactive page option",
    { "src/routes/+layout.js": "// #if PRO\nexport const ssr = false;\n// #endif" },
    /\+layout\.js:2:1: .*\[not-folded\]/,
  ],
])("the build fails for %s", (_, files, message) => {
  app.write(files);
  const result = app.run("vite build", FREE);
  for (const name of Object.keys(files)) fs.rmSync(path.join(app.dir, name));
  expect(result).toEqual({ status: 1, output: expect.stringMatching(message) });
});

test("the dev server follows an edit of app.html, and folds error.html", async () => {
  app.write({
    "src/error.html": "<!-- #if PRO -->Pro error<!-- #else -->Free error %sveltekit.status%<!-- #endif -->",
    "src/hooks.server.js":
      'export const handle = ({ event, resolve }) => { if (event.url.search) throw new Error("Asked for"); return resolve(event); };',
  });
  const { url } = await app.serve("vite dev --host 127.0.0.1", FREE);
  const get = async (route = "") => (await fetch(url + route, { headers: { accept: "text/html" } })).text();
  expect(editionWords(await get())).toEqual(["Free banner", "Free edition"]);
  expect(await get("/?fail")).toMatch(/^<!-- +-->Free error 500/);
  app.write({ "src/app.html": app.read("src/app.html").replace("!PRO", "PRO") });
  await expect.poll(async () => editionWords(await get()), { timeout: 30_000 }).toEqual(["Free edition"]);
});
