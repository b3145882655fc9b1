// The import rules. They are synchronous and take no compiler, so that the editor runs them too.
import { runRules, type RuleLevels } from "../rules/rule.ts";
import type { Finding } from "../source/diagnostic.ts";
import type { BuildFile } from "./build-file.ts";
import { ImportProject, type ImportRequest } from "./project.ts";
import type { CompilerErrorAdvice, Fix, ReportedImportFinding } from "./rule.ts";
import { IMPORT_RULES } from "./rules/index.ts";
import { namespaceBesideType } from "./rules/namespace-beside-type.ts";
import { unresolvedName } from "./rules/unresolved-name.ts";

export type { ImportBuild, ImportRequest } from "./project.ts";

export interface MergedImportFinding {
  file: string;
  /** One whose rule is a compiler's code only adds help and edits to the compiler's error at that offset. */
  finding: Finding;
  profiles: string[];
  /** Findings that one change fixes have equal edits. Different insertions at one offset do not conflict. */
  fix?: Fix;
  /** The codes of the compiler's errors at this offset that say the same. */
  replaces?: number[];
}

const ADVICE: readonly CompilerErrorAdvice[] = [unresolvedName, namespaceBesideType];

export const importFindingsOf = (
  versions: readonly BuildFile[],
  levels?: RuleLevels,
): ReportedImportFinding[] =>
  [...runRules(IMPORT_RULES, versions, levels), ...ADVICE.flatMap((advise) => advise(versions))].filter(
    (found) => found.in.build.isReported,
  );

function mergeBuilds(file: string, findings: readonly ReportedImportFinding[]): MergedImportFinding[] {
  const merged = new Map<string, MergedImportFinding>();
  for (const { in: version, rule, severity, offset, message, help, fix, replaces } of findings) {
    const finding = { rule, severity, offset, message, help };
    const key = JSON.stringify([finding, fix?.edits, replaces]);
    const entry = merged.get(key) ?? {
      file,
      finding,
      profiles: [],
      ...(fix && { fix }),
      ...(replaces && { replaces }),
    };
    if (!entry.profiles.includes(version.build.profile)) entry.profiles.push(version.build.profile);
    merged.set(key, entry);
  }
  return [...merged.values()];
}

export function checkImports(request: ImportRequest, levels?: RuleLevels): MergedImportFinding[] {
  const project = new ImportProject(request);
  const files = new Set(request.builds.flatMap((build) => [...build.files]));
  return [...files].flatMap((file) => mergeBuilds(file, importFindingsOf(project.versionsOf(file), levels)));
}
