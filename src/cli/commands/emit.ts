// `typefold emit`: writes one profile's declaration files.
import path from "node:path";
import { locateProject } from "../../compiler/tsconfigs.ts";
import { writeDeclarations } from "../../compiler/write-declarations.ts";
import { loadConfig } from "../../config/load.ts";
import { chosenProfile, resolveSettings } from "../../config/settings.ts";
import { TypefoldError } from "../../source/errors.ts";
import type { Command, Invocation } from "../command.ts";
import { countOf, exitStatus, plural, report } from "../report.ts";

async function run({ positionals, profile, define, config, format, flags }: Invocation): Promise<number> {
  const [dir = "."] = positionals;
  const outDir = flags["out-dir"] as string | undefined;
  if (!outDir) throw new TypefoldError("Name the folder to write to: typefold emit --out-dir D");
  const loaded = loadConfig(locateProject(dir).root, config);
  const settings = resolveSettings(loaded, { profile: chosenProfile(profile), define });
  const { root, diagnostics, files } = await writeDeclarations({
    dir,
    settings,
    outDir: path.resolve(outDir),
  });
  const status = exitStatus(diagnostics);
  const outcome =
    status === 0
      ? `Wrote ${plural(files.length, "declaration file")} to ${outDir}`
      : `${countOf(diagnostics)}. Nothing was written.`;
  report(diagnostics, { format, root, summary: [outcome] });
  return status;
}

const emit: Command = {
  usage: "emit [DIR] --out-dir D",
  flags: { "out-dir": { type: "string", value: "D", help: "Write the declaration files under this folder" } },
  maxPositionals: 1,
  run,
};

export default emit;
