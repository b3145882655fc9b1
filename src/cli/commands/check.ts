// `typefold check`: type-checks every profile, once or on each change.
import fs from "node:fs";
import path from "node:path";
import { planCheck, runCheck, type CheckOutcome, type CheckRequest } from "../../check/run.ts";
import { printable } from "../../source/code-frame.ts";
import { TypefoldError } from "../../source/errors.ts";
import { isFile } from "../../source/text-file.ts";
import type { Command, Format, Invocation } from "../command.ts";
import { ProgressLine } from "../progress.ts";
import { exitStatus, plural, report } from "../report.ts";
import { realPath } from "../../source/paths.ts";
import { withoutAccepted } from "../../check/baseline.ts";
import { checkSummary } from "../check-summary.ts";
import { UPDATE_BASELINE_FLAG } from "../arguments.ts";

type Request = CheckRequest & { dir: string; fix: boolean; updateBaseline: boolean };
type Outcome = CheckOutcome & { fixed?: string[] };

async function checkOnce(request: Request, format: Format): Promise<number> {
  const progress = format === "pretty" ? new ProgressLine(process.stderr) : undefined;
  const run = request.fix ? (await import("../../check/fix.ts")).checkAndFix : runCheck;
  const plan = planCheck({ ...request, onProgress: progress?.update });
  let outcome: Outcome;
  try {
    outcome = await run(plan);
  } finally {
    progress?.clear();
  }
  const { fresh, notes } = withoutAccepted(plan, outcome, request.updateBaseline);
  const fixed = outcome.fixed?.length ? [`Fixed ${plural(outcome.fixed.length, "file")}.`] : [];
  report(fresh, {
    format,
    root: outcome.root,
    notes,
    summary: [...fixed, ...checkSummary(fresh, outcome.profiles)],
  });
  return exitStatus(fresh);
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
  // TypeScript 7 and esbuild are written in Go, and keep most of what they allocate: frequent collections gain little.
  process.env["GOGC"] ??= "400";
  const request = {
    dir,
    profile,
    define,
    config,
    fix: flags["fix"] === true,
    updateBaseline: flags["update-baseline"] === true,
    coverage: flags["coverage"] === true,
    runExternalCode: flags["run-external-code"] === true,
  };
  if (flags["watch"] && request.updateBaseline)
    throw new TypefoldError("With --watch, --update-baseline would accept each new error. Give one of them.");
  return flags["watch"] ? checkForever(request, format) : checkOnce(request, format);
}

const check: Command = {
  usage: "check [DIR] [--fix] [--watch] [--coverage] [--update-baseline]",
  flags: {
    fix: { type: "boolean", help: "Apply the import rules' fixes" },
    "update-baseline": UPDATE_BASELINE_FLAG,
    watch: { type: "boolean", help: "Check again whenever a file changes" },
    coverage: { type: "boolean", help: "List the files and #if branches that no profile reaches" },
    "run-external-code": { type: "boolean", help: "Let TypeScript 7.1 run the tsconfig's contentMappers" },
  },
  ruleFolders: ["check", "imports"],
  maxPositionals: 1,
  run,
};

export default check;
