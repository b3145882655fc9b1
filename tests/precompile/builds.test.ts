// What one build is: it starts clean, gives a call one value, overlaps slow calls, and leaves no process behind.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { context } from "esbuild";
import { createBuilder } from "vite";
import { describe, expect, test, vi } from "vitest";
import webpack from "webpack";
import { PluginSession } from "../../dist/src/transform/session.js";
import { pluginFor } from "../support/bundlers.ts";
import { buildProgram, failureOf } from "../support/programs.ts";
import { createProject, repository, writeFiles } from "../support/project.ts";
import { edit, project, serve, shipped } from "../support/vite.ts";
import { packageFiles } from "./compare.ts";

const IMPORT = 'import { precompile } from "typefold";';
const ID = `${IMPORT} export const id = precompile("id" + Math.floor(Math.random() * 1e12) + "x");`;
const idsIn = (text: string) => [...new Set(text.match(/id\d+x/g))];

/** Transforms the named files one after the other, in one realm. */
async function transformInOrder(files: Record<string, string>, order: string[]) {
  const dir = createProject({ "package.json": '{"type":"module"}', ...files });
  const session = new PluginSession({}, { root: dir, symbols: {} });
  const results = [];
  for (const name of order)
    results.push(
      await session.transform(
        files[name]!,
        { file: path.join(dir, name), language: "jsx" },
        async () => undefined,
      ),
    );
  session.reset();
  return { dir, results, messages: results.flatMap(({ errors, warnings }) => [...errors, ...warnings]) };
}

test("a rebuild keeps nothing of a package, the environment or the globals", async () => {
  const dir = createProject({
    "package.json": '{"type":"module"}',
    ...packageFiles(
      "state",
      "import fs from 'node:fs'; export const all = []; process.env.FROM_FILE = fs.readFileSync(new URL('../../a.txt', import.meta.url), 'utf8');",
    ),
    "a.txt": "old",
    "main.js": `${IMPORT} import { all } from "state"; f(precompile(() => [all.push(1), (globalThis.n = (globalThis.n ?? 0) + 1), process.env.FROM_FILE].join()));`,
  });
  const builder = await context({
    absWorkingDir: dir,
    entryPoints: ["main.js"],
    write: false,
    plugins: [pluginFor("esbuild")()],
  });
  const value = async () => (await builder.rebuild()).outputFiles[0]!.text;
  expect(await value()).toContain('"1,1,old"');
  writeFiles(dir, { "a.txt": "new" });
  expect(await value()).toContain('"1,1,new"');
  await builder.dispose();
});

describe("one call has one value", () => {
  test("in a page and its worker, and another in the next build", async () => {
    const root = project({
      "id.ts": ID,
      "worker.ts": 'import { id } from "./id"; postMessage(id);',
      "main.ts":
        'import { id } from "./id"; console.log(id, new Worker(new URL("./worker.ts", import.meta.url)));',
    });
    const [first, second] = [idsIn(await shipped(root)), idsIn(await shipped(root))];
    expect([first.length, second.length]).toEqual([1, 1]);
    expect(second).not.toEqual(first);
  });

  test("in the client and the server, unless it depends on which it is", async () => {
    const root = project({
      "id.ts":
        `${ID}\nexport const side = precompile("side-" + import.meta.env.SSR), folded = precompile(name);\n`.replace(
          IMPORT,
          `${IMPORT} import { name } from "./name";`,
        ),
      "name.ts":
        '// #if SSR\nexport const name = "on-server";\n// #else\nexport const name = "on-client";\n// #endif\n',
      "main.ts": 'import * as all from "./id"; console.log(all);',
      "vite.config.js": `import typefold from "typefold/vite";
        const rolldownOptions = { input: "main.ts", output: { entryFileNames: "main.js" } };
        export default { plugins: [typefold()], builder: { buildApp: (builder) => Promise.all(Object.values(builder.environments).map((each) => builder.build(each))) },
          environments: { client: { build: { outDir: "client", rolldownOptions } }, ssr: { build: { outDir: "server", ssr: true, rolldownOptions } } } };`,
    });
    await (await createBuilder({ root, logLevel: "silent" })).buildApp();
    const [client, server] = ["client", "server"].map((name) =>
      fs.readFileSync(path.join(root, name, "main.js"), "utf8"),
    );
    expect(idsIn(client! + server!)).toHaveLength(1);
    expect([client, server].map((text) => text!.match(/side-\w+|on-(?:client|server)/g)!.sort())).toEqual([
      ["on-client", "side-false"],
      ["on-server", "side-true"],
    ]);
  });

  test("in two compilers of webpack", async () => {
    const dir = createProject({ "main.js": `${ID} console.log(id);` });
    const configs = ["web", "node"].map((target) => ({
      mode: "none" as const,
      context: dir,
      target,
      entry: "./main.js",
      output: { path: path.join(dir, target) },
      plugins: [pluginFor("webpack")()],
    }));
    await new Promise((resolve) => webpack(configs, resolve));
    expect(
      idsIn(configs.map(({ output }) => fs.readFileSync(path.join(output.path, "main.js"), "utf8")).join()),
    ).toHaveLength(1);
  });

  test("in the dev server, until one of its inputs changes", async () => {
    const page = (text: string) =>
      `${IMPORT} import { id } from "./id"; console.log(precompile(id + "${text}"));`;
    const root = project({ "id.ts": ID, "main.ts": page("first") });
    const { code, shows } = await serve(root);
    const before = idsIn((await code("/main.ts")) + (await code("/id.ts")));
    expect(before).toHaveLength(1);
    await edit(root, { "main.ts": page("second") });
    await shows("/main.ts").toContain(`${before[0]}second`);
    await edit(root, { "id.ts": `${ID}\n` });
    await shows("/main.ts").not.toContain(before[0]);
    expect(idsIn((await code("/main.ts")) + (await code("/id.ts")))).toHaveLength(1);
  });
});

