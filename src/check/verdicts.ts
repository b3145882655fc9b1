// Turns what the compiler found in each build into the diagnostics that count.
import { setImmediate } from "node:timers/promises";
import { toDiagnostic, type PlacedDiagnostic } from "../compiler/faults.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { Adviser, withSymbolAdvice } from "./advice.ts";
import type { Build } from "./build.ts";
import type { CompiledBuild } from "./compile.ts";
import { likelyHoldsGuard } from "./guards/mentions.ts";
import { Scripts } from "./guards/scripts.ts";
import { Judge } from "./judge.ts";
import type { ProfileDiagnostic } from "./merge.ts";

/** Uses the wait for a compiler in another process to parse the files that judging will probably need. */
export async function parseAhead(
  builds: readonly CompiledBuild[],
  until: Promise<unknown>,
): Promise<Scripts> {
  const scripts = new Scripts();
  let isOver = builds.length === 1;
  until.finally(() => (isOver = true)).catch(() => {});
  for (const { files, folded } of builds) {
    for (const file of files) {
      const code = folded.get(file)?.code;
      if (code === undefined || !likelyHoldsGuard(code)) continue;
      await setImmediate();
      if (isOver) return scripts;
      scripts.get(file, code);
    }
  }
  return scripts;
}

function diagnosticsOf(build: CompiledBuild, judge: Judge, adviser: Adviser): Diagnostic[] {
  const { sources } = build.folded;
  const advised = (error: PlacedDiagnostic): Diagnostic => {
    const help = adviser.helpFor(build, error);
    return { ...toDiagnostic(error, sources), ...(help && { help }) };
  };
  const unparsed = new Set(build.syntaxErrors.map(({ file }) => file));
  const own = [...build.files].flatMap((file) =>
    unparsed.has(file) ? (build.folded.get(file)?.diagnostics ?? []) : judge.diagnosticsOf(build, file),
  );
  return [
    ...own.map(withSymbolAdvice),
    ...build.syntaxErrors
      .filter(({ file }) => !judge.isMisfolded(build, file))
      .map((error) => toDiagnostic(error, sources)),
    ...build.typeErrors.filter(({ file, offset }) => judge.keeps(build, file, offset)).map(advised),
  ];
}

export function judgeBuilds(
  builds: readonly CompiledBuild[],
  others: readonly Build[],
  scripts: Scripts,
): ProfileDiagnostic[] {
  const judge = new Judge([...builds, ...others], scripts);
  const adviser = new Adviser(builds, judge);
  return builds.flatMap((build) =>
    diagnosticsOf(build, judge, adviser).map((each) => ({ ...each, profiles: [build.settings.profileName] })),
  );
}
