// Throwaway projects outside the checkout, in which `typefold` is the current build.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll } from "vitest";

export const repository = path.resolve(import.meta.dirname, "../..");
export const cli = path.join(repository, "dist/src/cli/bin.js");

/** The folder in `node_modules` of each supported compiler. */
export const compilers = {
  "5.0": "ts50",
  "5.4": "ts54",
  "5.9": "ts5",
  "6.0": "ts6",
  "7.0": "ts70",
  "7.1": "typescript",
};
export type CompilerVersion = keyof typeof compilers;
export type Files = Record<string, string | Uint8Array>;

export const installed = (name: string) => fs.realpathSync(path.join(repository, "node_modules", name));

const folders: string[] = [];
afterAll(() => {
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

export function temporaryFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "typefold-test-")));
  folders.push(folder);
  return folder;
}

export function writeFiles(dir: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), content);
  }
}

export function link(from: string, target: string) {
  fs.mkdirSync(path.dirname(from), { recursive: true });
  fs.symlinkSync(target, from, "junction");
}

interface ProjectOptions {
  typescript?: CompilerVersion;
  /** Dev dependencies of this repository to make available. */
  packages?: string[];
  /** The project folder's name. */
  name?: string;
}

export function createProject(
  files: Files,
  { typescript, packages = [], name = "app" }: ProjectOptions = {},
) {
  const dir = path.join(temporaryFolder(), name);
  writeFiles(dir, files);
  // A copy, so that it lies under node_modules as an installed package does.
  const typefold = path.join(dir, "node_modules/typefold");
  for (const entry of ["package.json", "dist/src/index.js", "dist/src/index.d.ts"]) {
    fs.cpSync(path.join(repository, entry), path.join(typefold, entry));
  }
  for (const parent of ["", "dist", "dist/src"]) {
    for (const entry of fs.readdirSync(path.join(repository, parent))) {
      const shipped = parent !== "" || entry === "editor";
      const place = path.join(typefold, parent, entry);
      if (shipped && !fs.existsSync(place)) link(place, path.join(repository, parent, entry));
    }
  }
  if (typescript) link(path.join(dir, "node_modules/typescript"), installed(compilers[typescript]));
  for (const each of packages) link(path.join(dir, "node_modules", each), installed(each));
  return dir;
}

export function runNode(cwd: string, args: string[], env: Record<string, string> = {}) {
  // vitest sets these, and they would change what is tested.
  const { NODE_ENV: _mode, NODE_PATH: _path, ...inherited } = process.env;
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env: { ...inherited, ...env },
    encoding: "utf8",
    maxBuffer: 1 << 28,
    timeout: 230_000,
  });
  return { status, stdout, stderr };
}

export const runCli = (cwd: string, ...args: string[]) => runNode(cwd, [cli, ...args]);

export const runTsc = (version: CompilerVersion, cwd: string, ...args: string[]) =>
  runNode(cwd, [path.join(installed(compilers[version]), "bin/tsc"), "--pretty", "false", ...args]);