describe("a value that depends on the order of transforms", () => {
  const files = {
    "posts.js":
      "export const posts = [1, 2]; let n = 0; export const next = () => ++n; const cache = new Map(); export const twice = (k) => { if (!cache.has(k)) cache.set(k, k * 2); return cache.get(k) };",
    "setup.js": "import { use } from 'render'; export { render } from 'render'; use(1);",
    "env.js": "process.env.SET_BY_HELPER = 'x'; export const ready = 1;",
    ...packageFiles(
      "render",
      "const all = []; export const use = (x) => { all.push(x) }; export const render = () => all.length;",
    ),
  };
  const module = (from: string, names: string, code: string) =>
    `${IMPORT} import { ${names} } from "${from}"; precompile(${code});`;
  const both = async (a: string, b: string) => {
    const all = { ...files, "a.js": a, "b.js": b };
    const runs = [
      await transformInOrder(all, ["a.js", "b.js"]),
      await transformInOrder(all, ["b.js", "a.js"]),
    ];
    return runs.map(({ messages }) => messages.map((message) => message.split("\n")[0]).join("\n"));
  };

  test.each([
    [module("./posts.js", "posts", "posts.reverse()[0]"), module("./posts.js", "posts", "posts[0]")],
    [module("./posts.js", "next", "next()"), module("./posts.js", "next", "next()")],
    [module("render", "use", "() => { use(1) }"), module("render", "render", "render()")],
    [module("./setup.js", "render", "render()"), module("render", "render", "render()")],
    [module("./env.js", "ready", "ready"), `${IMPORT} precompile(process.env.SET_BY_HELPER);`],
  ])("is reported in either order: %s", async (a, b) => {
    for (const messages of await both(a, b))
      expect(messages).toMatch(
        /a\.js:1:\d+ changes what the build-time code at b\.js:1:\d+ reads.*order-dependent-value/,
      );
  });

  test.each([
    [
      module("./posts.js", "posts, twice", "[posts.toReversed(), twice(1)]"),
      module("./posts.js", "posts, twice", "[posts[0], twice(2)]"),
    ],
    [module("./setup.js", "render", "render()"), module("./setup.js", "render", "render()")],
  ])("is not: %s", async (a, b) => {
    expect(await both(a, b)).toEqual(["", ""]);
  });
});

