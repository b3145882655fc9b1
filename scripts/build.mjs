// The compiler is started by path: several versions are installed, and each has a `tsc` command.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const root = path.resolve(import.meta.dirname, "..");
fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
const tsc = path.join(root, "node_modules/typescript/bin/tsc");
const { status } = spawnSync(process.execPath, [tsc], { cwd: root, stdio: ["ignore", 2, 2] });
const bin = path.join(root, "dist/src/cli/bin.js");
if (fs.existsSync(bin)) fs.chmodSync(bin, 0o755);
process.exitCode = status ?? 1;
