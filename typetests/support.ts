// Each helper judges a pair in both orders. A failure shows the `Diff`.
import type { Diff, Equal, expectTypeOf } from "typefold/test";

type Verdicts<A, B> = [Equal<A, B>, Equal<B, A>];

export declare function equal<A, B>(
  this: Verdicts<A, B> extends [true, true] ? void : [Diff<A, B>, Diff<B, A>],
): void;

/** The types must be shown to differ: reaching a limit is not enough. */
export declare function different<A, B>(
  this: expectTypeOf.MustDiffer<A, B> & expectTypeOf.MustDiffer<B, A>,
): void;

/** Checks the text of a `Diff` without trusting `Equal`. */
export declare function reports<Actual, Expected>(
  ...text: [Diff<Actual, Expected>] extends [never] ? never : [Diff<Actual, Expected>]
): void;

export type Split = { a: 1 } & { b: 2 };
export type Merged = { a: 1; b: 2 };
/** Assignable to `Merged` and back, so only the walk can tell them apart. */
export type Frozen = { a: 1; readonly b: 2 };

/** `Leaf`, `Depth` objects down. The compiler's own checks give up on it after three. */
export type Down<Depth extends number, Leaf, Count extends 0[] = []> = Count["length"] extends Depth
  ? Leaf
  : { down: Down<Depth, Leaf, [...Count, 0]> };
