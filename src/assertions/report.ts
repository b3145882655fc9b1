// Turns a failed walk into one line: a path, and what is wrong there.
import type { Finding } from "./findings.ts";
import type { Includes } from "./identity.ts";
import type { OneOf } from "./overloads.ts";
import type { PrintStep } from "./print.ts";
import type { Or } from "./properties.ts";
import type { Below, Ended, Walk } from "./walk.ts";

/** A type that the compiler could not resolve turns every result into `any`, which would pass for anything. */
export type Report<A, B> = [unknown] extends [Explain<A, B>] ? Unreadable : Explain<A, B>;

/** A doubt proves a difference without locating it, so a second walk goes past doubts in search of one. */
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
      ? Describe<Or<Deepest<Levels, "doubt">, Deepest<Levels, "unassignable">>, Levels>
      : Describe<Located<Reasons>, Levels>
    : Unreadable;

type Located<Findings> = OfKind<Findings, "difference" | "choice">;

type OfKind<Findings, Kind> = Findings extends { kind: Kind } ? Findings : never;

type Describe<Findings, Levels> = [Findings] extends [never]
  ? Unreadable
  : OneOf<Findings> extends infer Found extends Finding
    ? Line<Path<Found, UpTo<Found, Levels>>, Found["message"]>
    : Unreadable;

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

/** Findings hold only their last step, so the path is traced from child to parent through the levels. */
type Path<Found, Levels, Tail extends string = ""> = Levels extends [infer Level, ...infer Above]
  ? Path<OneOf<Parents<Level, Found>>, Above, `${PrintStep<(Found & Finding)["step"]>}${Tail}`>
  : Tail;

type Parents<Level, Child> = Level extends unknown
  ? Includes<Below<Level>, Child> extends true
    ? Level
    : never
  : never;
