// The lists of the rules that `typefold check` runs beside the import rules.
import type { FileRule, ProjectRule } from "../rule.ts";
import { environmentLeak } from "./environment-leak.ts";
import { typeAssertion } from "./type-assertion.ts";
import { uncheckedBranch } from "./unchecked-branch.ts";
import { uncheckedComponent } from "./unchecked-component.ts";
import { uncheckedFile } from "./unchecked-file.ts";
import { unguardedGlobal } from "./unguarded-global.ts";

export const FILE_RULES: readonly FileRule[] = [typeAssertion, unguardedGlobal];

export const PROJECT_RULES: readonly ProjectRule[] = [
  environmentLeak,
  uncheckedBranch,
  uncheckedComponent,
  uncheckedFile,
];
