// Declares `Equal`, `Diff` and `Expect`.
import type { Explanation } from "./explain.ts";
import type { Identical, IsKnownToBe } from "./identity.ts";
import type { ReasonsOf, Walk } from "./walk.ts";

/**
 * `true` if the two types are identical once their object intersections are merged, at every depth,
 * and `false` otherwise, or if a limit stopped the comparison.
 */
export type Equal<A, B> = [A, B] extends [unknown, unknown] ? Settled<A, B, Walked<A, B>> : false;

/** An error type anywhere turns the reasons into `any`. The identity check can still answer then. */
type Walked<A, B, Reasons = ReasonsOf<Walk<A, B>>> = [Reasons] extends [never]
  ? true
  : [unknown] extends [Reasons]
    ? Identical<A, B>
    : false;

/** Inside a generic function the walk may wait for a type parameter. Identical types need not wait. */
type Settled<A, B, Result> =
  IsKnownToBe<Result, true, A, B> extends true
    ? true
    : IsKnownToBe<Result, false, A, B> extends true
      ? false
      : Identical<A, B> extends true
        ? true
        : Result;

/**
 * The path and kind of the first difference, such as `".id: readonly in expected only"`, or `never`
 * if the types are equal.
 */
export type Diff<Actual, Expected> =
  Equal<Actual, Expected> extends true ? never : Explanation<Actual, Expected>;

/**
 * Fails to compile unless given `true`, as in `Expect<Equal<A, B>>`. `Expect<Diff<A, B>>` passes for
 * the same types, and its error says what differs.
 */
export type Expect<T extends (unknown extends T ? never : true)> = T;
