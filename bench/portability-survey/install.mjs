// Installs one consumer for each package of the survey, with pnpm and no hoisting, so that nothing undeclared is in reach.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { repository } from "../measure.mjs";
import { PACKAGES } from "./packages.mjs";

export const consumerFolder = (home, name) => path.join(home, "consumers", name.replace("/", "+"));

export function install(home) {
  for (const { name, dependencies } of PACKAGES) {
    const dir = consumerFolder(home, name);
    fs.mkdirSync(dir, { recursive: true });
    fs.writeFileSync(
      path.join(dir, "package.json"),
      JSON.stringify({ private: true, type: "module", dependencies }),
    );
  }
  fs.writeFileSync(path.join(home, "package.json"), '{"private":true}');
  fs.writeFileSync(
    path.join(home, "pnpm-workspace.yaml"),
    "packages: [consumers/*]\nhoist: false\nsharedWorkspaceLockfile: false\n",
  );
  const pnpm = path.join(repository, "node_modules/pnpm/bin/pnpm.cjs");
  const flags = ["--ignore-scripts", "--no-frozen-lockfile", "--prefer-offline", "--reporter=silent"];
  execFileSync(process.execPath, [pnpm, "install", ...flags], { cwd: home, stdio: "inherit" });
  const compiler = path.join(home, "node_modules/typescript");
  fs.rmSync(compiler, { force: true });
  fs.symlinkSync(fs.realpathSync(path.join(repository, "node_modules/typescript")), compiler, "junction");
}
