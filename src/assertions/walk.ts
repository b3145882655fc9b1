// Walks two types in step, breadth first. README.md in this folder explains it.
import type { Box, Identical, Includes } from "./identity.ts";
import type { Descend, Here, Observation, Unassignable, WalkLimit } from "./observations.ts";
import type { Pruned, SizeLimit } from "./pruning.ts";
import type { Compare } from "./unions.ts";

export interface Ended<Reasons = unknown, Levels = unknown> {
  /** The observations that stopped the walk, or `never` if it met none. */
  reasons: Reasons;
  /** The observations of each level, deepest first. */
  levels: Levels;
}

/** Indexing would do, but to check an index the compiler would unroll the whole walk for unknown types. */
export type ReasonsOf<End> = End["reasons" & keyof End];
type KindsOf<Level> = Level["kind" & keyof Level];

type Problem = "difference" | "unlocated" | "unassignable" | "limit";

/** Walks until it has seen everything, or an observation of a `Fatal` kind. */
export type Walk<A, B, Fatal = Problem, Assumed extends unknown[] = []> = Visit<
  Descend<A, B, Here>,
  [],
  Fatal,
  Assumed
>;

/** The observations one level below these. */
export type Below<Level, Fatal> = Level extends unknown
  ? KindsOf<Level> extends "pair"
    ? Cached<Examine<Level["actual" & keyof Level], Level["expected" & keyof Level], Fatal>>
    : never
  : never;

type Examine<A, B, Fatal> =
  Box<A> extends Box<B>
    ? Compare<A, B>
    : Unassignable<A, B> | ("unassignable" extends Fatal ? never : Compare<A, B>);

/** A tail call bypasses the compiler's cache, and an argument does not. Cycles bring a pair back many times. */
type Cached<Observations> = Observations extends unknown ? Observations : never;

type Visit<Level, Above extends unknown[], Fatal, Assumed extends unknown[]> =
  KindsOf<Level> extends never
    ? Ended<never, Above>
    : // Most walks meet only pairs of data and end within a few levels, and so skip the other checks.
      KindsOf<Level> | Above["length"] | Extract<Level["actual" & keyof Level], Function> extends
          | "pair"
          | 0
          | 1
          | 2
          | 3
      ? Visit<Below<Level, Fatal>, [Level, ...Above], Fatal, Assumed>
      : [Problems<Level, Fatal, Assumed>] extends [never]
        ? Proceed<Pruned<Level, Above["length"], Fatal>, Above, Fatal, Assumed>
        : Ended<Problems<Level, Fatal, Assumed>, [Level, ...Above]>;

type Proceed<Level, Above extends unknown[], Fatal, Assumed extends unknown[]> =
  Standing<Level, Above> extends "go on"
    ? Visit<Below<Level, Fatal>, [Level, ...Above], Fatal, Assumed>
    : Ended<Exclude<Standing<Level, Above>, "nothing new">, Above>;

type Standing<Level, Above extends unknown[]> = Above["length"] extends 0 | 1 | 2
  ? "go on"
  : Includes<Above[number], Level> extends true
    ? "nothing new"
    : Above["length"] extends 72
      ? WalkLimit<"72 levels deep; does a type expand forever?">
      : SizeLimit<Level, "go on">;

type Problems<Level, Fatal, Assumed extends unknown[], Each = Level> = Each extends Observation
  ? Each["kind"] extends Fatal
    ? Each
    : Each["kind"] extends "choice"
      ? Choose<Each, Level, Assumed>
      : never
  : never;

/** Tries each candidate in a walk of its own, during which the choices of this level are taken to hold. */
type Choose<Choice extends Observation, Level, Assumed extends unknown[]> =
  Includes<Assumed[number], Choice> extends true
    ? never
    : Chosen<Choice, Try<Choice["actual"], Choice["expected"], [Level, ...Assumed]>>;

/** One of the two is a single member, and the other is the union of its candidates. */
type Try<A, B, Assumed extends unknown[]> = A extends unknown
  ? B extends unknown
    ? Assumed["length"] extends 5
      ? Outcome<WalkLimit<"unions of look-alike members, nested more than 4 deep">, A, B>
      : Outcome<ReasonsOf<Walk<A, B, Problem, Assumed>>, A, B>
    : never
  : never;

type Outcome<Reasons, A, B> = [Reasons] extends [never]
  ? "equal"
  : [Limits<Reasons>] extends [never]
    ? never
    : Identical<A, B> extends true
      ? "equal"
      : Reasons;

type Chosen<Choice, Outcomes> = "equal" extends Outcomes
  ? never
  : [Outcomes] extends [never]
    ? Choice
    : Outcomes;

/** The reasons, if they are all limits. One real difference settles the matter whatever else was met. */
export type Limits<Reasons> = [Reasons] extends [{ kind: "limit" }] ? Reasons : never;
