// Bounds the walk. A pair that the compiler calls identical gets only a short look for what that check misses.
import type { Identical, ShareDeclaration } from "./identity.ts";
import type { Observation, WalkLimit } from "./observations.ts";
import type { Fillers4, Fillers32, Fillers64, Fillers512, HasMoreThan } from "./overloads.ts";
import type { AreIdenticalFunctions, AsPlainFunction } from "./signatures.ts";

type FirstLevels = 1 | 2 | 3 | 4 | 5 | 6 | 7;

/** The step comes first because it tells most pairs apart at once. */
type Countable<Level> = Level extends Observation ? (step: Level["step"]) => [Level["actual"]] : never;

/**
 * The pairs of a level that the walk goes on with. Methods are what makes a type expand, and generic or
 * overloaded ones cost the most, so identical ones are the first to go.
 */
export type Pruned<Level, Depth extends number, Fatal> = Depth extends 0
  ? Level
  : Depth extends FirstLevels
    ? HasMoreThan<Countable<Level>, Fillers4> extends false
      ? Level
      : PrunedIfWide<Level, "complex functions", Fatal>
    : PrunedIfWide<Level, Depth extends 72 ? "all" : "functions", Fatal>;

type PrunedIfWide<Level, Otherwise, Fatal> =
  HasMoreThan<Countable<Level>, Fillers32> extends false
    ? Without<Level, Otherwise>
    : // A walk that only looks for the place of a known difference can leave out whatever it likes.
      Without<"unassignable" extends Fatal ? Level : Exclude<Level, OfFunctions>, "all">;

interface OfFunctions {
  kind: "pair";
  actual: Function;
}

/** The level without the identical pairs of one sort. */
type Without<Level, Sort> = Level extends Observation
  ? Level["kind"] extends "pair"
    ? IsSpared<Level["actual"], Level["expected"], Sort> extends true
      ? never
      : Level
    : Level
  : never;

type IsSpared<A, B, Sort> = Sort extends "all"
  ? Identical<A, B>
  : [A] extends [Function]
    ? Sort extends "functions"
      ? AreIdenticalFunctions<A, B>
      : AsPlainFunction<A> extends false
        ? AreIdenticalFunctions<A, B>
        : false
    : false;

/** The limit that a level's size passes, or `Otherwise`. */
export type SizeLimit<Level, Otherwise> =
  HasMoreThan<Countable<Level>, Fillers64> extends false
    ? Otherwise
    : AreExpanding<SharedMethods<Level>> extends true
      ? WalkLimit<"the same methods come back with ever more type arguments">
      : HasMoreThan<Countable<Level>, Fillers512> extends true
        ? WalkLimit<"more than 512 pairs of types on one level; does a type expand forever?">
        : Otherwise;

type SharedMethods<Level> = Level extends Observation & OfFunctions
  ? ShareDeclaration<Level["actual"], Level["expected"]> extends true
    ? Level
    : never
  : never;

/** Many methods under few names are the sign of a builder, whose methods return wider forms of it. */
type AreExpanding<Methods> = [
  HasMoreThan<Countable<Methods>, Fillers64>,
  HasMoreThan<Names<Methods>, Fillers32>,
] extends [true, false]
  ? true
  : false;

type Names<Level> = Level extends Observation ? (step: Level["step"]) => void : never;
