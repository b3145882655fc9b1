import type { Report } from "./report.ts";
import type { ReasonsOf, Walk } from "./walk.ts";

/**
 * `true` if the two types are identical once their object intersections are merged, at every depth,
 * and `false` otherwise, or if a limit stopped the comparison.
 */
export type Equal<A, B> = [A, B] extends [unknown, unknown]
  ? [ReasonsOf<Walk<A, B>>] extends [never]
    ? true
    : false
  : false;

/**
 * The path and kind of the first difference, such as `".id: readonly in expected only"`, or `never`
 * if the types are equal.
 */
export type Diff<Actual, Expected> = Equal<Actual, Expected> extends true ? never : Report<Actual, Expected>;

/**
 * Fails to compile unless given `true`, as in `Expect<Equal<A, B>>`. `Expect<Diff<A, B>>` passes for
 * the same types, and its error says what differs.
 */
export type Expect<T extends (unknown extends T ? never : true)> = T;
