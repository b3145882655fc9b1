// A Vite build of 200 modules that each call one imported helper at build time, against the same build
// with the values written out. Each tool gets the form that it asks for. The ratio is of whole processes.
import assert from "node:assert";
import fs from "node:fs";
import path from "node:path";
import { buildInProcess, modules, store } from "../builds.mjs";
import { race, scratch } from "../measure.mjs";

const helper = {
  "squares.ts": 'export const squares = (n: number): number[] => [n, n * n, "HELPER".split("").length];',
};
const IMPORT = 'import { squares } from "../squares.ts"';
const called = (n) =>
  `import { precompile } from "typefold";\n${IMPORT};\nconst table = precompile(squares(${n}));`;

export const withPrecompile = (count) => ({ ...helper, ...modules(count, called) });

const HEADS = {
  "": (n) => `const table = [${n}, ${n * n}, 6];`,
  typefold: called,
  "unplugin-macros/vite": (n) => `${IMPORT} with { type: "macro" };\nconst table = squares(${n});`,
  "vite-plugin-compile-time": (n) => `${IMPORT};\nconst table = compileTime(() => squares(${n}));`,
  "./bare-precompile.mjs": called,
};
const BODIES = {
  "the call alone": (n) => `\nexport const table${n} = table;\n`,
  "20 more lines": store,
};

async function compare(size, body) {
  const dirs = Object.entries(HEADS).map(([plugin, head]) => [
    plugin,
    scratch({ ...helper, ...modules(200, head, body) }),
  ]);
  const times = await race(
    Object.fromEntries(dirs.map(([plugin, dir]) => [plugin, () => buildInProcess(dir, "vite", plugin)])),
    { rounds: 15 },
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
    work: `${plugin}, modules with ${size}: time against values written out`,
    ratio: times[plugin] / times[""],
    detail: `${times[plugin].toFixed(0)} ms against ${times[""].toFixed(0)} ms`,
  }));
}

export default async function precompile() {
  const rows = [];
  for (const [size, body] of Object.entries(BODIES)) rows.push(...(await compare(size, body)));
  return rows;
}
