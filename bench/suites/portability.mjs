// `typefold portability` against attw on a tarball of rxjs, and against tsc on @mui/material.
// Each run is a new process, and the time is the median wall time. The second comparison needs the packages of the
// survey: set SURVEY to the folder that bench/portability-survey/run.mjs was given.
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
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

/** The peak resident megabytes of a process and of each that it starts, added up. It needs Linux. */
async function peakMemory(cwd, args) {
  const child = spawn(process.execPath, args, { cwd, stdio: "ignore" });
  const peaks = new Map();
  function look(pid) {
    const kilobytes = /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    if (kilobytes) peaks.set(pid, kilobytes / 1024);
    fs.readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g)?.forEach(look);
  }
  while (child.exitCode === null && child.signalCode === null) {
    try {
      look(child.pid);
    } catch (error) {
      // A process may end between two reads.
      if (error.code !== "ENOENT" && error.code !== "ESRCH") throw error;
    }
    await setTimeout(10);
  }
  return [...peaks.values()].reduce((sum, peak) => sum + peak, 0);
}

async function againstAttw() {
  const cwd = scratch({});
  await pack(fs.realpathSync(path.join(repository, "node_modules/rxjs")), path.join(cwd, "rxjs.tgz"));
  const contenders = {
    typefold: runner(cwd, [CLI, "portability", "rxjs.tgz", "--format", "json"], '"diagnostics"'),
    attw: runner(cwd, [ATTW, "rxjs.tgz", "--format", "json"], '"analysis"'),
  };
  const { typefold, attw } = await race(contenders, { rounds: 5, warmUps: 0 });
  const detail = `typefold ${ms(typefold)}, attw ${ms(attw)}`;
  return { work: "portability on rxjs, times as fast as attw", ratio: attw / typefold, detail };
}

/** One run of tsc checks every declaration that the package offers, by `import` and by `require`. Another checks half. */
async function againstTsc(home) {
  const cwd = consumerFolder(home, "@mui/material");
  const specifiers = specifiersOf(path.join(cwd, "node_modules/@mui/material"));
  const commands = {
    typefold: [CLI, "portability", "node_modules/@mui/material"],
    "tsc on all declarations": strictConsumer(cwd, specifiers, "nodenext", ["all.mts", "all.cts"]),
    "tsc on the ES module declarations": strictConsumer(cwd, specifiers, "preserve", ["half.ts"]),
  };
  const contenders = Object.entries(commands).map(([name, args]) => [
    name,
    name === "typefold"
      ? runner(cwd, args, "entry points")
      : runner(cwd, [...args, "--extendedDiagnostics"], "Check time"),
  ]);
  const times = await race(Object.fromEntries(contenders), { rounds: 5, warmUps: 0 });
  const rows = (measure, { typefold, ...peers }, shown) =>
    Object.entries(peers).map(([name, peer]) => ({
      work: `portability on @mui/material, ${measure} against ${name}`,
      ratio: typefold / peer,
      detail: `typefold ${shown(typefold)}, tsc ${shown(peer)}`,
    }));
  if (process.platform !== "linux") return rows("time", times, ms);
  const peaks = {};
  for (const [name, args] of Object.entries(commands)) peaks[name] = await peakMemory(cwd, args);
  return [...rows("time", times, ms), ...rows("peak memory", peaks, (size) => `${Math.round(size)} MB`)];
}

export default async function portability() {
  const home = process.env.SURVEY;
  return [await againstAttw(), ...(home ? await againstTsc(path.resolve(home)) : [])];
}
