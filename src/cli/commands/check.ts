// `typefold check`: type-checks every profile, once or on each change.
import fs from "node:fs";
import path from "node:path";
import { planCheck, runCheck, type CheckOutcome, type CheckRequest } from "../../check/run.ts";
import { printable } from "../../source/code-frame.ts";
import { TypefoldError } from "../../source/errors.ts";
import { isFile } from "../../source/text-file.ts";
import type { Command, Format, Invocation } from "../command.ts";
import { ProgressLine } from "../progress.ts";
import { countOf, exitStatus, plural, report } from "../report.ts";
import { realPath } from "../../source/paths.ts";

type Request = CheckRequest & { dir: string; fix: boolean };
type Outcome = CheckOutcome & { fixed?: string[] };

function summaryOf({ profiles, diagnostics, fixed }: Outcome): string[] {
  const width = Math.max(...profiles.map(({ name }) => name.length));
  const lines = profiles.map(({ name, files }) => {
    const own = diagnostics.filter((diagnostic) => diagnostic.profiles?.includes(name));
    return `${`${name}:`.padEnd(width + 1)} ${countOf(own)} in ${plural(files, "file")}`;
  });
  return fixed?.length ? [`Fixed ${plural(fixed.length, "file")}.`, ...lines] : lines;
}

async function checkOnce(request: Request, format: Format): Promise<number> {
  const progress = format === "pretty" ? new ProgressLine(process.stderr) : undefined;
  const run = request.fix ? (await import("../../check/fix.ts")).checkAndFix : runCheck;
  let outcome: Outcome;
  try {
    outcome = await run(planCheck({ ...request, onProgress: progress?.update }));
  } finally {
    progress?.clear();
  }
  report(outcome.diagnostics, { format, root: outcome.root, summary: summaryOf(outcome) });
  return exitStatus(outcome.diagnostics);
}

async function checkForever(request: Request, format: Format): Promise<never> {
  const { dir } = request;
  if (!fs.existsSync(dir)) throw new TypefoldError(`There is no folder ${dir}.`);
  const { watch } = await import("../watch.ts");
  return watch(realPath(isFile(dir) ? path.dirname(dir) : dir), async (onInputs) => {
    if (format === "pretty") console.clear();
    if (request.config !== undefined) onInputs([path.resolve(request.config)]);
    try {
      await checkOnce({ ...request, onInputs }, format);
    } catch (error) {
      // The next save may well mend it.
      if (!(error instanceof TypefoldError)) throw error;
      console.error(`typefold: ${printable(error.message)}`);
    }
    console.error("Watching for changes.");
  });
}

function run({
  positionals: [dir = "."],
  profile,
  define,
  config,
  format,
  flags,
}: Invocation): Promise<number> {
  const request = {
    dir,
    profile,
    define,
    config,
    fix: flags["fix"] === true,
    coverage: flags["coverage"] === true,
  };
  return flags["watch"] ? checkForever(request, format) : checkOnce(request, format);
}

const check: Command = {
  usage: "check [DIR] [--fix] [--watch] [--coverage]",
  flags: {
    fix: { type: "boolean", help: "Apply the import rules' fixes" },
    watch: { type: "boolean", help: "Check again whenever a file changes" },
    coverage: { type: "boolean", help: "List the #if branches that no profile activates" },
  },
  ruleFolders: ["check", "imports"],
  maxPositionals: 1,
  run,
};

export default check;
