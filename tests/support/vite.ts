// Real Vite builds and dev servers on throwaway projects.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { build, createLogger, createServer, type InlineConfig } from "vite";
import { expect, onTestFinished, vi } from "vitest";
import { contentsOf } from "../compiler/projects.ts";
import { pluginFor } from "./bundlers.ts";
import { createProject, writeFiles } from "./project.ts";

export const typefold = pluginFor("vite");
export const define = { ON: true, OFF: false };
export const page = (body = "") =>
  `<!doctype html><body>${body}<script type="module" src="/main.ts"></script></body>`;
export const project = (files: Record<string, string>) =>
  createProject(
    { "package.json": '{"type":"module"}', "package-lock.json": "{}", "index.html": page(), ...files },
    { packages: ["vue", "svelte", "sass", "less"] },
  );
export const configOf = (root: string, more: InlineConfig): InlineConfig => ({
  root,
  configFile: false,
  logLevel: "silent",
  plugins: [typefold({ define })],
  ...more,
});

export async function shipped(root: string, more: InlineConfig = {}) {
  await build(configOf(root, more));
  return Object.values(contentsOf(path.join(root, "dist"))).join("\n");
}

export async function serve(root: string, more: InlineConfig = {}) {
  const errors: string[] = [];
  const customLogger = { ...createLogger("silent"), error: (message: string) => void errors.push(message) };
  const server = await createServer(
    configOf(root, { customLogger, server: { host: "127.0.0.1", port: 0 }, ...more }),
  );
  await server.listen();
  onTestFinished(() => server.close());
  // The server listens before its watcher does, and an edit in between would be lost.
  const files = fs
    .readdirSync(root, { withFileTypes: true })
    .flatMap((each) => (each.isFile() ? each.name : []));
  await vi.waitUntil(() => files.every((name) => server.watcher.getWatched()[root]?.includes(name)), 20_000);
  const get = async (url: string) => (await fetch(new URL(url, server.resolvedUrls!.local[0]))).text();
  const code = (url: string) =>
    server.environments.client.transformRequest(url).then(
      (result) => result!.code.replace(/\/\/# sourceMappingURL.*/, ""),
      (error) => error.message,
    );
  return {
    server,
    errors,
    get,
    code,
    shows: (url: string) => expect.poll(() => code(url), { timeout: 20_000 }),
  };
}

export async function edit(root: string, files: Record<string, string>) {
  // Vite's watcher drops a change that comes within 50 ms of the last one.
  await sleep(200);
  writeFiles(root, files);
}

export const dependency = (name: string, text = "export default 1") => ({
  [`node_modules/${name}/package.json`]: `{"name":"${name}","type":"module","main":"index.js"}`,
  [`node_modules/${name}/index.js`]: text,
});
