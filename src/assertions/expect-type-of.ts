// Declares `expectTypeOf`. The matchers are expect-type's, at run time and in types. Only equality is ours,
// and with it each step that leads to another type, since expect-type's steps lead back to its equality.
import { expectTypeOf as original } from "expect-type";
import type * as Original from "expect-type";
import type { Diff, Equal } from "./equal.ts";
import type { Identical, IsKnownToBe } from "./identity.ts";
import type { Limits, ReasonsOf, Walk } from "./walk.ts";

type Replaced = keyof expectTypeOf.Steps<unknown, true> | "toEqualTypeOf" | "not" | "branded";
type PositiveKeys = Exclude<
  keyof Original.PositiveExpectTypeOf<unknown>,
  Replaced | "toHaveProperty" | "toBeCallableWith"
>;
type NegativeKeys = Exclude<keyof Original.NegativeExpectTypeOf<unknown>, Replaced>;

// oxlint-disable-next-line typescript/no-explicit-any -- the patterns must match exactly what expect-type's do
type Any = any;

// A namespace, so that a consumer's declarations can name these without adding to the entry's exports.
export declare namespace expectTypeOf {
  /** The assertions that can be made about `Actual`. */
  export interface Positive<Actual>
    extends Steps<Actual, true>, Pick<Original.PositiveExpectTypeOf<Actual>, PositiveKeys> {
    /** Asserts that the types are identical once their intersections are merged. */
    toEqualTypeOf: {
      /** @ts-ignore The default is meant to fail. */
      <Expected extends MustEqual<Actual, Expected> = Omitted<Actual>>(
        this: MustEqual<Actual, Expected>,
      ): true;
      <Expected>(
        this: IfUncaught<Expected, MustEqual<Actual, Expected>>,
        value: ValueOr<Expected, MustEqual<Actual, Expected>>,
        unused?: Inferred<Expected, MustEqual<Actual, Expected>>,
      ): true;
    };
    /** Asserts that the key exists, and goes on with its type. */
    toHaveProperty: <Key extends keyof Actual>(
      key: Key,
      ...mismatch: Original.MismatchArgs<Original.Extends<Key, keyof Actual>, true>
    ) => Key extends keyof Actual ? Positive<Actual[Key]> : true;
    /** Asserts that a call with these arguments compiles, and goes on with the overloads that take them. */
    toBeCallableWith: <Args extends Original.OverloadParameters<Actual>>(
      ...args: Args
    ) => Positive<Original.OverloadsNarrowedByParameters<Actual, Args>>;
    /** Inverts the assertion that follows. */
    not: Negative<Actual>;
    /** expect-type's looser comparison, unchanged. `toEqualTypeOf` has no need of it. */
    branded: Branded<Actual>;
  }

  /** The assertions after `.not`. */
  export interface Negative<Actual>
    extends Steps<Actual, false>, Pick<Original.NegativeExpectTypeOf<Actual>, NegativeKeys> {
    /** Asserts that the types differ even once their intersections are merged. */
    toEqualTypeOf: {
      <Expected extends MustDiffer<Actual, Expected>>(this: MustDiffer<Actual, Expected>): true;
      <Expected>(
        this: IfUncaught<Expected, MustDiffer<Actual, Expected>>,
        value: ValueOr<Expected, MustDiffer<Actual, Expected>>,
        unused?: Inferred<Expected, MustDiffer<Actual, Expected>>,
      ): true;
    };
  }

  export interface BrandOptions extends Original.DeepBrandOptions {}
  export interface DefaultBrandOptions extends Original.DeepBrandOptionsDefaults {}
  export interface Branded<Actual, Options extends BrandOptions = DefaultBrandOptions> extends Omit<
    Original.Branded<Actual, Options>,
    "configure"
  > {
    configure<Other extends BrandOptions>(): Branded<Actual, Other>;
  }

  export type Next<Actual, IsPositive> = IsPositive extends true ? Positive<Actual> : Negative<Actual>;

