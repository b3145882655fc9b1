// A Vite build of 200 modules that each call one imported helper at build time, against the same build
// with the values written out. Each tool gets the form that it asks for. The ratio is of whole processes.
import assert from "node:assert";
import fs from "node:fs";
import path from "node:path";
import { buildInProcess, modules } from "../builds.mjs";
import { race, scratch } from "../measure.mjs";

const helper = {
  "squares.ts": 'export const squares = (n: number): number[] => [n, n * n, "HELPER".split("").length];',
};
const IMPORT = 'import { squares } from "../squares.ts"';

export const withPrecompile = (count) => ({
  ...helper,
  ...modules(
    count,
    (n) => `import { precompile } from "typefold";\n${IMPORT};\nconst table = precompile(squares(${n}));`,
  ),
});

export default async function precompile() {
  const projects = {
    "": modules(200, (n) => `const table = [${n}, ${n * n}, 6];`),
    typefold: withPrecompile(200),
    "unplugin-macros/vite": {
      ...helper,
      ...modules(200, (n) => `${IMPORT} with { type: "macro" };\nconst table = squares(${n});`),
    },
    "vite-plugin-compile-time": {
      ...helper,
      ...modules(200, (n) => `${IMPORT};\nconst table = compileTime(() => squares(${n}));`),
    },
  };
  const dirs = Object.entries(projects).map(([plugin, files]) => [plugin, scratch(files)]);
  const times = await race(
    Object.fromEntries(dirs.map(([plugin, dir]) => [plugin, () => buildInProcess(dir, "vite", plugin)])),
    { rounds: 15 },
  );
  const warm = Object.fromEntries(
    dirs.map(([plugin, dir]) => [plugin, buildInProcess(dir, "vite", plugin, 8).warm]),
  );
  for (const [plugin, dir] of dirs) {
    const assets = path.join(dir, "out/assets");
    const bundle = fs.readFileSync(path.join(assets, fs.readdirSync(assets)[0]), "utf8");
    assert.ok(
      bundle.includes(String(199 * 199)) && !bundle.includes("HELPER"),
      `${plugin} did not inline the values`,
    );
  }
  return dirs.slice(1).map(([plugin]) => ({
    work: `${plugin}: time against values written out`,
    ratio: times[plugin] / times[""],
    goal: plugin === "typefold" ? "at most 1.5x" : undefined,
    detail: `${times[plugin].toFixed(0)} ms against ${times[""].toFixed(0)} ms; warm ${warm[plugin].toFixed(0)} ms against ${warm[""].toFixed(0)} ms`,
  }));
}
