// The sources of rxjs, with an `#if`/`#else` block before each top-level export, folded in this process by
// `foldConditionals` and by ifdef-loader's preprocessor. Both must keep and drop the same lines.
import assert from "node:assert";
import fs from "node:fs";
import path from "node:path";
import ifdef from "ifdef-loader/preprocessor.js";
import { foldConditionals } from "../../dist/src/api.js";
import { race, repository } from "../measure.mjs";

const BLOCK = '/// #if DEBUG && PLATFORM === "web"\ndroppedCall();\n/// #else\nkeptCall();\n/// #endif\n';
const define = { DEBUG: false, PLATFORM: "web" };

export default async function folding() {
  const root = path.join(repository, "node_modules/rxjs/src");
  const sources = fs
    .readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => fs.readFileSync(path.join(root, name), "utf8").replace(/^(?=export )/gm, BLOCK))
    .filter((text) => text.includes(BLOCK))
    // As if read from disk.
    .map((text) => Buffer.from(text).toString());
  const tools = {
    typefold: (text) => foldConditionals(text, { filename: "a.ts", define }).code,
    peer: (text) => ifdef.parse(text, define, false, true, "a.ts", true),
  };
  for (const text of sources) {
    const [ours, theirs] = Object.values(tools).map((fold) => fold(text).match(/(?:kept|dropped)Call/g));
    assert.deepStrictEqual(ours, theirs);
  }
  // Searching the result makes V8 join its pieces, as a bundler would.
  const contenders = Object.entries(tools).map(([name, fold]) => [
    name,
    () => sources.map((text) => fold(text).indexOf("keptCall")),
  ]);
  const { typefold, peer } = await race(Object.fromEntries(contenders), { rounds: 201, warmUps: 20 });
  const megabytes = sources.join("").length / 1e6;
  const speed = (time) => `${((megabytes / time) * 1000).toFixed(0)} MB/s`;
  const detail = `${speed(typefold)} against ${speed(peer)}, on ${sources.length} files`;
  return [{ work: "throughput against ifdef-loader", ratio: peer / typefold, detail }];
}
