import { beforeAll, expect, test } from "vitest";
import { editionWords, installPackages, type InstalledProject } from "../support/frameworks.ts";

const ROUTES = 'import { index } from "@react-router/dev/routes";\nexport default [index("home.tsx")];';
const HOME = `import { flag } from "typefold";
// #if PRO
export const loader = () => "Pro loader";
// #endif
export default () => <p>{flag("PRO") ? "Pro page" : "Free page"}</p>;`;

let app: InstalledProject;
beforeAll(() => {
  const router = { "@react-router/dev": "7", "@react-router/node": "7", "react-router": "7" };
  app = installPackages({ ...router, isbot: "5", react: "19", "react-dom": "19", vite: "7" });
  app.write({
    // React Router adds these, and installs them, unless they are among `dependencies`.
    "package.json": JSON.stringify({
      type: "module",
      dependencies: { "@react-router/node": "7", isbot: "5" },
    }),
    "vite.config.js": `import { reactRouter } from "@react-router/dev/vite"; import typefold from "typefold/vite";
export default { plugins: [reactRouter(), typefold({ define: { PRO: false } })] };`,
    "react-router.config.js": 'export default { appDirectory: "source" };',
    "source/root.tsx":
      'import { Outlet } from "react-router";\nexport default () => <html><body><Outlet /></body></html>;',
    "source/routes.ts": ROUTES,
    "source/home.tsx": HOME,
  });
});

test("a route's inactive loader is neither shipped nor announced", () => {
  app.succeed("react-router build");
  expect(editionWords(app.read("build"))).toEqual(["Free page"]);
  expect(app.read("build")).not.toMatch(/"hasLoader": ?true/);
});

test("the dev server follows an edit", async () => {
  const { url } = await app.serve("react-router dev --host 127.0.0.1");
  const shows = () =>
    expect.poll(async () => editionWords(await (await fetch(url)).text()), { timeout: 60_000 });
  await shows().toEqual(["Free page"]);
  app.write({ "source/home.tsx": HOME.replace("Free page", "Free edit") });
  await shows().toEqual(["Free edit"]);
});

test("the build fails for a directive in what routes.ts imports", () => {
  app.write({
    "source/routes.ts": `import "./more";\n${ROUTES}`,
    "source/more.ts": "// #if PRO\nconsole.log(1);\n// #endif",
  });
  expect(app.run("react-router build")).toEqual({
    status: 1,
    output: expect.stringMatching(/source\/more\.ts:1:1: .*React Router.*\[not-folded\]/),
  });
});
