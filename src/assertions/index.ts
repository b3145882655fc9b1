export type { Diff, Equal, Expect } from "./equal.ts";
export { expectTypeOf } from "./expect-type-of.ts";
