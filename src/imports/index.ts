// The import rules. They are synchronous and take no compiler, so that the editor runs them too.
import type { Finding } from "../source/diagnostic.ts";
import type { BuildFile } from "./build-file.ts";
import { ImportProject, type ImportRequest } from "./project.ts";
import type { Edit, Fault, Rule } from "./rule.ts";
import { barrelCycle } from "./rules/barrel-cycle.ts";
import { mixedExportAssignment } from "./rules/mixed-export-assignment.ts";
import { namespaceBesideType } from "./rules/namespace-beside-type.ts";
import { undeclaredImport } from "./rules/undeclared-import.ts";
import { unresolvedName } from "./rules/unresolved-name.ts";

export type { ImportBuild, ImportRequest } from "./project.ts";
export type { Edit };

export interface ImportFault {
  file: string;
  /** One whose rule is a compiler's code only adds help and edits to the compiler's error at that offset. */
  finding: Finding;
  profiles: string[];
  /** Faults that one change cures have equal edits. Different insertions at one offset do not conflict. */
  edits?: Edit[];
  /** The codes of the compiler's errors at this offset that say the same. */
  replaces?: number[];
}

const RULES: readonly Rule[] = [
  undeclaredImport,
  barrelCycle,
  unresolvedName,
  namespaceBesideType,
  mixedExportAssignment,
];

export const faultsOf = (versions: readonly BuildFile[]): Fault[] =>
  RULES.flatMap((rule) => rule(versions)).filter((fault) => fault.in.build.isReported);

function mergeBuilds(file: string, faults: readonly Fault[]): ImportFault[] {
  const merged = new Map<string, ImportFault>();
  for (const { in: version, finding, fix, replaces } of faults) {
    const key = JSON.stringify([finding, fix?.edits, replaces]);
    const fault = merged.get(key) ?? {
      file,
      finding,
      profiles: [],
      ...(fix && { edits: fix.edits }),
      ...(replaces && { replaces }),
    };
    if (!fault.profiles.includes(version.build.profile)) fault.profiles.push(version.build.profile);
    merged.set(key, fault);
  }
  return [...merged.values()];
}

export function checkImports(request: ImportRequest): ImportFault[] {
  const project = new ImportProject(request);
  const files = new Set(request.builds.flatMap((build) => [...build.files]));
  return [...files].flatMap((file) => mergeBuilds(file, faultsOf(project.versionsOf(file))));
}
