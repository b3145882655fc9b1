// Examines a package, fixes what it can if asked to, and says what remains.
import type { Settings } from "../config/settings.ts";
import { sortDiagnostics, type Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { describeFault, groupFaults } from "./diagnostics.ts";
import { examine, type ExaminedPackage } from "./examine.ts";
import { ignoring } from "./ignore.ts";
import { SourcePlaces } from "./source-places.ts";
import { openPackage, type CheckedPackage } from "./published/checked-package.ts";

export interface PortabilityOutcome {
  diagnostics: Diagnostic[];
  /** The folder that the diagnostics' files are relative to. */
  root: string;
  /** How many entry points and declaration files were judged. */
  entryCount: number;
  fileCount: number;
  /** Declared packages that the declarations use, but that could not be looked into. */
  notInstalled: string[];
  /** The files that `fix` changed, relative to `root`. */
  changed: string[];
}

interface Request {
  fix: boolean;
  assume: readonly string[];
  ignore: readonly string[];
}

/** One cure can uncover the next fault: a dependency's types are looked at only once it is declared. */
const MAX_PASSES = 5;

async function findAccepted(
  subject: CheckedPackage,
  settings: Settings,
  request: Request,
): Promise<ExaminedPackage & { places: SourcePlaces }> {
  const { view, faults, obstacles } = await examine(subject, settings, request.assume);
  const places = new SourcePlaces(view);
  const isIgnored = ignoring(request.ignore);
  const kept = faults.filter(
    ({ rule, about, file }) =>
      request.ignore.length === 0 ||
      !isIgnored(rule, [about, view.nameOf(file), view.nameOf(places.sourceOf(file) ?? file)]),
  );
  return { view, places, obstacles, faults: kept };
}

export async function run(
  subject: CheckedPackage,
  settings: Settings,
  request: Request,
): Promise<PortabilityOutcome> {
  if (request.fix && subject.origin !== "project") {
    const what = subject.origin === "tarball" ? "a tarball" : "a package in node_modules";
    throw new TypefoldError(`--fix does not change ${what}. Run it in the package's own folder.`);
  }
  let found = await findAccepted(subject, settings, request);
  const changed = new Set<string>();
  for (let pass = 0; request.fix && pass < MAX_PASSES; pass++) {
    const { applyCures } = await import("./fixes/apply.ts");
    const { written, inSource } = applyCures(
      found.view,
      found.places,
      settings,
      found.faults.flatMap(({ fixes = [] }) => fixes),
    );
    for (const fault of found.faults) {
      if (fault.fixes?.some((cure) => inSource.has(cure)))
        fault.help = "The source has the cure. Build the package again.";
    }
    if (written.length === 0) break;
    for (const file of written) changed.add(found.view.nameOf(file));
    found = await findAccepted(await openPackage(subject.dir), settings, request);
  }
  const { view, places, faults, obstacles } = found;
  const diagnostics = groupFaults(faults).map((group) => describeFault(view, places, group));
  const unread = view.ownEdges.filter(
    ({ cause, packageName }) => cause === "not-installed" && !view.context.isAssumed(packageName!),
  );
  return {
    diagnostics: sortDiagnostics([...obstacles, ...diagnostics]),
    root: subject.dir,
    entryCount: new Set(view.entries.map(({ subpath }) => subpath)).size,
    fileCount: view.ownFiles.size,
    notInstalled: [...new Set(unread.map(({ packageName }) => packageName!))].sort(),
    changed: [...changed].sort(),
  };
}
