import fs from "node:fs";
import path from "node:path";
import { chromium, type Browser } from "playwright-core";
import { createServer, preview } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { copyExample } from "../support/examples.ts";
import { installed, runNode, writeFiles } from "../support/project.ts";

function findChromium() {
  const folders = process.env.PATH!.split(path.delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error("Chromium was not found. Install it, or set CHROMIUM_PATH.");
  return found;
}

let browser: Browser;
beforeAll(async () => {
  browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
});
afterAll(() => browser?.close());

async function open(url: string) {
  const page = await browser.newPage();
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(url);
  const text = () => page.innerText("body").catch(() => "");
  return {
    page,
    errors,
    shows: () => expect.poll(async () => (await text()).split(/\n+/), { timeout: 30_000 }),
  };
}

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
