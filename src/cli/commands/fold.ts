// `typefold fold`: prints or writes source files with their directives applied.
import path from "node:path";
import { foldDirectives } from "../../conditionals/directives/fold.ts";
import { loadConfig } from "../../config/load.ts";
import { chosenProfile, resolveSettings } from "../../config/settings.ts";
import { isError } from "../../source/diagnostic.ts";
import { TypefoldError } from "../../source/errors.ts";
import { foldersUpFrom, isInside, realPath, relativePath } from "../../source/paths.ts";
import { encodeText, isFile, readTextFile } from "../../source/text-file.ts";
import { writeTextFile } from "../../source/write-file.ts";
import type { Command, Invocation } from "../command.ts";
import { exitStatus, report } from "../report.ts";

/** Files keep their path from the working folder, or from the nearest folder above it that holds them all. */
function destinations(files: readonly string[], outDir: string): string[] {
  const holdsAll = (folder: string): boolean => files.every((file) => isInside(folder, path.resolve(file)));
  const base = [...foldersUpFrom(process.cwd())].find(holdsAll);
  if (base === undefined)
    throw new TypefoldError("With --out-dir, the files must be on the working folder's drive.");
  const sources = new Set(files.map((file) => realPath(file)));
  return files.map((file) => {
    const destination = path.resolve(outDir, path.relative(base, file));
    if (isFile(destination) && sources.has(realPath(destination))) {
      throw new TypefoldError(
        `This would overwrite ${file} and lose its inactive code. Choose another --out-dir.`,
      );
    }
    return destination;
  });
}

async function run({ positionals, profile, define, config, format, flags }: Invocation): Promise<number> {
  if (positionals.length === 0) throw new TypefoldError("Name the files to fold: typefold fold FILE...");
  const outDir = flags["out-dir"] as string | undefined;
  const root = process.cwd();
  const { symbols } = resolveSettings(loadConfig(root, config), { profile: chosenProfile(profile), define });
  const results = positionals.map((name) => {
    const { text, encoding } = readTextFile(name);
    return { encoding, ...foldDirectives(text, { file: relativePath(root, name), symbols }) };
  });
  const diagnostics = results.flatMap((result) => result.diagnostics);
  const printsCode = outDir === undefined && format !== "json";
  if (!diagnostics.some(isError)) {
    const targets = outDir === undefined ? [] : destinations(positionals, outDir);
    for (const [index, { code, encoding }] of results.entries()) {
      if (outDir !== undefined) writeTextFile(targets[index]!, { text: code, encoding });
      else if (printsCode) process.stdout.write(encodeText({ text: code, encoding: "utf-8" }));
    }
  }
  if (diagnostics.length > 0 || format === "json") {
    report(diagnostics, { format, root, stream: printsCode ? process.stderr : process.stdout });
  }
  return exitStatus(diagnostics);
}

const fold: Command = {
  usage: "fold FILE... [--out-dir D]",
  flags: {
    "out-dir": {
      type: "string",
      value: "D",
      help: "Write the files under this folder, and do not print them",
    },
  },
  maxPositionals: Infinity,
  run,
};

export default fold;