describe("slow calls", () => {
  /** Each waits until all `count` have started, so they finish only if they overlap. */
  const meet =
    "export const meet = async (count) => { globalThis.met = (globalThis.met ?? 0) + 1; while (met < count) await new Promise((done) => setTimeout(done, 5)); return count };";
  const head = `${IMPORT} import { meet } from "./meet";`;

  test("overlap across modules, and within one where the program does not wait", async () => {
    const out = await buildProgram(
      'import { a } from "./a"; import { b, c } from "./b"; import { d } from "./d"; console.log(a, await b(), await c(), d)',
      {
        "meet.ts": meet,
        "d.ts": `${head} export const d = await Promise.all([precompile(meet(5)), precompile(meet(5))]);`,
        "a.ts": `${head} export const a = await precompile(meet(5));`,
        "b.ts": `${head} export const b = async () => await precompile(meet(5)), c = async () => await precompile(meet(5));`,
      },
    );
    expect(out.run()).toBe("5 5 5 [ 5, 5 ]");
  });

  test("are run alone to find the one that crashed", async () => {
    const wait = (body: string) => `${IMPORT} await precompile(new Promise((done) => setTimeout(${body})));`;
    const failure = await failureOf(
      buildProgram('import "./a"; import "./b"; import "./c";', {
        "a.ts": wait("done, 600"),
        "b.ts": wait('() => { throw new Error("late") }, 300'),
        "c.ts": wait("done, 600"),
      }),
    );
    expect(failure.match(/\b[abc]\.ts:1:\d+: precompile.*/g)).toEqual([
      expect.stringMatching(/^b\.ts.*late/),
    ]);
  });

  test("are named in the log", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    await buildProgram("precompile(1);\nawait precompile(new Promise((done) => setTimeout(done, 1100)));");
    expect(warn).toHaveBeenCalledWith(expect.stringMatching(/main\.ts:2:7: precompile\(\) took \d+\.\d s/));
    warn.mockRestore();
  });
});

test("a file that a package read or imported, an env file and a tested folder are dependencies", async () => {
  const reader = `${IMPORT} import { view, load } from "view"; await precompile(async () => [view("page.txt"), (await load("config.mjs")).default]);`;
  const { dir, results, messages } = await transformInOrder(
    {
      ...packageFiles(
        "view",
        "import fs from 'node:fs'; const cache = {}, at = (name) => new URL('../../' + name, import.meta.url); export const view = (name) => (cache[name] ??= fs.readFileSync(at(name), 'utf8')), load = (name) => import(at(name));",
      ),
      "page.txt": "",
      "config.mjs": "export default 1",
      "site.env": "A=1",
      "docs/a.md": "",
      "a.js": reader,
      "b.js": reader,
      "c.js": `${IMPORT} import fs from "node:fs"; const at = (name) => import.meta.dirname + "/" + name; precompile(() => [process.loadEnvFile(at("site.env")), fs.existsSync(at("blog")), fs.existsSync(at("docs")), fs.existsSync("/")]);`,
    },
    ["a.js", "b.js", "c.js"],
  );
  const names = (paths: Iterable<string>) => Array.from(paths, (each) => path.relative(dir, each)).sort();
  expect(messages).toEqual([]);
  expect(results.map(({ dependencies }) => [names(dependencies.files), names(dependencies.folders)])).toEqual(
    [
      [["a.js", "config.mjs", "page.txt"], []],
      [["b.js", "config.mjs", "page.txt"], []],
      [
        ["blog", "c.js", "site.env"],
        ["blog", "docs"],
      ],
    ],
  );
});

describe.skipIf(process.platform !== "linux")("the worker and its subprocess end", () => {
  const isAlive = (pid: string) =>
    fs.existsSync(`/proc/${pid}`) && !/\) Z/.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));

  test.each([
    ["Ctrl-C", 60_000],
    ["a timeout", 2500],
  ])("with %s", async (cause, timeout) => {
    const dir = createProject({
      "main.js": `${IMPORT} import { execSync } from "node:child_process";
        precompile(() => { for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => {});
          execSync("trap '' INT TERM HUP; echo " + process.pid + " $$ > pids.tmp; mv pids.tmp pids; exec sleep 60"); });`,
      "build.mjs": `import { build } from ${JSON.stringify(path.join(repository, "node_modules/esbuild/lib/main.js"))}; import typefold from "typefold/esbuild";
        await build({ entryPoints: ["main.js"], write: false, plugins: [typefold({ precompile: { timeout: ${timeout} } })] }).catch(() => setTimeout(() => {}, 60_000));`,
    });
    const child = spawn(process.execPath, ["build.mjs"], { cwd: dir, stdio: "ignore", detached: true });
    const file = path.join(dir, "pids");
    try {
      await vi.waitUntil(() => fs.existsSync(file), 30_000);
      const pids = fs.readFileSync(file, "utf8").trim().split(" ");
      expect(pids).toHaveLength(2);
      if (cause === "Ctrl-C") process.kill(-child.pid!, "SIGINT");
      await expect.poll(() => pids.filter(isAlive), { timeout: 20_000 }).toEqual([]);
    } finally {
      child.kill("SIGKILL");
    }
  });
});
