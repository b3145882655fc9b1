// Each job at two sizes, the second ten times the first, in a process of its own. The ratio is of wall
// time, and the detail gives the peak memory of that process, without any that it starts.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { modules } from "../builds.mjs";
import { race, repository, scratch } from "../measure.mjs";
import { withPrecompile } from "./precompile.mjs";

const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
const cli = path.join(repository, "dist/src/cli/bin.js");
const viteBuild = [path.join(repository, "bench/build-once.mjs"), "vite", "typefold", "1"];

const guarded = (count) =>
  modules(count, (n) => `// #if ON\nconst table = [${n}, 1];\n// #else\nconst table = [0, 1];\n// #endif`);
const tsconfig = JSON.stringify({
  compilerOptions: { strict: true, noEmit: true, target: "es2022", module: "preserve", types: [] },
});
const profiles = {
  a: { define: { ON: true } },
  b: { define: { ON: false } },
  c: { define: { ON: true }, lib: ["es2023", "dom"] },
};

/** Declarations in which each class hands out another. */
function declarations(count) {
  const files = Array.from({ length: count }, (_, at) => [
    `m${at}.d.ts`,
    `import type { C${at >> 1} as Up } from "./m${at >> 1}.js";
     export declare class C${at}<T = string> { up(): Promise<Up<T[]>>; on(each: (value: T, self: C${at}) => void): this }`,
  ]);
  return {
    "package.json": JSON.stringify({ name: "generated", type: "module", exports: { ".": "./index.js" } }),
    "index.d.ts": files.map((_, at) => `export * from "./m${at}.js";`).join("\n"),
    ...Object.fromEntries(files),
  };
}

const JOBS = [
  ["a Vite build of modules with no marker", 2000, modules, viteBuild],
  ["a Vite build of precompile calls", 200, withPrecompile, viteBuild],
  [
    "fold, on modules joined into one file",
    5000,
    (count) => ({ "a.ts": Object.values(guarded(count)).join("\n") }),
    [cli, "fold", "a.ts", "-D", "ON", "--out-dir", "out"],
  ],
  ["portability, on declaration files", 500, declarations, [cli, "portability"]],
  [
    "check with three profiles and TypeScript 6, on modules",
    250,
    (count) => ({
      ...guarded(count),
      "tsconfig.json": tsconfig,
      "typefold.config.json": JSON.stringify({ profiles }),
    }),
    [cli, "check"],
  ],
];

export default async function growth() {
  const rows = [];
  for (const [work, size, filesFor, args] of JOBS) {
    const peaks = {};
    const contender = (count) => {
      const cwd = scratch(filesFor(count));
      fs.symlinkSync(
        path.join(repository, "node_modules/ts6"),
        path.join(cwd, "node_modules/typescript"),
        "junction",
      );
      return () => {
        const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT_PEAK, ...args], {
          cwd,
          encoding: "utf8",
        });
        if (status !== 0) throw new Error(`${work} failed:\n${stdout}${stderr}`);
        peaks[count] =
          Math.max(...Array.from(stderr.matchAll(/^peak (\d+)/gm), (match) => Number(match[1]))) / 1024;
      };
    };
    const times = await race(
      { [size]: contender(size), [size * 10]: contender(size * 10) },
      { rounds: 3, warmUps: 0 },
    );
    const detail = [size, size * 10]
      .map((count) => `${count}: ${times[count].toFixed(0)} ms, ${peaks[count].toFixed(0)} MB`)
      .join("; ");
    rows.push({ work, ratio: times[size * 10] / times[size], detail });
  }
  return rows;
}
