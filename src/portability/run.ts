// Examines one package, fixes what it can if asked to, and says what remains.
import { sortDiagnostics } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { describeFindings } from "./diagnostics.ts";
import { examine, type ExaminedPackage, type ExamineRequest } from "./examine.ts";
import { ignoring } from "./ignore.ts";
import type { PortabilityOutcome } from "./outcome.ts";
import type { CheckedPackage } from "./published/checked-package.ts";
import { SourcePlaces } from "./source-places.ts";

export interface PackageRequest extends ExamineRequest {
  fix: boolean;
  ignore: readonly string[];
}

export interface ReviewedPackage extends ExaminedPackage {
  places: SourcePlaces;
}

/** Examines it, and leaves out the findings that the user ignores. */
async function review(subject: CheckedPackage, request: PackageRequest): Promise<ReviewedPackage> {
  const examined = await examine(subject, request);
  const { view } = examined;
  const places = new SourcePlaces(view);
  const isIgnored = ignoring(request.ignore);
  const findings = examined.findings.filter(
    ({ rule, about, file }) =>
      request.ignore.length === 0 ||
      !isIgnored(rule, [about, view.nameOf(file), view.nameOf(places.sourceOf(file) ?? file)]),
  );
  return { ...examined, places, findings };
}

export async function checkPackage(
  subject: CheckedPackage,
  request: PackageRequest,
): Promise<PortabilityOutcome> {
  if (request.fix && subject.origin !== "project") {
    const what = subject.origin === "tarball" ? "a tarball" : "a package in node_modules";
    throw new TypefoldError(`--fix does not change ${what}. Run it in the package's own folder.`);
  }
  const { reviewed, written } = request.fix
    ? await (
        await import("./fixes/index.ts")
      ).fixPackage(subject, request.settings, (each) => review(each, request))
    : { reviewed: await review(subject, request), written: [] };
  const { view, places, findings, fileErrors, notes, isCompiled } = reviewed;
  const { isApplication } = view.declarations;
  return {
    diagnostics: [...sortDiagnostics(fileErrors), ...describeFindings(view, places, findings)],
    root: subject.dir,
    isProject: subject.origin === "project",
    kind: isApplication ? "application" : isCompiled ? "compiled" : "analysed",
    packageCount: 1,
    entryCount: new Set(view.entries.map(({ subpath }) => subpath)).size,
    fileCount: view.ownFiles.size,
    notes,
    changed: written.map((file) => view.nameOf(file)).sort(),
  };
}
