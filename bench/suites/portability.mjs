// `typefold portability` against attw on a tarball of rxjs, and against tsc on @mui/material.
// Each run is a new process, and the time is the median wall time. The second comparison needs the packages of the
// survey: set SURVEY to the folder that bench/portability-survey/run.mjs was given.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { race, repository, scratch } from "../measure.mjs";
import { consumerFolder } from "../portability-survey/install.mjs";
import { ATTW, pack, specifiersOf, strictConsumer } from "../portability-survey/oracles.mjs";

const CLI = path.join(repository, "dist/src/cli/bin.js");
const ms = (time) => `${Math.round(time)} ms`;

/** All of them exit with an error status when they find a problem, so it is the output that shows that they ran. */
function runner(cwd, args, expected) {
  return () => {
    const report = path.join(cwd, "report.txt");
    // A file, because attw exits before a pipe has taken all of its report.
    const output = fs.openSync(report, "w");
    spawnSync(process.execPath, args, { cwd, stdio: ["ignore", output, "inherit"] });
    fs.closeSync(output);
    if (!fs.readFileSync(report, "utf8").includes(expected)) throw new Error(`${args[0]} gave no report`);
  };
}

async function againstAttw() {
  const cwd = scratch({});
  await pack(fs.realpathSync(path.join(repository, "node_modules/rxjs")), path.join(cwd, "rxjs.tgz"));
  const contenders = {
    typefold: runner(cwd, [CLI, "portability", "rxjs.tgz", "--format", "json"], '"diagnostics"'),
    attw: runner(cwd, [ATTW, "rxjs.tgz", "--format", "json"], '"analysis"'),
  };
  const { typefold, attw } = await race(contenders, { rounds: 3 });
  const detail = `typefold ${ms(typefold)}, attw ${ms(attw)}`;
  return { work: "portability on rxjs, times as fast as attw", ratio: attw / typefold, detail };
}

async function againstTsc(home) {
  const cwd = consumerFolder(home, "@mui/material");
  const tsc = strictConsumer(cwd, specifiersOf(path.join(cwd, "node_modules/@mui/material")), "preserve");
  const contenders = {
    typefold: runner(cwd, [CLI, "portability", "node_modules/@mui/material"], "entry points"),
    tsc: runner(cwd, [...tsc, "--extendedDiagnostics"], "Check time"),
  };
  const times = await race(contenders, { rounds: 3, warmUps: 0 });
  const detail = `typefold ${ms(times.typefold)}, tsc ${ms(times.tsc)}`;
  return {
    work: "portability on @mui/material, time against one strict tsc",
    ratio: times.typefold / times.tsc,
    detail,
  };
}

export default async function portability() {
  const home = process.env.SURVEY;
  return [await againstAttw(), ...(home ? [await againstTsc(path.resolve(home))] : [])];
}
