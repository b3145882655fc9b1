// Compares the parts of two intersections, for what their merged members do not show.
import type { Descend, Here, OnOneSide, UnlessIdentical, Unlocated } from "./observations.ts";
import type { Identical, IsSame, OwnParts, ShareDeclaration, SharedParts } from "./identity.ts";
import type { IsBareList, AnyList } from "./lists.ts";
import type { Joined, NoFiller } from "./overloads.ts";
import type { Via } from "./print.ts";
import type { Values, ValuesExcept } from "./properties.ts";

/** Descends into the values. The first case is the usual one: the two have no part in common. */
export type ValuesByPart<A, B, OwnA = OwnParts<A, B>> = keyof A extends keyof OwnA
  ? Values<A, B> | UnusedArguments<A, B>
  : unknown extends OwnA & OwnParts<B, A>
    ? Values<A, B>
    : WithSharedParts<A, B, OwnA, OwnParts<B, A>>;

/** A shared part is compared alone, where its generic methods do not see a different `this` on each side. */
type WithSharedParts<A, B, OwnA, OwnB> =
  | ValuesExcept<A, B, Named<Exclude<keyof A, keyof OwnA | keyof OwnB>>>
  | Descend<SharedParts<A, B>, SharedParts<B, A>, Here>
  | UnusedArguments<OwnA, OwnB>;

/** Not index signatures, which would cover other keys, nor numbers, which have two spellings. */
type Named<Key> = Key extends number | `${number}`
  ? never
  : {} extends Record<Key & PropertyKey, 0>
    ? never
    : Key;

/**
 * Two uses of one generic type can have identical members while the compiler tells their arguments
 * apart. No merging explains that.
 */
export type UnusedArguments<A, B> =
  ShareDeclaration<A, B> extends false
    ? never
    : Identical<A, B> extends true
      ? never
      : Identical<Members<A>, B> | Identical<A, Members<B>> extends true
        ? Unlocated<"type arguments differ, though no member shows it">
        : never;

type Members<T> = T extends object ? Joined<T, NoFiller> : never;

/** `ThisType<T>` has no members, so merging would lose it. The first test finds any part without members. */
export type ThisMarkers<A, B> =
  unknown extends OwnParts<A extends unknown ? ThisType<unknown> : never, A & B>
    ? CompareMarkers<MarkerOf<SharedParts<A, ThisType<unknown>>>, MarkerOf<SharedParts<B, ThisType<unknown>>>>
    : never;

/** `[T]`, or `[]` for any other empty type. With nothing else to go by, `T` is inferred to be all of `Part`. */
type MarkerOf<Part> = unknown extends Part
  ? []
  : Part extends ThisType<infer T> | (infer T) | {}
    ? IsSame<T, Part> extends true
      ? []
      : [T]
    : never;

type CompareMarkers<A, B> = [A, B] extends [[infer InA], [infer InB]]
  ? Descend<InA, InB, Via<"(ThisType)">>
  : OnOneSide<A extends [] ? false : true, B extends [] ? false : true, "ThisType">;

/** The members of a tuple with a rest element do not say which element is where, so it is taken out whole. */
export type RestTuples<A, B> = HasRest<A> | HasRest<B> extends false
  ? never
  : IsBareList<WithoutExtras<A>> | IsBareList<WithoutExtras<B>> extends true
    ? Descend<WithoutExtras<A>, WithoutExtras<B>, Here>
    :
          | IsBareList<SharedParts<A, B>>
          | IsBareList<SharedParts<B, A>>
          | NoList<OwnParts<A, B>>
          | NoList<OwnParts<B, A>> extends true
      ? Descend<SharedParts<A, B>, SharedParts<B, A>, Here>
      : UnlessIdentical<
          A,
          B,
          Unlocated<"a tuple with a rest element cannot be taken out of its intersection">
        >;

type NoList<T> = T extends AnyList ? false : true;

type HasRest<T> = T extends AnyList
  ? number extends T["length"]
    ? T extends readonly [unknown, ...AnyList] | readonly [...AnyList, unknown]
      ? true
      : StartsOptional<T>
    : false
  : false;

type StartsOptional<T> = T extends { 0: unknown } ? false : "0" extends keyof T ? true : false;

type WithoutExtras<T> = OwnParts<
  T,
  { [Key in keyof T as Exclude<Key, keyof unknown[] | `${number}`>]: T[Key] }
>;
