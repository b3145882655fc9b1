// What the members of two objects do not show, and the parts of their intersections do.
import type { Descend, Doubt, Here } from "./findings.ts";
import type { Identical, OwnParts, ShareDeclaration, SharedParts } from "./identity.ts";
import type { IsBareList, List } from "./lists.ts";
import type { Joined, NoFiller } from "./overloads.ts";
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
        ? Doubt<"type arguments differ, though no member shows it">
        : never;

type Members<T> = T extends object ? Joined<T, NoFiller> : never;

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
      : Doubt<"a tuple with a rest element cannot be taken out of its intersection">;

type NoList<T> = T extends List ? false : true;

type HasRest<T> = T extends List
  ? number extends T["length"]
    ? T extends readonly [unknown, ...List] | readonly [...List, unknown]
      ? true
      : StartsOptional<T>
    : false
  : false;

type StartsOptional<T> = T extends { 0: unknown } ? false : "0" extends keyof T ? true : false;

type WithoutExtras<T> = OwnParts<
  T,
  { [Key in keyof T as Exclude<Key, keyof unknown[] | `${number}`>]: T[Key] }
>;
