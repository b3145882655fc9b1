import { runPortability } from "../../portability/index.ts";
import { printable } from "../../source/code-frame.ts";
import type { Command, Invocation } from "../command.ts";
import { countOf, exitStatus, plural, report } from "../report.ts";

async function run({
  positionals: [dir],
  profile,
  define,
  config,
  format,
  flags,
}: Invocation): Promise<number> {
  const outcome = await runPortability({ dir, profile, define, config, fix: flags["fix"] === true });
  const { diagnostics, root, entryCount, fileCount, notInstalled, changed } = outcome;
  const notes = [
    ...(changed.length > 0 ? [`Changed ${changed.join(", ")}.`] : []),
    ...(notInstalled.length > 0 ? [`Not installed, so not looked into: ${notInstalled.join(", ")}.`] : []),
  ];
  const extent = `${plural(fileCount, "declaration file")} behind ${plural(entryCount, "entry point")}`;
  report(diagnostics, { format, root, summary: [...notes, `${extent}: ${countOf(diagnostics)}`] });
  if (format !== "pretty") for (const note of notes) console.error(printable(note));
  return exitStatus(diagnostics, flags["strict"] === true);
}

const portability: Command = {
  usage: "portability [DIR or TARBALL] [--fix] [--strict]",
  flags: {
    fix: { type: "boolean", help: "Add missing re-exports and references, and move dev dependencies" },
    strict: { type: "boolean", help: "Exit with 1 on warnings too" },
  },
  ruleFolders: ["portability"],
  maxPositionals: 1,
  run,
};

export default portability;
