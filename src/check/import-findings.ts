// Runs the import rules, and joins what they find to the compiler's diagnostics.
import type { Sources } from "../compiler/sources.ts";
import type { Settings } from "../config/settings.ts";
import { checkImports, type ImportRequest } from "../imports/index.ts";
import type { ProposedFix } from "../rules/fix.ts";
import { isError, placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { isFromCompiler, type ProfileDiagnostic } from "./merge.ts";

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

export function withImportFindings(
  found: readonly ProfileDiagnostic[],
  request: ImportRequest,
  sources: Sources,
  { config }: Settings,
): ProfileDiagnostics {
  const added: ProfileDiagnostic[] = [];
  const fixes: ImportFix[] = [];
  const helps = new Map<string, string | undefined>();
  const replaced = new Set<string>();
  for (const { file, finding, profiles, fix, replaces = [] } of checkImports(request, config.rules)) {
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
