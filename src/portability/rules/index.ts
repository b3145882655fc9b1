// The lists of portability rules.
import type { AnalysisRule, CompiledRule } from "../rule.ts";
import { ambientLeak } from "./ambient-leak.ts";
import { brokenDeclaration } from "./broken-declaration.ts";
import { missingReexport } from "./missing-reexport.ts";
import { mixedExportAssignment } from "./mixed-export-assignment.ts";
import { moduleFormat } from "./module-format.ts";
import { nonPortableSpecifier } from "./non-portable-specifier.ts";
import { undeclaredDependency } from "./undeclared-dependency.ts";
import { unnameableType } from "./unnameable-type.ts";
import { unpublishedFile } from "./unpublished-file.ts";
import { untypedEntry } from "./untyped-entry.ts";

/** These read files, imports and manifests. A compiler error at one of their findings is not reported again. */
export const ANALYSIS_RULES: readonly AnalysisRule[] = [
  undeclaredDependency,
  nonPortableSpecifier,
  unpublishedFile,
  untypedEntry,
  ambientLeak,
  mixedExportAssignment,
];

/** These report what the compiler said. */
export const COMPILED_RULES: readonly CompiledRule[] = [
  unnameableType,
  brokenDeclaration,
  moduleFormat,
  missingReexport,
];
