// Uses the wait for a compiler in another process for work that needs none of its errors, or only some.
// Only speed depends on it.
import type { ImportCheck } from "../imports/index.ts";
import { eachWithPauses } from "../source/pauses.ts";
import { remembered } from "../source/remembered.ts";
import { environmentOf, type Build } from "./build.ts";
import type { BuildProgress } from "./build-progress.ts";
import { ErrorFilter } from "./filter-errors.ts";
import { likelyHoldsGuard } from "./guards/mentions.ts";
import type { GuardCaches } from "./guards/other-errors.ts";
import { Scripts } from "./guards/scripts.ts";
import { newImportCheck, type CompiledProject } from "./import-findings.ts";
import type { CompiledBuild } from "./project-check.ts";

/** Work that can stop between its steps. */
type Work = Generator<void, void>;

function* parseLikelyGuards(builds: readonly CompiledBuild[], scripts: Scripts): Work {
  for (const { files, folded } of builds) {
    for (const file of files) {
      const code = folded.get(file)?.code;
      if (code === undefined || !likelyHoldsGuard(code)) continue;
      yield;
      scripts.get(file, code);
    }
  }
}

/** Filters the errors that are known so far, and drops the result. */
function* rehearseFilter(filter: ErrorFilter, checked: readonly CompiledBuild[]): Work {
  const errorsOf = remembered(({ typeErrors }: CompiledBuild) =>
    remembered((file: string) => typeErrors.filter((error) => error.file === file)),
  );
  for (const build of checked) {
    filter.compareWith({
      // A build that is still being checked will most likely have the same errors.
      errorsIn: (other: Build, file) => errorsOf(checked.find((each) => each === other) ?? build)(file),
      combinedErrorsIn: () => undefined,
    });
    for (const error of build.typeErrors) {
      yield;
      filter.levelOf(build, error);
    }
    for (const file of build.syntaxErrors.length > 0 ? [] : build.files) {
      yield;
      filter.errorsHiddenByAny(build, file);
    }
  }
}

export interface WorkDone extends GuardCaches {
  /** It holds only if every build parses, and no other profile is surveyed. */
  importCheck: ImportCheck;
}

/** Resolves as soon as `finished` does. */
export async function workAhead(
  project: CompiledProject,
  progress: BuildProgress,
  finished: Promise<unknown>,
): Promise<WorkDone> {
  const { builds } = project;
  const importCheck = newImportCheck(project);
  const scripts = new Scripts();
  const filter = new ErrorFilter(builds, scripts);
  let isOver = false;
  const over = finished.catch(() => {}).then(() => (isOver = true));
  function* untilOver(work: Work): Work {
    while (!isOver && !work.next().done) yield;
  }
  const run = (work: Work): Promise<void> => eachWithPauses(untilOver(work), () => {});
  await run(importCheck.runEarlyRules());
  // Guards tell nothing until builds differ.
  if (new Set(builds.map(environmentOf)).size > 1) await run(parseLikelyGuards(builds, scripts));
  // A core falls idle when one build is left, and again while the last one's declarations are checked.
  for (const left of builds.length > 1 ? [1, 0] : []) {
    await Promise.race([progress.untilLeft(left), over]);
    await run(rehearseFilter(filter, [...progress.withTypes]));
  }
  await finished;
  return { scripts, filter, importCheck };
}
