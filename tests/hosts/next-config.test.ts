// What `typefold/next` makes of a configuration. Real builds are in tests/frameworks/next.test.ts.
import { expect, test } from "vitest";
import { createProject, runNode } from "../support/project.ts";

/** Runs `body` as Next.js of that version runs a configuration file under Turbopack. */
function run(version: string, body: string) {
  const dir = createProject({
    "node_modules/next/package.json": JSON.stringify({ name: "next", version }),
    "main.mjs": `import typefold from "typefold/next";\n${body}`,
  });
  return runNode(dir, ["main.mjs"], { TURBOPACK: "auto" });
}

test("takes a function or a promise, and runs its loader after the user's", () => {
  const { stdout } = run(
    "16.0.0",
    `const turbopack = { rules: { "*.foo": ["a", "b", { loaders: ["c"], as: "*.js" }, { type: "asset" }] } };
    const names = (rule) => rule.loaders?.map((each) => (each.loader ? "typefold" : each)).join() ?? rule.type;
    const { distDir, turbopack: { rules } } = await typefold()((phase) => ({ distDir: phase, turbopack }))("phase");
    const { basePath } = await typefold()(Promise.resolve({ basePath: "/a" }));
    console.log(JSON.stringify([distDir, basePath, rules["*.foo"].map(names)]));`,
  );
  const rules = ["typefold,a,b", "typefold,a,b", "typefold,c", "typefold,c", "asset"];
  expect(JSON.parse(stdout)).toEqual(["phase", "/a", rules]);
});

test.each([
  ["15.5.0", "typefold()({})", /this is 15\.5\.0\. \[unsupported-host\]/],
  ["16.0.0", "typefold()(typefold()({}))", /applied twice/],
  ["16.0.0", "typefold({ portability: true })({})", /`portability`\. \[unsupported-host\]/],
])("Next.js %s refuses %s", (version, body, message) => {
  expect(run(version, body)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});
