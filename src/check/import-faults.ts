// Runs the import rules, and joins what they find to the compiler's diagnostics.
import type { Sources } from "../compiler/sources.ts";
import { applyRuleLevels } from "../config/rules.ts";
import type { Settings } from "../config/settings.ts";
import { checkImports, type Edit, type ImportRequest } from "../imports/index.ts";
import { isError, placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { isFromCompiler, type ProfileDiagnostic } from "./merge.ts";

/** Edits that cure one diagnostic. */
export interface Fix {
  file: string;
  /** The text that the edits apply to. */
  text: string;
  edits: Edit[];
  cures: ProfileDiagnostic;
}

export interface Findings {
  /** Each has one profile. */
  found: ProfileDiagnostic[];
  fixes: Fix[];
}

const keyOf = (at: Diagnostic, rule: string, profile: string | undefined): string =>
  `${placeOf(at)} ${rule} ${profile}`;

export function withImportFaults(
  found: readonly ProfileDiagnostic[],
  request: ImportRequest,
  sources: Sources,
  { config }: Settings,
): Findings {
  const added: ProfileDiagnostic[] = [];
  const fixes: Fix[] = [];
  const helps = new Map<string, string | undefined>();
  const replaced = new Set<string>();
  for (const { file, finding, profiles, edits, replaces = [] } of checkImports(request)) {
    const [leveled] = applyRuleLevels([sources.locate(finding, file)], config.rules ?? {});
    if (!leveled) continue;
    const diagnostic = { ...leveled, profiles };
    if (edits) fixes.push({ file, text: sources.linesOf(file)!.text, edits, cures: diagnostic });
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
