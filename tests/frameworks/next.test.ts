// examples/next-app in Turbopack and in webpack. Builds follow each other in one folder, so each meets a warm cache.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { open } from "../support/browser.ts";
import { installExample, type InstalledProject } from "../support/frameworks.ts";

let app: InstalledProject;
beforeAll(() => {
  app = installExample("next-app");
});

/** Writes files for the rest of the test. */
function edit(files: Record<string, string>) {
  const places = Object.keys(files).map((name) => path.join(app.dir, name));
  const before = places.map((file) => fs.existsSync(file) && fs.readFileSync(file));
  app.write(files);
  onTestFinished(() => {
    for (const [index, file] of places.entries()) {
      if (before[index]) fs.writeFileSync(file, before[index]);
      else fs.rmSync(file);
    }
  });
}

const found = (text: string, pattern: RegExp) => [...new Set(text.match(pattern))].sort();
const PHRASES = /Upgrade for more|Export as PDF|export-button|\w+ release|Rendering \w+ the \w+/g;

describe.each(["--turbopack", "--webpack"])("%s", (bundler) => {
  function build(TYPEFOLD_PROFILE: string) {
    const { status, output } = app.run(`next build ${bundler}`, { TYPEFOLD_PROFILE });
    expect(status, output).toBe(0);
    expect(output).not.toMatch(/warning|<w>/i);
    return {
      server: found(output + app.read(".next/server/app/index.html"), PHRASES),
      browser: found(app.read(".next/static"), PHRASES),
    };
  }

  test("builds two profiles, and keeps no old value", () => {
    expect(build("free")).toEqual({
      server: ["Rendering on the server", "Spring release", "Upgrade for more"],
      browser: ["Rendering in the browser", "Spring release"],
    });
    edit({ "news.txt": "Summer release" });
    expect(build("pro")).toEqual({
      server: ["Export as PDF", "Rendering on the server", "Summer release", "export-button"],
      browser: ["Export as PDF", "Rendering in the browser", "Summer release", "export-button"],
    });
  });

  test("the dev server follows an input, the source and the configuration", async () => {
    const { url } = await app.serve(`next dev ${bundler} --hostname 127.0.0.1 --port 0`);
    const { page, shows, errors } = await open(url, { live: true });
    await shows().toEqual(["Upgrade for more", "Spring release"]);
    // The page subscribes to the updates of each script once it has loaded it, which is after it connects.
    await page.waitForLoadState("networkidle", { timeout: 120_000 });
    edit({ "news.txt": "Autumn release" });
    await shows().toEqual(["Upgrade for more", "Autumn release"]);
    edit({ "app/toolbar.jsx": app.read("app/toolbar.jsx").replace("trim()", "toUpperCase()") });
    await shows().toEqual(["Upgrade for more", "AUTUMN RELEASE"]);
    edit({ "typefold.config.json": app.read("typefold.config.json").replace("false", "true") });
    await shows().toEqual(["AUTUMN RELEASE", "Export as PDF"]);
    expect(errors).toEqual([]);
  });

  test("refuses what Next.js or Sass reads past every loader", () => {
    const files = {
      "app/api/route.js":
        "// #if PRO\nexport const maxDuration = 60;\n// #endif\nexport const GET = () => new Response();",
      "app/_colors.scss": "// #if PRO\na { color: gold; }\n// #endif",
      "app/style.scss": '@use "./colors";',
    };
    edit(files);
    const { status, output } = app.run(`next build ${bundler}`);
    expect(status).toBe(1);
    expect(output).toMatch(/route\.js:2:.*`maxDuration`.*\[not-folded\]/);
    // webpack looks for inlined style sheets only in a build that has no other error.
    if (bundler === "--turbopack") expect(output).toMatch(/_colors\.scss:1:.*\[not-folded\]/);
  });
});

test("a hand-written Turbopack rule keeps no value that no file stands for, and keeps blocks with one warning", () => {
  const block =
    'export function check(n) { comptime: { if (n < 0) throw new Error("negative"); } return n; }';
  edit({
    "next.config.js": `const loaders = [{ loader: "typefold/loader", options: { profile: "free" } }];
      export default { turbopack: { rules: { "*.{js,jsx}": { condition: { not: "foreign" }, loaders } } } };`,
    "app/a.js": block,
    "app/b.js": block,
    "app/page.jsx": `"use client";
      import { execSync } from "node:child_process";
      import fs from "node:fs";
      import { flag, precompile } from "typefold";
      import * as a from "./a.js";
      import * as b from "./b.js";
      const outside = precompile(fs.existsSync(process.execPath));
      export default () => ["got", precompile(String(execSync("cat news.txt")).trim()), flag("SSR"), outside, a.check(1), b.check(2)].join();`,
  });
  const build = () => {
    const { status, output } = app.run("next build");
    expect(status, output).toBe(0);
    expect(output.match(/\[unchecked-call\]/g)).toHaveLength(1);
    return found(app.read(".next/server/app/index.html"), /got,[\w ,]+/g);
  };
  expect(build()).toEqual(["got,Spring release,true,true,1,2"]);
  edit({ "news.txt": "Winter release" });
  expect(build()).toEqual(["got,Winter release,true,true,1,2"]);
});
