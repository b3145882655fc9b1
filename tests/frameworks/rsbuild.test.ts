import { beforeAll, expect, test } from "vitest";
import { editionWords, freePort, installPackages, type InstalledProject } from "../support/frameworks.ts";

const PAGE =
  '<html><body><%= "Free " + "template" %><!-- #if PRO -->Pro page<!-- #else -->Free page<!-- #endif --></body></html>';

let app: InstalledProject;
beforeAll(() => {
  app = installPackages({ "@rsbuild/core": "2" });
  app.write({
    "rsbuild.config.mjs": `import typefold from "typefold/rspack";
export default { html: { template: process.env.PAGE }, tools: { rspack: { plugins: [typefold({ define: { PRO: false } })] } } };`,
    "page.html": PAGE,
    "page.ejs": PAGE,
    "src/index.ts":
      'import "./a.css"; import { flag } from "typefold"; console.log(flag("PRO") ? "Pro script" : "Free script");',
    "src/a.css":
      'p::after { content: "Free style" }\n/* #if PRO */\na::after { content: "Pro style" }\n/* #endif */',
  });
});

test.each(["page.html", "page.ejs"])("folds scripts, styles and the template %s", (PAGE) => {
  app.succeed("rsbuild build", { PAGE });
  expect(editionWords(app.read("dist"))).toEqual(["Free page", "Free script", "Free style", "Free template"]);
});

test("the dev server follows an edit of the template", async () => {
  const { url } = await app.serve(`rsbuild dev --host 127.0.0.1 --port ${await freePort()}`, {
    PAGE: "page.html",
  });
  const shows = () =>
    expect.poll(async () => editionWords(await (await fetch(url)).text()), { timeout: 60_000 });
  await shows().toEqual(["Free page", "Free template"]);
  app.write({ "page.html": PAGE.replace("#if PRO", "#if !PRO") });
  await shows().toEqual(["Free template", "Pro page"]);
});
