import type { Choice, Descend, Difference, Here, Limit, Mismatch, Unassignable } from "./findings.ts";
import type { Bare, Box, Boxed, Identical, IsOneObject, IsSame, Relation } from "./identity.ts";
import type { CompareObjects } from "./objects.ts";
import type { IsTooMany } from "./overloads.ts";
import type { Print } from "./print.ts";

/** Compares two types one level deep. */
export type Compare<A, B> = unknown extends A | B ? CompareLeaves<A, B> : CompareBare<Bare<A>, Bare<B>>;

type CompareBare<A, B> = IsOneObject<A> | IsOneObject<B> extends true
  ? CompareObjects<A, B>
  : Identical<Primitives<A>, Primitives<B>> extends true
    ? CompareMembers<Extract<A, object>, Extract<B, object>, Mismatch<A, B>>
    : PrimitiveMismatch<A, B>;

/** Boxed, because an enum is not identical to the union of its members. */
type Primitives<Union> = Union extends object ? never : Box<Union>;

type CompareLeaves<A, B> = Identical<A, B> extends true ? never : Mismatch<A, B>;

/** A long union does not fit in a message, so it names just the members that one side lacks. */
type PrimitiveMismatch<A, B> = Print<A> | Print<B> extends `...${string}`
  ? Leftovers<Exclude<A, B | object>, Exclude<B, A | object>, Mismatch<A, B>>
  : Mismatch<A, B>;

/** The object members of two unions. */
type CompareMembers<A, B, Fallback> = IsOneObject<A> | IsOneObject<B> extends true
  ? Relation<A, B> extends "same"
    ? never
    : CompareObjects<A, B> | (Relation<A, B> extends "apart" ? Unassignable<A, B, Here> : never)
  : IsSame<Boxed<A>, Boxed<B>> extends true
    ? never
    : IsTooMany<Returning<A | B>> extends true
      ? Limit<"unions of more than 512 object types in all">
      : MatchMembers<A, B, Unmatched<A, B>, Unmatched<B, A>, Fallback>;

type Returning<Union> = Union extends unknown ? () => Union : never;

/** The members of `Union` that `Member` could be equal to. */
type Candidates<Member, Union> = Union extends Member ? (Member extends Union ? Union : never) : never;

type Unmatched<Union, Other> = Union extends unknown
  ? [Candidates<Union, Other>] extends [never]
    ? Union
    : never
  : never;

/** One member left over on each side is most likely the one that changed, so the path leads into it. */
type MatchMembers<A, B, OnlyInA, OnlyInB, Fallback> = [OnlyInA | OnlyInB] extends [never]
  ? MatchEach<A, B, "actual"> | MatchEach<B, A, "expected">
  : IsOneObject<OnlyInA> | IsOneObject<OnlyInB> extends true
    ? Descend<OnlyInA, OnlyInB, Here>
    : true extends IsNever<A> | IsNever<B>
      ? Fallback
      : Leftovers<OnlyInA, OnlyInB, Fallback>;

type IsNever<T> = [T] extends [never] ? true : false;

type Leftovers<OnlyInA, OnlyInB, Fallback> = [OnlyInB] extends [never]
  ? [OnlyInA] extends [never]
    ? Fallback
    : Difference<`a union member (${Print<OnlyInA>}) is in actual only`>
  : Difference<`a union member (${Print<OnlyInB>}) is in expected only`>;

type MatchEach<Union, Other, Side extends string> = Union extends unknown
  ? Side extends "actual"
    ? Match<Union, Candidates<Union, Other>, Side>
    : Match<Candidates<Union, Other>, Union, Side>
  : never;

type Match<A, B, Side extends string> = IsOneObject<A> | IsOneObject<B> extends true
  ? Descend<A, B, Here>
  : Choice<A, B, Side>;
