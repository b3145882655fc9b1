import fs from "node:fs";
import path from "node:path";
import { createServer, preview } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { open } from "../support/browser.ts";
import { copyExample } from "../support/examples.ts";
import { installed, runNode, writeFiles } from "../support/project.ts";

const POSTS = ["One source (2025)", "Many builds (2026)"];
const local = { host: "127.0.0.1", port: 0 };

test("in dev, the page shows the dev branches and follows the folder of posts", async () => {
  const root = copyExample("vite-app");
  const server = await (await createServer({ root, logLevel: "silent", server: local })).listen();
  onTestFinished(() => server.close());
  const { page, errors, shows } = await open(server.resolvedUrls!.local[0]!);
  await shows().toEqual(["Development build", ...POSTS, "Verbose worker"]);
  expect(await page.evaluate("getComputedStyle(document.body).backgroundColor")).toBe("rgb(0, 0, 0)");
  writeFiles(root, { "posts/2027-01-01-new.md": "# Just </script> added" });
  await shows().toEqual(["Development build", ...POSTS, "Just </script> added (2027)", "Verbose worker"]);
  fs.rmSync(path.join(root, "posts/2025-03-01-one-source.md"));
  await shows().not.toContain(POSTS[0]);
  expect(errors).toEqual([]);
});

test("the build shows the other branches, and holds nothing else", async () => {
  const root = copyExample("vite-app");
  expect(runNode(root, [path.join(installed("vite"), "bin/vite.js"), "build"])).toMatchObject({
    status: 0,
    stderr: "",
  });
  const server = await preview({ root, logLevel: "silent", preview: local });
  onTestFinished(() => server.close());
  const { errors, shows } = await open(server.resolvedUrls!.local[0]!);
  await shows().toEqual([...POSTS, "Quiet worker"]);
  const assets = fs
    .readdirSync(path.join(root, "dist/assets"))
    .map((name) => fs.readFileSync(path.join(root, "dist/assets", name), "utf8"));
  expect(assets.join()).not.toMatch(/Verbose|Indexed at|ivory|readdirSync|stays out/);
  expect(errors).toEqual([]);
});
