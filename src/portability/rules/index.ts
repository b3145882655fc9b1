// The list of portability rules.
import type { PortabilityRule } from "../rule.ts";
import { ambientLeak } from "./ambient-leak.ts";
import { missingReexport } from "./missing-reexport.ts";
import { mixedExportAssignment } from "./mixed-export-assignment.ts";
import { nonPortableSpecifier } from "./non-portable-specifier.ts";
import { undeclaredDependency } from "./undeclared-dependency.ts";
import { unnameableType } from "./unnameable-type.ts";
import { unpublishedFile } from "./unpublished-file.ts";

export const PORTABILITY_RULES: readonly PortabilityRule[] = [
  undeclaredDependency,
  nonPortableSpecifier,
  unpublishedFile,
  ambientLeak,
  unnameableType,
  missingReexport,
  mixedExportAssignment,
];
