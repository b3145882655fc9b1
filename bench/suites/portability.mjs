// `typefold portability` against attw, on one tarball of rxjs made from the installed package.
// Each is a new process that starts from the tarball and prints JSON. The time is the median wall time.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { packTar } from "modern-tar/fs";
import { race, repository, scratch } from "../measure.mjs";

/** Both exit with 1 when they find a fault, so it is the report that shows that they ran. */
function runner(cwd, script, args, field) {
  return () => {
    const report = path.join(cwd, "report.json");
    // A file, because attw exits before a pipe has taken all of its report.
    const output = fs.openSync(report, "w");
    spawnSync(process.execPath, [path.join(repository, script), ...args, "--format", "json"], {
      cwd,
      stdio: ["ignore", output, "inherit"],
    });
    fs.closeSync(output);
    if (!fs.readFileSync(report, "utf8").includes(`"${field}"`)) throw new Error(`${script} gave no report`);
  };
}

export default async function portability() {
  const cwd = scratch({});
  const source = {
    type: "directory",
    source: fs.realpathSync(path.join(repository, "node_modules/rxjs")),
    target: "package",
  };
  await pipeline(packTar([source]), createGzip(), fs.createWriteStream(path.join(cwd, "rxjs.tgz")));
  const typefold = (dir, ...args) =>
    runner(dir, "dist/src/cli/bin.js", ["portability", ...args], "diagnostics");
  const attw = runner(cwd, "node_modules/@arethetypeswrong/cli/dist/index.js", ["rxjs.tgz"], "analysis");
  const times = await race({ typefold: typefold(cwd, "rxjs.tgz"), attw }, { rounds: 9 });
  const ms = (time) => `${Math.round(time)} ms`;
  return [
    {
      work: "portability on rxjs, times as fast as attw",
      ratio: times.attw / times.typefold,
      goal: "at least 5x, aim 15x",
      detail: `typefold ${ms(times.typefold)}, attw ${ms(times.attw)}`,
    },
  ];
}
