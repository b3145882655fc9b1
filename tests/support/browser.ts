// Opens pages in the Chromium that is installed on this machine.
import fs from "node:fs";
import path from "node:path";
import { chromium, type Browser } from "playwright-core";
import { afterAll, expect } from "vitest";

function findChromium() {
  const folders = process.env.PATH!.split(path.delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error("Chromium was not found. Install it, or set CHROMIUM_PATH.");
  return found;
}

let browser: Browser | undefined;
afterAll(() => browser?.close());

export async function open(url: string) {
  browser ??= await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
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
