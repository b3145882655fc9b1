// Turns the fixes that findings ask for into edits of the author's files. What is ambiguous is left out.
import path from "node:path";
import type { Settings } from "../../config/settings.ts";
import { isDeclarationFile } from "../../resolution/extensions.ts";
import type { FileChange, ProposedFix } from "../../rules/fix.ts";
import { describeFindings } from "../diagnostics.ts";
import type { PackageFix, ReportedPackageFinding } from "../rule.ts";
import type { ReviewedPackage } from "../run.ts";
import { referenceEdit } from "./add-reference.ts";
import { withDependencyMoved } from "./move-dependency.ts";
import { exportedName, exportEdit, linesFor, type ExportLine } from "./re-export.ts";
import { EditableSources } from "./sources.ts";

export interface PackageEdit extends ProposedFix {
  findings: ReportedPackageFinding[];
  /** False if it changes the source of declarations that are already built. */
  showsAtOnce: boolean;
}

export interface Proposals {
  edits: PackageEdit[];
  /** The findings whose fix is in the sources, and that only a new build can remove. */
  awaitingBuild: Set<ReportedPackageFinding>;
}

type Wanted<Kind> = { finding: ReportedPackageFinding; fix: Extract<PackageFix, { kind: Kind }> };
type Planned = { finding: ReportedPackageFinding; lines: ExportLine[] };

/** Two types of one name cannot both be exported, and which one deserves the name is the author's choice. */
function withoutRivals(plans: readonly Planned[]): Planned[] {
  const claims = new Map<string, Set<string>>();
  const claimOf = (line: ExportLine): string => `${exportedName(line)} ${line.file}`;
  for (const line of plans.flatMap(({ lines }) => lines))
    claims.set(
      claimOf(line),
      (claims.get(claimOf(line)) ?? new Set<string>()).add(`${line.clause} ${line.specifier}`),
    );
  return plans.filter(({ lines }) => lines.every((line) => claims.get(claimOf(line))!.size === 1));
}

/** The re-exports from one module share a statement. A line that two entry points need waits for the next round. */
function byStatement(plans: readonly Planned[]): Planned[][] {
  const groups = new Map<string, Planned[]>();
  const owners = new Map<string, string>();
  for (const plan of plans) {
    const last = plan.lines.at(-1)!;
    const key = `${last.file} ${last.specifier}`;
    const lines = plan.lines.map((line) => JSON.stringify(line));
    if (lines.some((line) => (owners.get(line) ?? key) !== key)) continue;
    for (const line of lines) owners.set(line, key);
    if (!groups.get(key)?.push(plan)) groups.set(key, [plan]);
  }
  return [...groups.values()];
}

export function proposeFixes({ view, places, findings }: ReviewedPackage, settings: Settings): Proposals {
  const { subject } = view.context;
  const sources = new EditableSources(view, places, settings);
  const proposals: Proposals = { edits: [], awaitingBuild: new Set() };
  const wanted = <Kind extends PackageFix["kind"]>(kind: Kind): Wanted<Kind>[] =>
    findings.flatMap((finding) =>
      (finding.fixes ?? [])
        .filter((fix) => fix.kind === kind)
        .map((fix) => ({ finding, fix }) as Wanted<Kind>),
    );
  const isLive = (file: string): boolean => isDeclarationFile(file) || view.isEmittedSource(file);
  const change = (file: string, edit: FileChange["edits"][number]): FileChange => ({
    file,
    text: subject.files.read(file),
    edits: [edit],
  });
  const propose = (meant: ReportedPackageFinding[], changes: FileChange[], showsAtOnce: boolean): void => {
    const removes = describeFindings(view, places, meant)[0]!;
    proposals.edits.push({ changes, removes, findings: meant, showsAtOnce });
  };

  // Each move replaces the whole of package.json, so that two never apply to one draft.
  const moves = (fixes: readonly PackageFix[]): FileChange[] => {
    const names = new Set(fixes.flatMap((fix) => (fix.kind === "move-dependency" ? fix.name : [])));
    const text = subject.manifestText;
    const edit = { start: 0, end: text.length, text: [...names].reduce(withDependencyMoved, text) };
    return names.size > 0 ? [{ file: path.join(subject.dir, "package.json"), text, edits: [edit] }] : [];
  };
  const plainMoves = wanted("move-dependency").filter(({ finding }) => finding.fixes!.length === 1);
  if (plainMoves.length > 0)
    propose(
      plainMoves.map(({ finding }) => finding),
      moves(plainMoves.map(({ fix }) => fix)),
      true,
    );

  // One reference serves all that an entry point loads.
  const referenced = new Set<string>();
  for (const { finding, fix } of wanted("add-reference")) {
    const file = sources.sourceOf(fix.file) ?? sources.sourceOf(fix.entry);
    if (file === undefined) continue;
    const edit = referenceEdit(subject.files.read(file), sources.graph.module(file), fix.types);
    const keys = [fix.entry, file].map((each) => `${each} ${fix.types}`);
    if (keys.some((key) => referenced.has(key))) continue;
    for (const key of keys) referenced.add(key);
    const changes = [...(edit ? [change(file, edit)] : []), ...moves(finding.fixes!)];
    if (changes.length > 0) propose([finding], changes, isLive(file));
    else if (!isLive(file)) proposals.awaitingBuild.add(finding);
  }

  const plans = wanted("re-export").flatMap(({ finding, fix }): Planned | [] => {
    const lines = linesFor(sources, fix);
    if (lines?.length === 0 && !view.declarations.emitted.has(fix.entry))
      proposals.awaitingBuild.add(finding);
    return lines?.length ? { finding, lines } : [];
  });
  for (const group of byStatement(withoutRivals(plans))) {
    const lines = group.flatMap((plan) => plan.lines);
    const files = [...new Set(lines.map(({ file }) => file))];
    const changes = files.map((file) =>
      change(
        file,
        exportEdit(
          subject.files.read(file),
          sources.graph.module(file),
          lines.filter((line) => line.file === file),
        ),
      ),
    );
    propose(
      group.map(({ finding }) => finding),
      changes,
      files.every(isLive),
    );
  }
  return proposals;
}
