// `portability --fix`: decides whether a fix works and does no harm. The shared fixer does the rest.
import path from "node:path";
import type { Settings } from "../../config/settings.ts";
import { isTypeScriptFile } from "../../resolution/extensions.ts";
import type { Drafts } from "../../rules/fix.ts";
import { verifyAndWriteFixes, type FixAttempt } from "../../rules/verify-fixes.ts";
import { relativePath } from "../../source/paths.ts";
import { withDrafts, type CheckedPackage } from "../published/checked-package.ts";
import type { ReportedPackageFinding } from "../rule.ts";
import type { ReviewedPackage } from "../run.ts";
import { newErrors, sourceErrors, type SourceError } from "../source-check.ts";
import { proposeFixes, type PackageEdit, type Proposals } from "./propose.ts";

interface Round extends Proposals {
  reviewed: ReviewedPackage;
  /** The errors that the drafts bring to the sources. */
  broken: SourceError[];
}

const keyOf = ({ rule, identity, about, file, entries, distance }: ReportedPackageFinding): string =>
  [rule, identity, about, distance === undefined ? file : entries![0]!.file].join();

function objectionTo({ before, after, fixes }: FixAttempt<Round, PackageEdit>): string | undefined {
  const { view, findings, fileErrors } = after.reviewed;
  const [broken] = after.broken;
  if (broken) return `It would bring an error to ${view.nameOf(broken.file)}: ${broken.message}`;
  if (fileErrors.length > before.reviewed.fileErrors.length)
    return "It would keep a file from being checked.";
  const remaining = new Set(findings.map(keyOf));
  if (
    fixes.some(
      ({ showsAtOnce, findings: meant }) => showsAtOnce && meant.every((each) => remaining.has(keyOf(each))),
    )
  )
    return "It was tried, and did not help.";
  // A dependency is looked into only once it is declared, so moving one may uncover its problems.
  if (fixes.some(({ changes }) => changes.some(({ file }) => path.basename(file) === "package.json")))
    return undefined;
  const known = new Set(before.reviewed.findings.map(keyOf));
  const harm = findings.find((each) => each.rule !== "missing-reexport" && !known.has(keyOf(each)));
  return harm && `It would bring ${harm.rule} to ${view.nameOf(harm.file)}.`;
}

export async function fixPackage(
  subject: CheckedPackage,
  settings: Settings,
  review: (subject: CheckedPackage) => Promise<ReviewedPackage>,
): Promise<{ reviewed: ReviewedPackage; written: string[] }> {
  let original: SourceError[] | undefined;

  async function check(drafts: Drafts): Promise<Round> {
    const reviewed = await review(withDrafts(subject, drafts));
    const project = [...drafts.keys()].some(isTypeScriptFile) ? reviewed.sourceProject : undefined;
    original ??= project && (await sourceErrors(project, new Map()));
    const broken = project ? newErrors(original!, await sourceErrors(project, drafts)) : [];
    return { reviewed, broken, ...proposeFixes(reviewed, settings) };
  }

  const { outcome, written, refusalOf } = await verifyAndWriteFixes<Round, PackageEdit>({
    check,
    fixesOf: ({ edits }) => edits,
    objection: objectionTo,
    nameOf: (file) => relativePath(subject.dir, file),
  });
  const findings = outcome.reviewed.findings.map((finding) => {
    if (outcome.awaitingBuild.has(finding))
      return { ...finding, help: "The source has the fix. Build the package again." };
    const refusal = outcome.edits
      .filter((edit) => edit.findings.includes(finding))
      .map(refusalOf)
      .find(Boolean);
    return refusal ? { ...finding, help: `${finding.help} That fix was left out. ${refusal}` } : finding;
  });
  return { reviewed: { ...outcome.reviewed, findings }, written };
}
