// Installs an example from the registry, with the packed typefold, so that the root needs no framework.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { onTestFinished, vi } from "vitest";
import { repository, temporaryFolder, writeFiles, type Files } from "./project.ts";
import { packedTarball } from "./tarball.ts";

type Env = Record<string, string>;

const QUIET = {
  CI: "1",
  NO_COLOR: "1",
  DO_NOT_TRACK: "1",
  ASTRO_TELEMETRY_DISABLED: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  NUXT_TELEMETRY_DISABLED: "1",
};

function environment(dir: string, env: Env) {
  // vitest sets these, and frameworks act on them.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(?:NODE_ENV|NODE_PATH|VITEST.*|TEST|MODE|DEV|PROD|SSR|BASE_URL)$/.test(name),
  );
  const PATH = [path.join(dir, "node_modules/.bin"), process.env.PATH].join(path.delimiter);
  return { ...Object.fromEntries(inherited), ...QUIET, PATH, ...env };
}

function projectIn(dir: string) {
  return {
    dir,
    write: (files: Files) => writeFiles(dir, files),

    /** The text of a file, or of all files in a folder. */
    read(name: string) {
      const place = path.join(dir, name);
      if (fs.statSync(place).isFile()) return fs.readFileSync(place, "utf8");
      return fs
        .readdirSync(place, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && !entry.parentPath.slice(place.length).includes("node_modules"))
        .map((entry) => fs.readFileSync(path.join(entry.parentPath, entry.name), "utf8"))
        .join("\n");
    },

    /** Runs a shell command. `output` is all that it printed. */
    run(command: string, env: Env = {}) {
      const { status, stdout, stderr } = spawnSync(command, {
        cwd: dir,
        shell: true,
        encoding: "utf8",
        env: environment(dir, env),
        maxBuffer: 1 << 28,
        timeout: 230_000,
      });
      return { status, output: stripVTControlCharacters(stdout + stderr) };
    },

    /** The same, for a command that must succeed. */
    succeed(command: string, env: Env = {}) {
      const { status, output } = this.run(command, env);
      if (status !== 0) throw new Error(`${command} ended with ${status}:\n${output}`);
      return output;
    },

    /** Starts a server for the rest of the test, and waits until it prints its address. */
    async serve(command: string, env: Env = {}) {
      const child = spawn(command, { cwd: dir, shell: true, detached: true, env: environment(dir, env) });
      const exited = once(child, "exit");
      let printed = "";
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (printed += chunk));
      onTestFinished(async () => {
        // The whole group, since frameworks start processes of their own.
        if (child.exitCode === null) process.kill(-child.pid!, "SIGKILL");
        await exited;
      });
      const output = () => stripVTControlCharacters(printed);
      const address = () => /http:\/\/(?:127\.0\.0\.1|localhost):\d+(?=\D)/.exec(output())?.[0];
      await vi.waitUntil(() => address() ?? child.exitCode !== null, 120_000);
      if (!address()) throw new Error(`${command} ended:\n${output()}`);
      return { url: address()!, output };
    },
  };
}

export type InstalledProject = ReturnType<typeof projectIn>;

function install(dir: string) {
  const manifest = JSON.parse(fs.readFileSync(path.join(dir, "package.json"), "utf8"));
  const section = manifest.dependencies?.typefold ? "dependencies" : "devDependencies";
  manifest[section] = { ...manifest[section], typefold: `file:${packedTarball()}` };
  writeFiles(dir, { "package.json": JSON.stringify(manifest) });
  const project = projectIn(dir);
  const { status, output } = project.run(
    "npm install --prefer-offline --no-audit --no-fund --no-package-lock --legacy-peer-deps",
  );
  if (status !== 0) throw new Error(output);
  return project;
}

/** A copy of `examples/NAME` with its dependencies installed. */
export function installExample(name: string) {
  const dir = path.join(temporaryFolder(), name);
  fs.cpSync(path.join(repository, "examples", name), dir, { recursive: true });
  return install(dir);
}

/** An empty project with these packages installed, for a host that has no example. */
export function installPackages(devDependencies: Record<string, string>) {
  const dir = path.join(temporaryFolder(), "app");
  writeFiles(dir, { "package.json": JSON.stringify({ private: true, type: "module", devDependencies }) });
  return install(dir);
}

/** The examples mark what belongs to one edition with phrases such as "Pro export". This lists those in a text. */
export const editionWords = (text: string) => [...new Set(text.match(/(?:Pro|Free) [a-z]+/g))].sort();

/** For a server that takes no port 0. */
export async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), "close");
  return String(port);
}
