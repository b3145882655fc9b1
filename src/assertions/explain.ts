// Turns a failed walk into one line: a path, and what is wrong there.
import type { Includes } from "./identity.ts";
import type { Observation } from "./observations.ts";
import type { OneOf } from "./overloads.ts";
import type { PrintStep } from "./print.ts";
import type { ExplicitUndefined, Or } from "./properties.ts";
import type { Below, Ended, Walk } from "./walk.ts";

/** A type that the compiler could not resolve turns every result into `any`, which would pass for anything. */
export type Explanation<A, B> = [unknown] extends [Explain<A, B>] ? Unreadable : Explain<A, B>;

/** Some observations prove a difference without locating it. A second walk then goes past them in search of one. */
type Explain<A, B> =
  Walk<A, B> extends Ended<infer Reasons, infer Levels>
    ? [Reasons] extends [{ kind: "limit" }]
      ? Describe<Reasons, []>
      : [Located<Reasons>] extends [never]
        ? Search<Walk<A, B, "difference">>
        : Describe<Located<Reasons>, Levels>
    : Unreadable;

type Unreadable = "the types could not be compared; does one of them refer to a type that does not resolve?";

type Search<End> =
  End extends Ended<infer Reasons, infer Levels>
    ? [Located<Reasons>] extends [never]
      ? Describe<Or<Deepest<Levels, "unlocated">, Deepest<Levels, "unassignable">>, Levels>
      : Describe<Located<Reasons>, Levels>
    : Unreadable;

type Located<Observations> = OfKind<Observations, "difference" | "choice">;

type OfKind<Observations, Kind> = Observations extends { kind: Kind } ? Observations : never;

type Describe<Observations, Levels> = [Observations] extends [never]
  ? "the types differ, in a place that only typefold check can name"
  : OneOf<Observations> extends infer Found extends Observation
    ? Refine<Path<Found, UpTo<Found, Levels>>, Found>
    : Unreadable;

/** An explicit `undefined` shows only in assignability, so its key is looked for last. */
type Refine<Where extends string, Found extends Observation> =
  OneOf<
    Found["kind"] extends "unassignable" ? ExplicitUndefined<Found["actual"], Found["expected"]> : never
  > extends infer Key extends Observation
    ? [Key] extends [never]
      ? Line<Where, Found["message"]>
      : Line<`${Where}${PrintStep<Key["step"]>}`, Key["message"]>
    : Line<Where, Found["message"]>;

type Deepest<Levels, Kind> = Levels extends [infer Level, ...infer Above]
  ? [OfKind<Level, Kind>] extends [never]
    ? Deepest<Above, Kind>
    : OfKind<Level, Kind>
  : never;

type Line<Where, Message extends string> = Where extends "" ? Message : `${Where & string}: ${Message}`;

/** The levels above the first that has `Found`. A cycle brings it back later, by a longer path. */
type UpTo<Found, Levels> = Levels extends [unknown, ...infer Above]
  ? Includes<Above[number], Found> extends true
    ? UpTo<Found, Above>
    : Above
  : [];

/** Observations hold only their last step, so the path is traced from child to parent through the levels. */
type Path<Found, Levels, Tail extends string = ""> = Levels extends [infer Level, ...infer Above]
  ? Path<OneOf<Parents<Level, Found>>, Above, `${PrintStep<(Found & Observation)["step"]>}${Tail}`>
  : Tail;

type Parents<Level, Child> = Level extends unknown
  ? Includes<Below<Level, "difference">, Child> extends true
    ? Level
    : never
  : never;
