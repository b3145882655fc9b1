// Usage: npm run bench [-- NAME...]. Each file in suites/ returns rows of { work, ratio, detail }.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const all = fs.readdirSync(path.join(import.meta.dirname, "suites")).map((file) => path.parse(file).name);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = chosen.filter((name) => !all.includes(name));
if (unknown.length > 0) throw new Error(`No suite ${unknown.join(", ")}. The suites: ${all.join(", ")}`);

console.log(`Node ${process.version}, ${os.availableParallelism()} cores, ${os.cpus()[0].model}`);
for (const name of chosen) {
  const { default: run } = await import(`./suites/${name}.mjs`);
  console.log(`\n${name}`);
  for (const { work, ratio, detail } of await run()) {
    console.log(`  ${ratio.toFixed(2).padStart(6)}x  ${work}\n           ${detail}`);
  }
}
