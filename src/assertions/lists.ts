// Compares arrays, tuples and parameter lists.
import type { Descend, Difference, OnOneSide } from "./observations.ts";
import type { AreAssignable, Identical } from "./identity.ts";
import type { Via } from "./print.ts";
import type { Blank } from "./properties.ts";

export type AnyList = readonly unknown[];

/** Whether `T` is an array or a tuple and no more. Spreading loses anything else. */
export type IsBareList<T> = T extends unknown[]
  ? Identical<T, [...T]>
  : T extends AnyList
    ? Identical<T, readonly [...T]>
    : false;

export type CompareLists<A extends AnyList, B extends AnyList> =
  AreAssignable<Blank<A>, Blank<B>> extends false
    ? ShapeDifference<A, B>
    : "0" extends keyof A
      ? Leading<A, B> | (number extends A["length"] ? AfterLeading<A, B> : never)
      : Trailing<A, B>;

type Leading<A, B, Index = keyof A & keyof B & `${number}`> = Index extends keyof A & keyof B
  ? Descend<A[Index], B[Index], Index>
  : never;

type AfterLeading<A extends AnyList, B extends AnyList> = "0" extends keyof A
  ? AfterLeading<Shifted<A>, Shifted<B>>
  : Trailing<A, B>;

type Shifted<T> = T extends readonly [unknown?, ...infer Rest] ? Rest : never;

/** The elements after a rest element, last first, and then the rest element. */
type Trailing<
  A extends AnyList,
  B extends AnyList,
  Count extends 0[] = [0],
  Found = never,
> = A extends readonly [...infer RestA, infer LastA]
  ? B extends readonly [...infer RestB, infer LastB]
    ? Trailing<RestA, RestB, [...Count, 0], Found | Descend<LastA, LastB, Via<`[-${Count["length"]}]`>>>
    : ShapeDifference<A, B>
  : Found | Descend<A[number], B[number], number>;

type ShapeDifference<A extends AnyList, B extends AnyList> =
  IsReadonly<A> extends IsReadonly<B>
    ? Difference<`expected ${Outline<B>}, got ${Outline<A>}`>
    : OnOneSide<IsReadonly<A>, IsReadonly<B>, "readonly">;

type IsReadonly<T> = T extends unknown[] ? false : true;

/** Such as `[_, _?, ..._[]]`. */
type Outline<T, Before extends string = "", After extends string = ""> = T extends readonly []
  ? Brackets<Before>
  : T extends readonly [unknown, ...infer Rest]
    ? Outline<Rest, `${Before}, _`>
    : "0" extends keyof T
      ? Outline<Shifted<T>, `${Before}, _?`>
      : T extends readonly [...infer Rest, unknown]
        ? Outline<Rest, Before, `${After}, _`>
        : Brackets<`${Before}, ..._[]${After}`>;

type Brackets<Elements> = Elements extends `, ${infer Text}` ? `[${Text}]` : "[]";
