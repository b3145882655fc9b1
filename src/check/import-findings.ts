// Runs the import rules, and joins what they find to the compiler's diagnostics.
import type { Sources } from "../compiler/sources.ts";
import type { Settings } from "../config/settings.ts";
import { ImportCheck, type ImportBuild, type MergedImportFinding } from "../imports/index.ts";
import type { ProposedFix } from "../rules/fix.ts";
import { isError, placeOf, type Diagnostic } from "../source/diagnostic.ts";
import type { Build } from "./build.ts";
import type { ProjectImports } from "./file-roles.ts";
import { isFromCompiler, type ProfileDiagnostic } from "./merge.ts";
import type { CompiledBuild } from "./project-check.ts";

export interface ImportFix extends ProposedFix {
  removes: ProfileDiagnostic;
  /** One of several possible imports. */
  isChosen: boolean;
}

export interface ProfileDiagnostics {
  /** Each has one profile. */
  found: ProfileDiagnostic[];
  fixes: ImportFix[];
}

const keyOf = (at: Diagnostic, rule: string, profile: string | undefined): string =>
  `${placeOf(at)} ${rule} ${profile}`;

/** The builds that are reported on, and what stands beside them. */
export interface CompiledProject {
  builds: readonly CompiledBuild[];
  imports: ProjectImports;
  /** The profiles that are not reported on. */
  others: readonly Settings[];
}

export const isParsed = ({ syntaxErrors }: CompiledBuild): boolean => syntaxErrors.length === 0;

/** For the builds that parse. `surveyed` are those of the other profiles, where they are known. */
export function newImportCheck(
  { builds, imports, others }: CompiledProject,
  surveyed: readonly Build[] = [],
): ImportCheck {
  const { folded, settings } = builds[0]!;
  // The import rules read and edit scripts only.
  const isScript = (file: string): boolean => folded.sources.isOwn(file);
  const parsed = builds
    .filter(isParsed)
    .map((build) => ({ ...build, files: new Set([...build.files].filter(isScript)) }));
  const unreachedFiles = ({ tsconfig, settings: { profile } }: ImportBuild): string[] =>
    (profile.entry ? (imports.tsconfigs.find(({ path }) => path === tsconfig)?.fileNames ?? []) : []).filter(
      (file) => isScript(file) && ![...builds, ...surveyed].some((build) => build.checks(file)),
    );
  return new ImportCheck(
    { builds: parsed, others, resolvers: imports.resolvers, unreachedFiles },
    settings.config.rules,
  );
}

export function withImportFindings(
  found: readonly ProfileDiagnostic[],
  findings: readonly MergedImportFinding[],
  sources: Sources,
): ProfileDiagnostics {
  const added: ProfileDiagnostic[] = [];
  const fixes: ImportFix[] = [];
  const helps = new Map<string, string | undefined>();
  const replaced = new Set<string>();
  for (const { file, finding, profiles, fix, replaces = [] } of findings) {
    const diagnostic = { ...sources.locate(finding, file), profiles };
    if (fix) {
      const change = { file, text: sources.linesOf(file)!.text, edits: fix.edits };
      fixes.push({ changes: [change], removes: diagnostic, isChosen: fix.isChosen ?? false });
    }
    for (const profile of profiles) {
      if (!isFromCompiler(diagnostic)) added.push({ ...diagnostic, profiles: [profile] });
      helps.set(keyOf(diagnostic, diagnostic.rule, profile), diagnostic.help);
      // A mere warning must not hide the compiler's error.
      if (isError(diagnostic))
        for (const code of replaces) replaced.add(keyOf(diagnostic, `TS${code}`, profile));
    }
  }
  const kept = found.flatMap((diagnostic) => {
    const key = keyOf(diagnostic, diagnostic.rule, diagnostic.profiles[0]);
    const help = diagnostic.help ?? helps.get(key);
    return replaced.has(key) ? [] : { ...diagnostic, ...(help && { help }) };
  });
  return { found: [...kept, ...added], fixes };
}
