// Reports the exports whose declarations the compiler cannot write, with the dependency that is at fault.
import type { CompiledRule } from "../rule.ts";

export const unnameableType: CompiledRule = {
  name: "unnameable-type",
  level: "error",
  summary: "The compiler cannot write the declaration of an export",
  find: ({ unnameable }) => unnameable.map(({ finding }) => finding),
};
