// The list of rules for build-time code.
import type { PrecompileRule } from "../rule.ts";
import { orderDependentValue } from "./order-dependent-value.ts";
import { skippedSetup } from "./skipped-setup.ts";

export const PRECOMPILE_RULES: readonly PrecompileRule[] = [skippedSetup, orderDependentValue];
