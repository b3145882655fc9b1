// The main example of each page. The pages on profiles, portability, type tests and the editor are run with their own tests.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { build } from "../support/bundlers.ts";
import { createProject, repository, runCli, runNode } from "../support/project.ts";

const read = (page: string) => fs.readFileSync(path.join(repository, page), "utf8");
const blocks = (page: string) =>
  Array.from(read(page).matchAll(/^```\w*\n(.*?)^```/gms), (match) => match[1]!);
const project = (files: Record<string, string>, packages: string[] = []) =>
  createProject({ "package.json": '{"type":"module","version":"1.4.0"}', ...files }, { packages });

test("README: the web build is what it says, and every profile checks", () => {
  const [, source, config, vite] = blocks("README.md");
  const files = {
    "package.json": '{"type":"module","devDependencies":{"typefold":"*"}}',
    "tsconfig.json": '{"compilerOptions":{"module":"preserve","skipLibCheck":true},"files":["main.ts"]}',
    "index.html": '<script type="module" src="/main.ts"></script>',
    "main.ts": source!,
    "typefold.config.ts": config!,
    "vite.config.js": vite!,
  };
  const dir = createProject(files, { packages: ["vite"], typescript: "7.1" });
  expect(runNode(dir, ["node_modules/vite/bin/vite.js", "build"], { TYPEFOLD_PROFILE: "web" }).status).toBe(
    0,
  );
  const code = fs.readFileSync(
    path.join(dir, "dist/assets", fs.readdirSync(path.join(dir, "dist/assets"))[0]!),
    "utf8",
  );
  expect(code.match(/IndexedDB|1970|SQLite|console\.time|Date/g)).toEqual(["IndexedDB", "1970"]);
  expect(runCli(dir, "check")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^web: +no problems.*\nnative: no problems/),
  });
});

test.each<[string, number, object, string]>([
  ["directives", 0, { PLATFORM: "ios", SQLITE: 1, DEBUG: true }, "SQLite with tracing"],
  ["directives", 1, { PLATFORM: "web", DEBUG: false }, "page false"],
  ["precompile", 0, {}, "true 42"],
  ["precompile", 1, {}, "1"],
  ["precompile", 3, {}, "true"],
  ["precompile", 4, {}, "/about function"],
  ["migrating", 1, { DEBUG: true, version: 3 }, "tracing"],
])("%s, example %i", async (page, index, define, printed) => {
  const dir = project({ "main.ts": blocks(`docs/${page}.md`)[index]!, "pages/about.md": "" });
  expect((await build("esbuild", dir, { options: { define } })).run()).toBe(printed);
});

test("bundlers", () => {
  const dir = project(
    { "build.js": blocks("docs/bundlers.md")[0]!, "main.ts": "console.log(/* #if !DEBUG */ 1 /* #endif */)" },
    ["esbuild"],
  );
  expect([runNode(dir, ["build.js"]).stderr, runNode(dir, ["out/main.js"]).stdout]).toEqual(["", "1\n"]);
});

test("configuration", () => {
  const dir = project({
    "typefold.config.ts": blocks("docs/configuration.md")[0]!,
    "a.ts": '/* #if PLATFORM === "node" && !DEBUG */ yes /* #endif */',
  });
  expect(runCli(dir, "fold", "a.ts", "--profile", "node").stdout.trim()).toBe("yes");
});

test("targets", async () => {
  const [config, source] = blocks("docs/targets.md");
  const out = await build("rolldown", project({ "typefold.config.json": config!, "main.ts": source! }), {
    options: { profile: "legacy" },
  });
  expect([out.run(), out.code.includes("?."), out.code.includes("??")]).toEqual([
    String(2 ** 40),
    false,
    true,
  ]);
});

test("the workflow's commands annotate a faulty package", () => {
  const files = {
    "package.json": '{"name":"a","version":"1.0.0","types":"a.d.ts"}',
    "tsconfig.json": '{"compilerOptions":{"types":[]}}',
    "a.d.ts": 'export type { A } from "gone";',
  };
  const dir = createProject(files, { typescript: "7.0" });
  const commands = Array.from(blocks("docs/github-actions.md")[0]!.matchAll(/npx typefold (.*)/g), (match) =>
    match[1]!.split(" "),
  );
  expect(commands.map((args) => runCli(dir, ...args))).toMatchObject(
    [0, 1].map(() => ({ status: 1, stdout: expect.stringMatching(/^::error file=.*a\.d\.ts,line=1,/) })),
  );
});

test("links lead somewhere", () => {
  const pages = [
    "README.md",
    "CONTRIBUTING.md",
    ...fs
      .readdirSync(path.join(repository, "docs"), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const broken = pages.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)).flatMap(
      ([link, target, anchor]) => {
        const file = target ? path.join(path.dirname(page), target) : page;
        if (!fs.existsSync(path.join(repository, file))) return `${page}: ${link}`;
        const slugs =
          anchor &&
          Array.from(read(file).matchAll(/^#+ (.*)/gm), (match) =>
            match[1]!
              .toLowerCase()
              .replace(/[^\w -]/g, "")
              .replaceAll(" ", "-"),
          );
        return slugs && !slugs.includes(anchor) ? `${page}: ${link}` : [];
      },
    ),
  );
  expect(broken).toEqual([]);
});
