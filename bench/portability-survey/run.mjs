// Compares `typefold portability` with tsc on popular packages, and prints the table of docs/portability-survey.md.
// Usage: node bench/portability-survey/run.mjs FOLDER [--attw] [NAME...]
// The packages are installed in FOLDER, where the answers of tsc and attw are kept for the next run.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { repository } from "../measure.mjs";
import { consumerFolder, install } from "./install.mjs";
import { askAttw, askTsc, specifiersOf } from "./oracles.mjs";
import { PACKAGES } from "./packages.mjs";

const { values, positionals } = parseArgs({ options: { attw: { type: "boolean" } }, allowPositionals: true });
const [folder, ...chosen] = positionals;
if (!folder) throw new Error("Name a folder to install the packages in.");
const home = path.resolve(folder);
if (!fs.existsSync(path.join(home, "node_modules/typescript"))) install(home);

/** attw takes minutes on these. */
const TOO_LARGE_FOR_ATTW = ["@mui/material", "date-fns"];

async function kept(file, compute) {
  if (!fs.existsSync(file)) fs.writeFileSync(file, JSON.stringify(await compute()));
  return JSON.parse(fs.readFileSync(file, "utf8"));
}

function askTypefold(consumer, name) {
  const args = [
    path.join(repository, "dist/src/cli/bin.js"),
    "portability",
    `node_modules/${name}`,
    "--format",
    "json",
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: consumer, encoding: "utf8" });
  if (status !== 0 && status !== 1) throw new Error(`typefold failed on ${name}: ${stderr}`);
  fs.writeFileSync(path.join(consumer, "typefold.json"), stdout);
  return JSON.parse(stdout).diagnostics;
}

function counted(diagnostics) {
  const rules = diagnostics.map(({ rule }) => rule);
  return [...new Set(rules)]
    .map((rule) => `${rules.filter((each) => each === rule).length} ${rule}`)
    .join(", ");
}

async function survey({ name, version }) {
  const consumer = consumerFolder(home, name);
  const dir = fs.realpathSync(path.join(consumer, "node_modules", name));
  const { bundler, node } = await kept(path.join(consumer, "tsc-answer.json"), () => ({
    bundler: askTsc(consumer, specifiersOf(dir), "preserve"),
    node: askTsc(consumer, specifiersOf(dir), "nodenext"),
  }));
  const diagnostics = askTypefold(consumer, name);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const warnings = diagnostics.filter(({ severity }) => severity !== "error");
  // One entry point can load the globals that another lacks, so tsc also gets the one that an error names, alone.
  const alone = errors.flatMap(({ message }) => /^Imported as "(.*?)"/m.exec(message)?.[1] ?? []).slice(0, 1);
  const failures =
    bundler.inDeclarations.length > 0 || !alone[0]
      ? bundler.inDeclarations
      : askTsc(consumer, alone, "preserve").inDeclarations;
  const others = [...new Set([...bundler.onImports, ...node.inDeclarations, ...node.onImports])].filter(
    (code) => !failures.includes(code),
  );
  const isWarnedOf = diagnostics.some(
    ({ rule, severity }) => severity === "error" || rule === "module-format" || rule === "untyped-entry",
  );
  const usesAttw = values.attw && !TOO_LARGE_FOR_ATTW.includes(name);
  const attw = usesAttw
    ? await kept(path.join(consumer, "attw-answer.json"), () => askAttw(consumer, dir))
    : undefined;
  const cells = [
    `${name} ${version}`,
    failures.join(" "),
    others.join(" "),
    counted(errors),
    counted(warnings),
  ];
  console.log(`| ${[...cells, ...(values.attw ? [attw?.join(", ") ?? "not run"] : [])].join(" | ")} |`);
  return {
    name,
    warningCount: warnings.length,
    fails: failures.length > 0,
    isFalseError: errors.length > 0 && failures.length === 0,
    isMissed: (failures.length > 0 && errors.length === 0) || (others.length > 0 && !isWarnedOf),
  };
}

const columns = [
  "Package",
  "tsc, in declarations",
  "tsc, on imports or under `nodenext`",
  "Errors",
  "Warnings",
  ...(values.attw ? ["attw"] : []),
];
console.log(`| ${columns.join(" | ")} |\n|${"---|".repeat(columns.length)}`);
const rows = [];
for (const each of PACKAGES)
  if (chosen.length === 0 || chosen.includes(each.name)) rows.push(await survey(each));
const namesWhere = (field) =>
  rows
    .filter((row) => row[field])
    .map(({ name }) => name)
    .join(", ") || "none";
const counts = rows.map(({ warningCount }) => warningCount).sort((a, b) => a - b);
console.log(
  `\n${rows.length} packages, of which ${rows.filter(({ fails }) => fails).length} fail a strict consumer.`,
);
console.log(`False errors: ${namesWhere("isFalseError")}. Missed: ${namesWhere("isMissed")}.`);
console.log(
  `Warnings: ${counts.reduce((sum, count) => sum + count, 0)} in all, median ${counts[counts.length >> 1]}.`,
);
process.exitCode = rows.some(({ isFalseError, isMissed }) => isFalseError || isMissed) ? 1 : 0;
