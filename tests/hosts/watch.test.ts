import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { build, BUNDLERS, output, watch } from "../support/bundlers.ts";
import { createProject, writeFiles } from "../support/project.ts";

const files = {
  "package.json": '{"type":"module"}',
  "typefold.config.json": '{"define":{"NAME":"config1"}}',
  "main.ts": `import { flag, precompile } from "typefold";
import { describe } from "./direct";
console.log(precompile(describe()), flag("NAME"));
`,
  "direct.ts": `import fs from "node:fs";
import { deep } from "./deep";
const at = (name: string) => new URL(name, import.meta.url);
export const describe = () => ["direct1", deep, fs.readFileSync(at("data/note.txt"), "utf8"), ...fs.readdirSync(at("pages"))].join(" ");
`,
  "deep.ts": 'export const deep = "deep1";',
  "data/note.txt": "note1",
  "pages/a.md": "",
};

describe.each(BUNDLERS)("%s", (bundler) => {
  test("a watcher refreshes a value when anything that it came from changes", async () => {
    const dir = createProject(files);
    const watcher = await watch(bundler, dir);
    onTestFinished(async () => void (await watcher.close()));
    const state = () => watcher.error || (watcher.builds > 0 ? output(dir).code : "");
    const shows = (text: string) => expect.poll(state, { timeout: 30_000, interval: 50 }).toContain(text);
    const edit = async (changes: Record<string, string>, text: string) => {
      // A watcher starts to look a moment after it reports a build.
      await sleep(300);
      writeFiles(dir, changes);
      await shows(text);
    };
    await shows("direct1 deep1 note1 a.md");
    await edit({ "direct.ts": files["direct.ts"].replace("direct1", "direct2") }, "direct2 deep1");
    await edit({ "deep.ts": 'export const deep = "deep2";' }, "direct2 deep2 note1");
    await edit({ "data/note.txt": "note2" }, "deep2 note2");
    await edit({ "pages/b.md": "" }, "note2 a.md b.md");
    await edit({ "typefold.config.json": '{"define":{"NAME":"config2"}}' }, "config2");
    await edit({ "deep.ts": 'throw new Error("broken helper"); export const deep = 0;' }, "broken helper");
    await edit({ "deep.ts": 'export const deep = "deep3";' }, "direct2 deep3");
  });

  test("a file that is edited while the code that read it still runs is not left stale", async () => {
    const dir = createProject({
      "package.json": '{"type":"module"}',
      "main.ts":
        'import { precompile } from "typefold"; import { slow } from "./slow"; precompile(slow).then(console.log);',
      "slow.ts": 'export const slow = async () => "first";',
      "data/note.txt": "OLD_TEXT",
    });
    const watcher = await watch(bundler, dir);
    onTestFinished(async () => void (await watcher.close()));
    const patiently = { timeout: 30_000, interval: 50 };
    const state = () => watcher.error || (watcher.builds > 0 ? output(dir).code : "");
    await expect.poll(state, patiently).toContain("first");
    await sleep(300);
    writeFiles(dir, {
      "slow.ts": `import fs from "node:fs";
        export async function slow() {
          const text = fs.readFileSync(new URL("data/note.txt", import.meta.url), "utf8");
          fs.writeFileSync(new URL("data/started", import.meta.url), "");
          await new Promise((resolve) => setTimeout(resolve, 1000));
          return text;
        }`,
    });
    await expect.poll(() => fs.existsSync(path.join(dir, "data/started")), patiently).toBe(true);
    writeFiles(dir, { "data/note.txt": "NEW_TEXT" });
    await expect.poll(state, patiently).toContain("NEW_TEXT");
  });
});

describe.each(["webpack", "rspack"] as const)("%s's disk cache", (bundler) => {
  test("never serves an old branch or an old value", async () => {
    const dir = createProject({
      ...files,
      "main.ts": `import "./branch";\n${files["main.ts"]}`,
      "branch.ts": '// #if ON\nconsole.log("on");\n// #else\nconsole.log("off");\n// #endif\n',
    });
    const directory = path.join(dir, "cache");
    const run = async (ON: boolean) => {
      const cache =
        bundler === "webpack"
          ? { type: "filesystem", cacheDirectory: directory }
          : { type: "persistent", storage: { type: "filesystem", directory } };
      return (
        await build(bundler, dir, { options: { define: { ON } }, config: { mode: "development", cache } })
      ).run();
    };
    expect(await run(true)).toBe("on\ndirect1 deep1 note1 a.md config1");
    expect(fs.readdirSync(directory)).not.toEqual([]);
    writeFiles(dir, { "data/note.txt": "note2", "pages/b.md": "" });
    expect(await run(true)).toBe("on\ndirect1 deep1 note2 a.md b.md config1");
    expect(await run(false)).toMatch(/^off/);
  });
});
