// The type assertions that are false when the checker's own types are compared. `../assertions/` decides them.
import type { FileRule } from "../rule.ts";

export const typeAssertion: FileRule = {
  name: "type-assertion",
  level: "error",
  summary: "An assertion of typefold/test is false when its types are compared exactly",
  find: ({ build, file, keeps }) => (build.assertions?.get(file) ?? []).filter(({ offset }) => keeps(offset)),
};
