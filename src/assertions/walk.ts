// The breadth-first walk. README.md in this folder explains it.
import type { Descend, Finding, Here, Limit } from "./findings.ts";
import type { Includes } from "./identity.ts";
import type { IsTooMany } from "./overloads.ts";
import type { Compare } from "./unions.ts";

export interface Ended<Reasons = unknown, Levels = unknown> {
  /** The findings that stopped the walk, or `never` if it met none. */
  reasons: Reasons;
  /** The findings of each level, deepest first. */
  levels: Levels;
}

/** Indexing would do, but to check an index the compiler would unroll the whole walk for unknown types. */
export type ReasonsOf<End> = End["reasons" & keyof End];
type KindsOf<Level> = Level["kind" & keyof Level];

type Problem = "difference" | "doubt" | "unassignable" | "limit";

/** Walks until it has seen everything, or a finding of a `Fatal` kind. */
export type Walk<A, B, Fatal = Problem, Assumed extends unknown[] = []> = Visit<
  Descend<A, B, Here>,
  [],
  Fatal,
  Assumed
>;

/** The findings one level below these. */
export type Below<Level> = Level extends unknown
  ? KindsOf<Level> extends "pair"
    ? Cached<Compare<Level["actual" & keyof Level], Level["expected" & keyof Level]>>
    : never
  : never;

/** A tail call bypasses the compiler's cache, and an argument does not. Cycles bring a pair back many times. */
type Cached<Findings> = Findings extends unknown ? Findings : never;

type Visit<Level, Above extends unknown[], Fatal, Assumed extends unknown[]> =
  KindsOf<Level> extends never
    ? Ended<never, Above>
    : // Most walks meet only pairs and end within a few levels, and so skip the other checks.
      KindsOf<Level> | Above["length"] extends "pair" | 0 | 1 | 2 | 3
      ? Visit<Below<Level>, [Level, ...Above], Fatal, Assumed>
      : [Obstacles<Level, Fatal, Assumed>] extends [never]
        ? Standing<Level, Above> extends "go on"
          ? Visit<Below<Level>, [Level, ...Above], Fatal, Assumed>
          : Ended<Exclude<Standing<Level, Above>, "nothing new">, Above>
        : Ended<Obstacles<Level, Fatal, Assumed>, [Level, ...Above]>;

type Standing<Level, Above extends unknown[]> = Above["length"] extends 0 | 1 | 2 | 3
  ? "go on"
  : Includes<Above[number], Level> extends true
    ? "nothing new"
    : Above["length"] extends 72
      ? Limit<"72 levels deep; does a type expand forever?">
      : IsTooMany<Countable<Level>> extends true
        ? Limit<"more than 512 pairs of types on one level; does a type expand forever?">
        : "go on";

/** The step comes first because it tells most pairs apart at once. */
type Countable<Level> = Level extends Finding ? (step: Level["step"]) => Level["actual"] : never;

type Obstacles<Level, Fatal, Assumed extends unknown[], Each = Level> = Each extends Finding
  ? Each["kind"] extends Fatal
    ? Each
    : Each["kind"] extends "choice"
      ? Choose<Each, Level, Assumed>
      : never
  : never;

/** Tries each candidate in a walk of its own, during which the choices of this level are taken to hold. */
type Choose<Choice extends Finding, Level, Assumed extends unknown[]> =
  Includes<Assumed[number], Choice> extends true
    ? never
    : Assumed["length"] extends 4
      ? Limit<"unions of look-alike members, nested more than 4 deep">
      : Chosen<Choice, Try<Choice["actual"], Choice["expected"], [Level, ...Assumed]>>;

/** One of the two is a single member, and the other is the union of its candidates. */
type Try<A, B, Assumed extends unknown[]> = A extends unknown
  ? B extends unknown
    ? Outcome<ReasonsOf<Walk<A, B, Problem, Assumed>>>
    : never
  : never;

type Outcome<Reasons> = [Reasons] extends [never] ? "equal" : Limits<Reasons>;

type Chosen<Choice, Outcomes> = "equal" extends Outcomes
  ? never
  : [Outcomes] extends [never]
    ? Choice
    : Outcomes;

/** The reasons, if they are all limits. One real difference settles the matter whatever else was met. */
export type Limits<Reasons> = [Reasons] extends [{ kind: "limit" }] ? Reasons : never;