  /** The ways from one type to another. */
  export interface Steps<Actual, IsPositive> {
    /** Goes on with what the function returns. It is never called. */
    map: <Result>(transform: (value: Actual) => Result) => Next<Result, IsPositive>;
    /** Keeps the members of a union that extend `Kept`. */
    extract: <Kept>(value?: Kept) => Next<Extract<Actual, Kept>, IsPositive>;
    /** Drops the members of a union that extend `Dropped`. */
    exclude: <Dropped>(value?: Dropped) => Next<Exclude<Actual, Dropped>, IsPositive>;
    /** Keeps these keys. */
    pick: <Key extends keyof Actual>(key?: Key) => Next<Pick<Actual, Key>, IsPositive>;
    /** Drops these keys. */
    omit: <Key extends keyof Actual | (PropertyKey & Record<never, never>)>(
      key?: Key,
    ) => Next<Omit<Actual, Key>, IsPositive>;
    /** One parameter, over all overloads. */
    parameter: <Index extends number>(
      index: Index,
    ) => Next<Original.OverloadParameters<Actual>[Index], IsPositive>;
    /** The parameters as a tuple, or a union of one tuple per overload. */
    parameters: Next<Original.OverloadParameters<Actual>, IsPositive>;
    /** The same for a constructor. */
    constructorParameters: Next<Original.ConstructorOverloadParameters<Actual>, IsPositive>;
    /** The declared `this` of a function. */
    thisParameter: Next<Original.OverloadThisParameterTypes<Actual>, IsPositive>;
    /** What `new` gives. */
    instance: Actual extends new (...args: Any[]) => infer Instance ? Next<Instance, IsPositive> : never;
    /** What a call gives, over all overloads. */
    returns: Actual extends Function ? Next<Original.OverloadReturnTypes<Actual>, IsPositive> : never;
    /** What a promise gives. */
    resolves: Actual extends PromiseLike<infer Value> ? Next<Value, IsPositive> : never;
    /** The elements of an array. */
    items: Actual extends ArrayLike<infer Item> ? Next<Item, IsPositive> : never;
    /** The type that a guard narrows its first argument to. */
    guards: Actual extends ((value: Any, ...rest: Any[]) => value is infer Narrowed)
      ? Next<Narrowed, IsPositive>
      : never;
    /** The type that an assertion narrows its first argument to. */
    asserts: Actual extends ((value: Any, ...rest: Any[]) => asserts value is infer Narrowed)
      ? unknown extends Narrowed
        ? never
        : Next<Narrowed, IsPositive>
      : never;
  }

  /**
   * `unknown`, or a message that no type satisfies. As a constraint it puts the error on the type
   * argument. As the type of `this` it catches `any` and `never`, which satisfy every constraint.
   */
  export type MustEqual<Actual, Expected> =
    Equal<Actual, Expected> extends true
      ? unknown
      : [Expected, NoArgument] extends [NoArgument, Expected & string]
        ? 0 extends 1 & Expected
          ? Diff<Actual, Expected>
          : NoArgument
        : Diff<Actual, Expected>;

  /** What stands for a forgotten type argument. As in expect-type, it may be left out for `unknown`. */
  export type Omitted<Actual> = Equal<Actual, unknown> extends true ? unknown : NoArgument;

  export type NoArgument = "toEqualTypeOf needs the expected type, as a type argument or as a value";

  /**
   * A comparison that reached a limit shows no difference, so it fails here too. One that waits for a type
   * parameter, inside a generic function, leaves the answer to the compiler's identity check.
   */
  export type MustDiffer<Actual, Expected> =
    IsKnownToBe<Equal<Actual, Expected>, false, Actual, Expected> extends true
      ? [Limits<ReasonsOf<Walk<Actual, Expected>>>] extends [never]
        ? unknown
        : Diff<Actual, Expected>
      : IsKnownToBe<Equal<Actual, Expected>, true, Actual, Expected> extends true
        ? "the types are equal"
        : IsKnownToBe<Equal<Actual, Expected>, Any, Actual, Expected> extends true
          ? Diff<Actual, Expected>
          : Identical<Actual, Expected> extends false
            ? unknown
            : "the types are equal";

  /**
   * The type of an argument: its own, or a message that it is not assignable to. The second member is always
   * `never` in the end. Until then it keeps `true` and `false` from widening, as expect-type does.
   */
  export type ValueOr<Value, Message> =
    | (unknown extends Message ? Value : Message)
    | (true & ([Value] extends [unknown] ? never : unknown));

  /** Shows `typefold check` what the compiler inferred for a call. No value has this type. */
  export interface Inferred<Expected, Message> {
    readonly inferred: never;
    readonly types: [Expected, Message];
  }

  /** The message again, for a value such as `any` that is assignable to it. */
  export type IfUncaught<Value, Message> = [Value] extends [Message] ? Message : unknown;
}

/** The assertions about `Actual`, under the name and with the options that expect-type and vitest give them. */
export type ExpectTypeOf<Actual, Options extends { positive: boolean }> = expectTypeOf.Next<
  Actual,
  Options["positive"]
>;

/** Starts an assertion about the type of a value, or about a type argument. It does nothing at run time. */
export const expectTypeOf = original as unknown as {
  <Actual>(actual: Actual): expectTypeOf.Positive<Actual>;
  <Actual>(): expectTypeOf.Positive<Actual>;
};
