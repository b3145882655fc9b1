// What tsc and attw say about an installed package. Neither uses any code of typefold.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { packTar } from "modern-tar/fs";
import { repository } from "../measure.mjs";

export const TSC = path.join(repository, "node_modules/typescript/bin/tsc");
export const ATTW = path.join(repository, "node_modules/@arethetypeswrong/cli/dist/index.js");

const leavesOf = (target) =>
  typeof target === "string" ? [target] : Object.values(target ?? {}).flatMap(leavesOf);

/** The specifiers that `exports` offers for scripts. A wildcard gives one for each declaration file that it names. */
export function specifiersOf(dir) {
  const { name, exports, typesVersions } = JSON.parse(
    fs.readFileSync(path.join(dir, "package.json"), "utf8"),
  );
  const map =
    Object.keys(exports ?? {})[0]?.startsWith(".") && typeof exports === "object" ? exports : { ".": "a.js" };
  // A file that `typesVersions` names outright is the refusal that old compilers get.
  const refusals = leavesOf(typesVersions);
  const names = fs
    .readdirSync(dir, { recursive: true })
    .filter((file) => !refusals.includes(path.basename(file)));
  const files = names.map((file) => `./${file}`);
  const subpaths = Object.entries(map).flatMap(([subpath, target]) => {
    const scripts = leavesOf(target).filter((leaf) => /\.[cm]?[jt]s$/.test(leaf));
    if (!subpath.includes("*")) return scripts.length > 0 ? subpath : [];
    const [start, end] = scripts[0]?.replace(/\.([cm]?)js$/, ".d.$1ts").split("*") ?? [];
    const matching = files.filter((file) => end && file.startsWith(start) && file.endsWith(end));
    return matching.map((file) => subpath.replace("*", file.slice(start.length, -end.length)));
  });
  return [...new Set(subpaths)].map((subpath) => name + subpath.slice(1));
}

/** Writes a strict consumer that imports `specifiers`, and returns the arguments that check it. */
export function strictConsumer(consumer, specifiers, module, files = ["use.ts"]) {
  const lines = specifiers.map((specifier, index) => `import * as e${index} from "${specifier}";`);
  for (const file of files) fs.writeFileSync(path.join(consumer, file), lines.join("\n"));
  const compilerOptions = {
    strict: true,
    noEmit: true,
    types: [],
    target: "esnext",
    module,
    noUncheckedSideEffectImports: false,
  };
  const tsconfig = `tsconfig.${module}.json`;
  fs.writeFileSync(path.join(consumer, tsconfig), JSON.stringify({ compilerOptions, files }));
  return [TSC, "--project", tsconfig, "--pretty", "false"];
}

/** The codes of tsc's errors: those inside declaration files, and those on the consumer's own imports. */
export function askTsc(consumer, specifiers, module) {
  const args = strictConsumer(consumer, specifiers, module);
  const { stdout } = spawnSync(process.execPath, args, {
    cwd: consumer,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const errors = [...stdout.matchAll(/^(.*?)\(\d+,\d+\): error (TS\d+)/gm)];
  const codes = (isOwn) => [
    ...new Set(errors.filter(([, file]) => (file === "use.ts") === isOwn).map(([, , code]) => code)),
  ];
  return { inDeclarations: codes(false), onImports: codes(true) };
}

/** It packs a copy, because pnpm links equal files to one another, and attw drops a tarball's links. */
export async function pack(dir, tarball) {
  const source = `${tarball}.files`;
  fs.cpSync(dir, source, { recursive: true });
  await pipeline(
    packTar([{ type: "directory", source, target: "package" }]),
    createGzip(),
    fs.createWriteStream(tarball),
  );
  fs.rmSync(source, { recursive: true });
}

/** The kinds of problem that attw finds, leaving out those of `node10` resolution. */
export async function askAttw(consumer, dir) {
  await pack(dir, path.join(consumer, "package.tgz"));
  const report = path.join(consumer, "attw.json");
  // A file, because attw exits before a pipe has taken all of its report.
  const output = fs.openSync(report, "w");
  const args = [ATTW, "package.tgz", "--format", "json", "--no-definitely-typed"];
  spawnSync(process.execPath, args, { cwd: consumer, stdio: ["ignore", output, "inherit"] });
  fs.closeSync(output);
  const { problems = [] } = JSON.parse(fs.readFileSync(report, "utf8")).analysis;
  const current = problems.filter((each) => (each.resolutionKind ?? each.resolutionOption) !== "node10");
  return [...new Set(current.map(({ kind }) => kind))].sort();
}
