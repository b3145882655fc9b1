import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const repository = path.resolve(import.meta.dirname, "..");

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median milliseconds of each contender. They take turns, so that a busy moment hits all alike. */
export async function race(contenders, { rounds = 7, warmUps = 1 } = {}) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -warmUps; round < rounds; round++) {
    for (const [name, run] of Object.entries(contenders)) {
      const start = performance.now();
      await run();
      if (round >= 0) times[name].push(performance.now() - start);
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

const folders = [];
process.once("exit", () => folders.forEach((dir) => fs.rmSync(dir, { recursive: true, force: true })));

/** A folder that holds `files` and sees typefold and the peers. It is removed when the process ends. */
export function scratch(files) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "typefold-bench-")));
  folders.push(dir);
  fs.symlinkSync(path.join(repository, "node_modules"), path.join(dir, "node_modules"), "junction");
  const project = path.join(dir, "project");
  fs.mkdirSync(path.join(project, "node_modules"), { recursive: true });
  fs.symlinkSync(repository, path.join(project, "node_modules/typefold"), "junction");
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(project, name)), { recursive: true });
    fs.writeFileSync(path.join(project, name), text);
  }
  return project;
}
