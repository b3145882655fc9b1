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

/** A `live` page shows nothing until it hears from its dev server, since it would miss an edit made before then. */
export async function open(url: string, { live = false } = {}) {
  browser ??= await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
  const page = await browser.newPage();
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  let isConnected = false;
  page.on("request", (request) => void (isConnected &&= !request.isNavigationRequest()));
  page.on("websocket", (socket) => socket.once("framereceived", () => (isConnected = true)));
  await page.goto(url, { timeout: 120_000 });
  const text = async () => {
    const shown = await page.innerText("body").catch(() => "");
    return live && !isConnected ? "" : shown;
  };
  return {
    page,
    errors,
    shows: () => expect.poll(async () => (await text()).split(/\n+/), { timeout: 60_000 }),
  };
}
