// 200 rebuilds of 20 modules that call `precompile`, with the helper edited before each, in one esbuild
// context. It compares the heap after a full collection, at rebuild 200 and at rebuild 50, in the build's
// process and in the worker. The worker reports its own through `precompile`.
import { execFileSync } from "node:child_process";
import { scratch } from "../measure.mjs";
import { withPrecompile } from "./precompile.mjs";

const HEAP = `
import v8 from "node:v8";
import vm from "node:vm";
export function heap() {
  v8.setFlagsFromString("--expose-gc");
  vm.runInNewContext("gc")();
  return process.memoryUsage().heapUsed;
}`;

const REBUILD = `
import fs from "node:fs";
import { context } from "esbuild";
import typefold from "typefold/esbuild";
import { heap } from "./heap.mjs";

const build = await context({ entryPoints: ["main.ts", "probe.ts"], bundle: true, write: false, outdir: "out", plugins: [typefold()] });
const samples = [];
for (let round = 1; round <= 200; round++) {
  fs.writeFileSync("squares.ts", \`export const squares = (n: number) => [n, \${round}]; export const ballast = "\${round}".repeat(1e4).split("");\`);
  const { outputFiles } = await build.rebuild();
  if (!outputFiles[0].text.includes(\`[19, \${round}]\`)) throw new Error("A value is stale.");
  if (round === 50 || round === 200) samples.push({ build: heap(), worker: Number(/log\\((.*)\\)/.exec(outputFiles[1].text)[1]) });
}
await build.dispose();
console.log(JSON.stringify(samples));`;

export default function memory() {
  const probe =
    'import { precompile } from "typefold"; import { heap } from "./heap.mjs"; console.log(precompile(heap));';
  const cwd = scratch({ ...withPrecompile(20), "heap.mjs": HEAP, "probe.ts": probe, "rebuild.mjs": REBUILD });
  const [early, late] = JSON.parse(
    execFileSync(process.execPath, ["rebuild.mjs"], { cwd, encoding: "utf8" }),
  );
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
  return ["build", "worker"].map((side) => ({
    work: `the ${side}'s heap after 200 rebuilds, against after 50`,
    ratio: late[side] / early[side],
    detail: `${megabytes(late[side])} against ${megabytes(early[side])}`,
  }));
}
