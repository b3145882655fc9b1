import { beforeAll, expect, test } from "vitest";
import { editionWords, freePort, installExample, type InstalledProject } from "../support/frameworks.ts";

let app: InstalledProject;
beforeAll(() => void (app = installExample("nuxt-app")));

const get = (url: string) => fetch(url).then((response) => response.text(), String);

test.each([
  ["free", ["Free edition", "Free news"], 404],
  ["pro", ["Pro edition", "Pro export", "Pro news"], 200],
])("the %s build holds its own page, page meta and server route", async (profile, words, aliasStatus) => {
  app.succeed(`npm run build:${profile}`);
  const shipped = app.read(".output");
  expect([editionWords(shipped), shipped.includes("pro-home")]).toEqual([words, profile === "pro"]);
  expect(shipped).not.toContain("news.txt");
  const { url } = await app.serve("node .output/server/index.mjs", {
    HOST: "127.0.0.1",
    PORT: await freePort(),
  });
  expect(await get(url)).toContain("news: Faster start-up");
  expect((await fetch(`${url}/pro-home`)).status).toBe(aliasStatus);
});

test("the dev server follows edits of a page, of its meta and of a file that a server route read", async () => {
  const { url } = await app.serve(`nuxt dev --no-fork --host 127.0.0.1 --port ${await freePort()}`, {
    TYPEFOLD_PROFILE: "free",
  });
  const shows = (route: string) => expect.poll(() => get(url + route), { timeout: 90_000, interval: 500 });
  await shows("/").toContain("Free news: Faster start-up");
  expect(editionWords(await get(url))).toEqual(["Free edition", "Free news"]);
  app.write({ "news.txt": "Smaller pages" });
  await shows("/api/news").toBe("Free news: Smaller pages");
  app.write({ "pages/index.vue": app.read("pages/index.vue").replaceAll("#if PRO", "#if !PRO") });
  await shows("/pro-home").toContain("<p>Pro export</p>");
});
