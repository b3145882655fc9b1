// `typefold check` with three profiles, against three runs of the same compiler's `tsc`, one after another.
// Both are started as commands, on the rxjs sources. Each `tsc` run has a tsconfig with one profile's `lib`
// and `types`. The profiles differ in those, so no two of their programs are the same. All of check's rules
// are on. "With guards" adds a directive and a guard to every fifth file, which check must then fold and
// parse once for each profile.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { race, repository, scratch } from "../measure.mjs";

const COMPILERS = { 5.9: "ts5", "6.0": "ts6", "7.0": "ts70", 7.1: "typescript" };

const WORKLOADS = [
  ["7.0", false],
  ["7.0", true],
  ["7.1", false],
  ["6.0", true],
  ["5.9", true],
];

const PROFILES = {
  browser: { define: { PLATFORM: "web" }, lib: ["es2022", "dom"], types: [] },
  modern: { define: { PLATFORM: "modern" }, lib: ["esnext", "dom"], types: [] },
  server: { define: { PLATFORM: "node" }, lib: ["es2022", "dom"], types: ["node"] },
};

const ADDITION = `
// #if PLATFORM === "web"
void "web";
// #elif PLATFORM === "node"
void "node";
// #endif
if (typeof process !== "undefined") process.cwd();
`;

function projectFiles(guarded) {
  const rxjs = path.join(repository, "node_modules/rxjs/src");
  const names = fs.readdirSync(rxjs, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const sources = names
    .sort()
    .map((name, index) => [
      `src/${name}`,
      fs.readFileSync(path.join(rxjs, name), "utf8") + (guarded && index % 5 === 0 ? ADDITION : ""),
    ]);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: "es2022",
    module: "preserve",
  };
  const tsconfigs = Object.entries(PROFILES).map(([name, { lib, types }]) => [
    `tsconfig.${name}.json`,
    JSON.stringify({ extends: "./tsconfig.json", compilerOptions: { lib, types } }),
  ]);
  return {
    ...Object.fromEntries([...sources, ...tsconfigs]),
    "src/planted.ts": 'export const planted: number = "";',
    "package.json": JSON.stringify({ name: "bench", private: true }),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "typefold.config.ts": `export default ${JSON.stringify({ profiles: PROFILES })};`,
  };
}

/** Both sides must find the planted error, which shows that they did the work. */
function run(cwd, ...args) {
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  if (!/planted\.ts.*TS2322/.test(stdout))
    throw new Error(`${args.join(" ")} did not check:\n${stdout}${stderr}`);
}

export default async function measure() {
  const rows = [];
  for (const [version, guarded] of WORKLOADS) {
    const project = scratch(projectFiles(guarded));
    const compiler = path.join(repository, "node_modules", COMPILERS[version]);
    fs.symlinkSync(compiler, path.join(project, "node_modules/typescript"), "junction");
    const { typefold, tsc } = await race(
      {
        typefold: () => run(project, path.join(repository, "dist/src/cli/bin.js"), "check"),
        tsc() {
          for (const profile of Object.keys(PROFILES))
            run(project, path.join(compiler, "bin/tsc"), "-p", `tsconfig.${profile}.json`);
        },
      },
      version.startsWith("7") ? {} : { rounds: 3, warmUps: 0 },
    );
    rows.push({
      work: `check with three profiles, against three runs of tsc ${version}${guarded ? ", with guards" : ""}`,
      ratio: typefold / tsc,
      detail: `${Math.round(typefold)} ms against ${Math.round(tsc)} ms`,
    });
  }
  return rows;
}
