// Compares two types one level deep, and matches the members of unions.
import type { Bare, Box, Boxed, Identical, IsOneObject, IsSame } from "./identity.ts";
import type { CompareObjects } from "./objects.ts";
import type { Descend, Difference, Here, MemberChoice, Mismatch, WalkLimit } from "./observations.ts";
import type { Fillers32, Fillers512, HasMoreThan } from "./overloads.ts";
import type { Print } from "./print.ts";

export type Compare<A, B> = unknown extends A | B ? CompareLeaves<A, B> : CompareBare<Bare<A>, Bare<B>>;

type CompareBare<A, B> = IsOneObject<A> | IsOneObject<B> extends true
  ? CompareObjects<A, B>
  : Identical<Primitives<A>, Primitives<B>> extends true
    ? CompareMembers<Extract<A, object>, Extract<B, object>, Mismatch<A, B>>
    : PrimitiveMismatch<A, B>;

/** Boxed, because an enum is not identical to the union of its members. */
type Primitives<Union> = Union extends object ? never : Box<Union>;

type CompareLeaves<A, B> = Identical<A, B> extends true ? never : Mismatch<A, B>;

/** A long union does not fit in a message, and is slow to print, so this names just the members that differ. */
type PrimitiveMismatch<A, B> =
  HasSeveral<Exclude<Extract<A, B>, object | boolean>> extends true
    ? Leftovers<Exclude<A, B | object>, Exclude<B, A | object>, Mismatch<A, B>>
    : Mismatch<A, B>;

type HasSeveral<Union, Each = Union> = true extends (
  Each extends unknown ? ([Union] extends [Each] ? false : true) : never
)
  ? true
  : false;

/** The object members of two unions. */
type CompareMembers<A, B, Fallback> = IsOneObject<A> | IsOneObject<B> extends true
  ? IsSame<A, B> extends true
    ? never
    : CompareObjects<A, B>
  : IsSame<Boxed<A>, Boxed<B>> extends true
    ? never
    : [Exclude<A, B> | Exclude<B, A>] extends [never]
      ? MatchWithinLimit<A, B, Fallback>
      : // These are found in linear time, which matching is not.
        Changed<A, B, Strays<A, B>, Strays<B, A>, Fallback>;

/** The members that do not fit the other union, and those that fit only such a member of it. */
type Strays<Union, Other> =
  | Exclude<Union, Other>
  | Extract<Exclude<Union, Extract<Other, Union>>, Exclude<Other, Union>>;

type MatchWithinLimit<A, B, Fallback> =
  HasMoreThan<Returning<A>, Fillers32> extends false
    ? MatchMembers<A, B, Unmatched<A, B>, Unmatched<B, A>, Fallback>
    : Identical<A, B> extends true
      ? never
      : HasMoreThan<Returning<A | B>, Fillers512> extends true
        ? WalkLimit<"unions of more than 512 object types in all">
        : MatchMembers<A, B, Unmatched<A, B>, Unmatched<B, A>, Fallback>;

type Returning<Union> = Union extends unknown ? () => Union : never;

/** The members of `Union` that `Member` could be equal to. */
type Candidates<Member, Union> = Union extends Member ? (Member extends Union ? Union : never) : never;

type Unmatched<Union, Other> = Union extends unknown
  ? [Candidates<Union, Other>] extends [never]
    ? Union
    : never
  : never;

type MatchMembers<A, B, OnlyInA, OnlyInB, Fallback> = [OnlyInA | OnlyInB] extends [never]
  ? MatchEach<A, B, "actual"> | MatchEach<B, A, "expected">
  : Changed<A, B, OnlyInA, OnlyInB, Fallback>;

/** One member left over on each side is most likely the one that changed, so the path leads into it. */
type Changed<A, B, OnlyInA, OnlyInB, Fallback> = IsOneObject<OnlyInA> | IsOneObject<OnlyInB> extends true
  ? Descend<OnlyInA, OnlyInB, Here>
  : true extends IsNever<A> | IsNever<B>
    ? Fallback
    : Leftovers<OnlyInA, OnlyInB, Fallback>;

type IsNever<T> = [T] extends [never] ? true : false;

type Leftovers<OnlyInA, OnlyInB, Fallback> = [OnlyInB] extends [never]
  ? [OnlyInA] extends [never]
    ? Fallback
    : Difference<`a union member (${Print<OnlyInA>}) is in actual only`>
  : [OnlyInA] extends [never]
    ? Difference<`a union member (${Print<OnlyInB>}) is in expected only`>
    : Difference<`a union member (${Print<OnlyInB>}) is in expected only, and one (${Print<OnlyInA>}) in actual only`>;

type MatchEach<Union, Other, Side extends string> = Union extends unknown
  ? Side extends "actual"
    ? Match<Union, Candidates<Union, Other>, Side>
    : Match<Candidates<Union, Other>, Union, Side>
  : never;

type Match<A, B, Side extends string> = IsOneObject<A> | IsOneObject<B> extends true
  ? Descend<A, B, Here>
  : MemberChoice<A, B, Side>;
