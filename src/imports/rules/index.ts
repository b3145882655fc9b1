// The list of import rules.
import type { ImportRule } from "../rule.ts";
import { barrelCycle } from "./barrel-cycle.ts";
import { mixedExportAssignment } from "./mixed-export-assignment.ts";
import { undeclaredImport } from "./undeclared-import.ts";

export const IMPORT_RULES: readonly ImportRule[] = [undeclaredImport, barrelCycle, mixedExportAssignment];
