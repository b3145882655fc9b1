// Puts types and steps into words for messages.
import type { OneOf } from "./overloads.ts";

/** A short name for a type. The compiler cannot turn a type into text, so objects get only their kind. */
export type Print<T> = 0 extends 1 & T
  ? "any"
  : unknown extends T
    ? "unknown"
    : [T] extends [never]
      ? "never"
      : Enumerated<Words<T>>;

type Words<T> = boolean extends Extract<T, boolean> ? "boolean" | Word<Exclude<T, boolean>> : Word<T>;

type Word<T> = T extends string | number | bigint | boolean | symbol ? BrandOrPrimitive<T> : Category<T>;

type BrandOrPrimitive<T> = T extends object ? `branded ${Category<T>}` : Primitive<T>;

type Primitive<T> = T extends string
  ? string extends T
    ? "string"
    : {} extends Record<T, 0>
      ? "a string pattern"
      : `'${T}'`
  : T extends number | bigint | boolean
    ? Literal<T, `${T}`>
    : symbol extends T
      ? "symbol"
      : "a unique symbol";

type Literal<T, Text extends string> = number extends T
  ? `${number}` extends Text
    ? "number"
    : Text
  : bigint extends T
    ? "bigint"
    : T extends bigint
      ? `${Text}n`
      : Text;

/** The first name whose type includes `T`. */
type Category<T, Rest = Categories> = Rest extends [[infer Type, infer Name extends string], ...infer Others]
  ? [T] extends [Type]
    ? Name
    : Category<T, Others>
  : "an object";

type Categories = [
  [null, "null"],
  [undefined, "undefined"],
  [void, "void"],
  [string, "string"],
  [number, "number"],
  [bigint, "bigint"],
  [boolean, "boolean"],
  [symbol, "symbol"],
  [readonly unknown[], "an array"],
  [(...args: never) => unknown, "a function"],
  [abstract new (...args: never) => unknown, "a constructor"],
  [PromiseLike<unknown>, "a promise"],
];

/** Up to five words, with `null` and `undefined` last, as people write them. */
type Enumerated<Words extends string, Count extends 0[] = []> =
  LastWord<Words> extends infer Word extends string
    ? [Words] extends [Word]
      ? Word
      : `${Count["length"] extends 4 ? "..." : Enumerated<Exclude<Words, Word>, [...Count, 0]>} | ${Word}`
    : never;

type LastWord<Words> = "undefined" extends Words ? "undefined" : "null" extends Words ? "null" : OneOf<Words>;

/** A part of a path that is not a key, such as `(this)`. */
export interface Via<Text extends string> {
  text: Text;
}

/** How a step reads in a path. */
export type PrintStep<Step> =
  Step extends Via<infer Text>
    ? Text
    : Step extends string | number
      ? {} extends Record<Step, 0>
        ? `[${string extends Step ? "string" : number extends Step ? "number" : "pattern"}]`
        : PrintKey<`${Step}`>
      : symbol extends Step
        ? "[symbol]"
        : "[unique symbol]";

type PrintKey<Key extends string> = Key extends `${number}`
  ? `[${Key}]`
  : Key extends "" | `${string}${" " | "." | "-" | "/" | ":" | "[" | "("}${string}`
    ? `['${Key}']`
    : `.${Key}`;
