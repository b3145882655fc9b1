import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { open } from "../support/browser.ts";
import { editionWords, installExample, type InstalledProject } from "../support/frameworks.ts";

let site: InstalledProject;
beforeAll(() => void (site = installExample("astro-site")));

const FREE = { TYPEFOLD_PROFILE: "free" };

test.each([
  ["free", ["Free edition", "Free guide", "Free script", "Free support"]],
  [
    "pro",
    ["Pro badge", "Pro chapter", "Pro edition", "Pro export", "Pro guide", "Pro script", "Pro support"],
  ],
])("the %s build holds its own front matter, markup, script, style and MDX", (profile, words) => {
  site.succeed(`npm run build:${profile}`);
  const shipped = site.read("dist");
  expect(editionWords(shipped)).toEqual(words);
  expect(shipped).toContain("Faster start-up");
  expect(shipped).toContain("#if SHOWN");
});

test("the dev server follows edits of a style, of markup and of a file that precompile() read", async () => {
  const { url } = await site.serve("astro dev --host 127.0.0.1", FREE);
  const { page, errors, shows } = await open(url, { live: true });
  await shows().toEqual(["Free edition", "Faster start-up", "Free support", "Free script"]);
  const edit = (from: string, to: string) =>
    site.write({ "src/pages/index.astro": site.read("src/pages/index.astro").replace(from, to) });
  const style = (code: string) =>
    page.evaluate(`getComputedStyle(document.querySelector("h1")${code}`).catch(String);

  edit("navy", "red");
  await expect.poll(() => style(").color"), { timeout: 30_000 }).toBe("rgb(255, 0, 0)");
  expect(await style(', "::after").content')).toBe("none");
  edit("<!-- #if PRO -->", "<!-- #if !PRO -->");
  await shows().toContain("Pro export");
  site.write({ "news.txt": "Smaller pages" });
  await shows().toContain("Smaller pages");
  expect(errors).toEqual([]);
});

const ROUTE =
  'export function route(to) { comptime: { if (to[0] !== "/") throw new Error("No slash in " + to); } return to; }';
const CALL = 'import { route } from "../route.js";';

test.each<[string, Record<string, string>, RegExp]>([
  [
    "bad calls in front matter, in a script and in MDX",
    {
      "src/route.js": ROUTE,
      "src/pages/a.astro": `---\n${CALL}\nif (!route("front")) return Astro.redirect("/");\n---`,
      "src/pages/b.mdx": `${CALL}\n\n{route("mdx")}`,
    },
    /a\.astro:3:6[^]*No slash in front[^]*b\.mdx[^]*No slash in mdx/,
  ],
  [
    "a bad call in a script",
    { "src/route.js": ROUTE, "src/pages/a.astro": `<script>${CALL} console.log(route("script"))</script>` },
    /No slash in script/,
  ],
  [
    "a directive in a Markdown page",
    { "src/pages/a.md": "# A\n<!-- #if PRO -->\nPro text\n<!-- #endif -->" },
    /a\.md:2:1: .*\[not-folded\]/,
  ],
  [
    "a directive in a collection",
    {
      "src/content.config.ts":
        'import { glob } from "astro/loaders"; import { defineCollection } from "astro:content";\nexport const collections = { posts: defineCollection({ loader: glob({ base: "posts", pattern: "*.md" }) }) };',
      "posts/a.md": "# A\n<!-- #if PRO -->\nPro text\n<!-- #endif -->",
      "src/pages/a.astro":
        '---\nimport { getCollection } from "astro:content";\n---\n{(await getCollection("posts")).length}',
    },
    /posts\/a\.md:2:1: .*\[not-folded\]/,
  ],
  [
    "a directive in a style sheet that a component's style imports",
    {
      "src/pages/a.astro": '<p>A</p><style>@import "../part.css";</style>',
      "src/part.css": "/* #if PRO */\np { color: red }\n/* #endif */",
    },
    /part\.css:1:1: .*\[not-folded\]/,
  ],
])("the build fails for %s", (_, files, message) => {
  site.write(files);
  const result = site.run("astro build", FREE);
  for (const name of Object.keys(files)) fs.rmSync(path.join(site.dir, name));
  expect(result).toEqual({ status: 1, output: expect.stringMatching(message) });
});
