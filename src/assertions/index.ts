// The entry point `typefold/test`.
export type { Diff, Equal, Expect } from "./equal.ts";
export { expectTypeOf, type ExpectTypeOf } from "./expect-type-of.ts";
