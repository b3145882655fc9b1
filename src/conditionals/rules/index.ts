// The list of the rules that run when directives are folded.
import type { DirectiveRule } from "../rule.ts";
import { suspiciousCondition } from "./suspicious-condition.ts";

export const DIRECTIVE_RULES: readonly DirectiveRule[] = [suspiciousCondition];
