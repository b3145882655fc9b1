// Compares the keys, modifiers and values of two object types.
import type { Descend, Difference, OnOneSide } from "./observations.ts";
import type { Identical } from "./identity.ts";

/** The keys and modifiers of `T`, with no values, signatures or private members. It merges an intersection. */
export type Blank<T> = { [Key in keyof T]: never };

/**
 * Descends into each value. A mapped type visits each named key and each index signature, though `keyof`
 * lets the second hide the first. Renaming them all to `string` gathers the results in one union.
 */
export type Values<A, B> = keyof A extends never
  ? never
  : { [Key in keyof (A | B) as string]: Descend<A[Key], B[Key], Key> }[string];

export type ValuesExcept<A, B, Skipped> = keyof A extends never
  ? never
  : { [Key in keyof (A | B) as string]: Key extends Skipped ? never : Descend<A[Key], B[Key], Key> }[string];

/** Says how the keys or modifiers differ, once it is known that they do. */
export type ShapeDifference<A, B> = Or<
  Or<OnlyIn<B, A, "missing in actual"> | OnlyIn<A, B, "not in expected">, Modifiers<A, B>>,
  Difference<"the keys or their modifiers differ">
>;

/** The keys that take `undefined` on one side only. This needs `exactOptionalPropertyTypes`. */
export type ExplicitUndefined<A, B> = Gathered<{
  [Key in keyof (A | B) as string]: OnOneSide<
    TakesUndefined<A, Key>,
    TakesUndefined<B, Key>,
    "an explicit undefined",
    Key
  >;
}>;

type TakesUndefined<T, Key extends keyof T> = undefined extends Required<T>[Key] ? true : false;

export type Or<First, Second> = [First] extends [never] ? Second : First;

/** `T` with the one property or index signature that is `Key`, if it has it. */
type Only<T, Key> = {
  [Each in keyof T as [Name<Each>, Name<Key>] extends [Name<Key>, Name<Each>] ? Each : never]: 0;
};

/** `0` and `"0"` are one key. */
type Name<Key> = Key extends number ? (number extends Key ? Key : `${Key}`) : Key;

type Gathered<Results> = string extends keyof Results ? Results[string & keyof Results] : never;

type OnlyIn<T, Other, Message extends string> = Gathered<{
  [Key in keyof T as string]: [Key] extends [never]
    ? never
    : HasKey<Other, Key> extends true
      ? never
      : Difference<Message, Key>;
}>;

/** The search through every key is needed only where an index signature may be hiding some. */
type HasKey<T, Key> = {} extends Record<keyof T, 0> | Record<Key & PropertyKey, 0>
  ? keyof Only<T, Key> extends never
    ? false
    : true
  : Name<Key> extends Name<keyof T>
    ? true
    : false;

type Modifiers<A, B> = Gathered<{
  [Key in keyof A as string]: [Key] extends [never] ? never : ModifiersOf<Entry<A, Key>, Entry<B, Key>, Key>;
}>;

type Entry<T, Key> = string extends keyof T ? Only<T, Key> : Blank<Pick<T, Key & keyof T>>;

type ModifiersOf<A, B, Key> = Or<
  OnOneSide<IsOptional<A>, IsOptional<B>, "optional", Key>,
  OnOneSide<IsReadonly<A>, IsReadonly<B>, "readonly", Key>
>;

type IsOptional<Entry> = Identical<Entry, Required<Entry>> extends true ? false : true;
type IsReadonly<Entry> = Identical<Entry, Readonly<Entry>>;
