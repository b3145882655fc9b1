// Builds, runs and checks examples/demo for each of its profiles, in a copy that sees this checkout.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { repository, scratch } from "../bench/measure.mjs";

const dir = scratch({});
fs.cpSync(path.join(repository, "examples/demo"), dir, { recursive: true });
const cli = path.join(repository, "dist/src/cli/bin.js");

function node(args, { env = {}, status = 0 } = {}) {
  const run = spawnSync(process.execPath, args, {
    cwd: dir,
    stdio: "inherit",
    env: { ...process.env, ...env },
  });
  if (run.status !== status) throw new Error(`node ${args.join(" ")} ended with status ${run.status}`);
}

const heading = (text) => console.log(`\n== ${text}\n`);
const show = (file) => console.log(fs.readFileSync(path.join(dir, file), "utf8").trimEnd());

heading("One source: src/index.ts");
show("src/index.ts");
heading("typefold check: each profile against its own globals");
node([cli, "check"]);

for (const profile of ["browser", "node"]) {
  node(["build.mjs"], { env: { TYPEFOLD_PROFILE: profile } });
  heading(`The ${profile} build`);
  show("dist/index.js");
  heading("It prints");
  node(["--input-type=module", "--eval", 'console.log((await import("./dist/index.js")).greet("reader"))']);
  heading(
    `typefold portability on its declarations${profile === "node" ? ", which finds the planted mistake" : ""}`,
  );
  node([cli, "portability"], { status: profile === "node" ? 1 : 0 });
}
