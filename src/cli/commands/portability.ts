// `typefold portability`: checks a package's declarations, or those of a whole workspace.
import { runPortability } from "../../portability/index.ts";
import type { PortabilityOutcome } from "../../portability/outcome.ts";
import { applyBaseline } from "../../rules/baseline.ts";
import { UPDATE_BASELINE_FLAG } from "../arguments.ts";
import type { Command, Invocation } from "../command.ts";
import { ProgressLine } from "../progress.ts";
import { countOf, exitStatus, plural, report } from "../report.ts";

function extentOf({ kind, packageCount, entryCount, fileCount }: PortabilityOutcome): string {
  if (kind === "application")
    return `An application with no entry point, ${plural(fileCount, "source file")} emitted`;
  const files = `${plural(fileCount, "declaration file")} behind ${plural(entryCount, "entry point")}`;
  if (kind === "workspace") return `${plural(packageCount, "package")}, ${files}`;
  return kind === "analysed" ? `${files}, read but not compiled` : files;
}

async function run({
  positionals: [dir],
  profile,
  define,
  config,
  format,
  flags,
}: Invocation): Promise<number> {
  const progress = new ProgressLine(process.stderr);
  const options = { dir, profile, define, config, fix: flags["fix"] === true, deep: flags["deep"] === true };
  const outcome = await runPortability(options, undefined, progress.update).finally(() => progress.clear());
  const { root, changed, isProject } = outcome;
  const { fresh, notes: ofBaseline } = applyBaseline(outcome.diagnostics, {
    dir: isProject ? root : process.cwd(),
    root,
    section: "portability",
    update: flags["update-baseline"] === true,
  });
  const notes = [
    ...(changed.length > 0 ? [`Changed ${changed.join(", ")}.`] : []),
    ...outcome.notes,
    ...ofBaseline,
  ];
  report(fresh, { format, root, notes, summary: [`${extentOf(outcome)}: ${countOf(fresh)}`] });
  return exitStatus(fresh, flags["strict"] === true);
}

const portability: Command = {
  usage: "portability [DIR or TARBALL] [--fix] [--deep] [--strict]",
  flags: {
    fix: { type: "boolean", help: "Add missing re-exports and references, and move dev dependencies" },
    deep: { type: "boolean", help: "Follow each export for five steps in place of two" },
    strict: { type: "boolean", help: "Exit with 1 on warnings too" },
    "update-baseline": UPDATE_BASELINE_FLAG,
  },
  ruleFolders: ["portability"],
  maxPositionals: 1,
  run,
};

export default portability;
