// tsc writes the declarations, and one script for each source, which the unit tests import. The entry
// points are then replaced by bundles, because Node takes over a millisecond to load each ES module.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";

const root = path.resolve(import.meta.dirname, "..");
fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });

// By path: several versions are installed, and each has a `tsc` command.
const tsc = path.join(root, "node_modules/typescript/bin/tsc");
const { status } = spawnSync(process.execPath, [tsc], { cwd: root, stdio: ["ignore", 2, 2] });
if (status !== 0) process.exit(status ?? 1);

// Each group is split on its own, so that it loads few files and nothing that only another needs.
const GROUPS = {
  plugins: ["plugins/*.ts"],
  cli: ["src/cli/bin.ts"],
  api: ["src/api.ts"],
  editor: ["src/editor/index.ts"],
  worker: ["src/precompile/worker/main.ts"],
};

for (const [name, entryPoints] of Object.entries(GROUPS)) {
  await build({
    absWorkingDir: root,
    entryPoints,
    outbase: ".",
    outdir: "dist",
    chunkNames: `chunks/${name}/[name]-[hash]`,
    bundle: true,
    splitting: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "esnext",
    logLevel: "warning",
  });
}
fs.chmodSync(path.join(root, "dist/src/cli/bin.js"), 0o755);
