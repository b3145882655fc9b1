import { expectTypeOf as original } from "expect-type";
import { expectTypeOf, type Equal, type Expect, type ExpectTypeOf } from "typefold/test";
import type { Frozen, Merged, Split } from "./support.ts";

declare const split: Split;
declare const merged: Merged;
declare const frozen: Frozen;
declare const anything: any;
declare const nothing: never;
declare const something: unknown;

// Every matcher and step of expect-type is here.
type Ours = ReturnType<typeof expectTypeOf<Merged>>;
type Theirs = ReturnType<typeof original<Merged>>;
export type Complete = [
  Expect<Equal<keyof Ours, keyof Theirs>>,
  Expect<Equal<keyof Ours["not"], keyof Theirs["not"]>>,
];

expectTypeOf<Split>().toEqualTypeOf<Merged>();
expectTypeOf(split).toEqualTypeOf<Merged>();
expectTypeOf(split).toEqualTypeOf(merged);
expectTypeOf(split).toEqualTypeOf<Merged>(merged);
expectTypeOf(split).not.toEqualTypeOf(frozen);
expectTypeOf({ a: 1 }).toEqualTypeOf({ a: 2 });
expectTypeOf("a").toEqualTypeOf("b");
expectTypeOf(true).toEqualTypeOf<boolean>();
expectTypeOf<true>().toEqualTypeOf(true);
expectTypeOf<boolean>().not.toEqualTypeOf(true);
expectTypeOf<unknown>().toEqualTypeOf();
expectTypeOf("a" as const).toEqualTypeOf<"a">();
expectTypeOf([1]).toEqualTypeOf([2, 3]);
expectTypeOf(null).toEqualTypeOf(null);
expectTypeOf(undefined).toEqualTypeOf(undefined);
expectTypeOf((a: string) => a).toEqualTypeOf((b: string) => b);
expectTypeOf(anything).toEqualTypeOf(anything);
expectTypeOf(something).toEqualTypeOf(something);
expectTypeOf<never>().toEqualTypeOf<never>();
expectTypeOf<any>().not.toEqualTypeOf<unknown>();
expectTypeOf<1>().not.toEqualTypeOf<any>();
expectTypeOf<1>().not.toEqualTypeOf<never>();

// @ts-expect-error
expectTypeOf(split).toEqualTypeOf(frozen);
// @ts-expect-error
expectTypeOf(split).not.toEqualTypeOf(merged);
// @ts-expect-error
expectTypeOf<1>().toEqualTypeOf<any>();
// @ts-expect-error
expectTypeOf<1>().toEqualTypeOf<never>();
// @ts-expect-error
expectTypeOf<1>().toEqualTypeOf<unknown>();
// @ts-expect-error
expectTypeOf<any>().toEqualTypeOf<1>();
// @ts-expect-error
expectTypeOf<never>().toEqualTypeOf<1>();
// @ts-expect-error
expectTypeOf<1>().toEqualTypeOf(anything);
// @ts-expect-error
expectTypeOf<1>().toEqualTypeOf(nothing);
// @ts-expect-error
expectTypeOf<1>().toEqualTypeOf(something);
// @ts-expect-error
expectTypeOf<any>().not.toEqualTypeOf<any>();
// @ts-expect-error
expectTypeOf<never>().not.toEqualTypeOf<never>();
// @ts-expect-error
expectTypeOf<any>().not.toEqualTypeOf(anything);
// @ts-expect-error
expectTypeOf<"the types are equal">().not.toEqualTypeOf<"the types are equal">();
// @ts-expect-error
expectTypeOf<"the types are equal">().not.toEqualTypeOf("the types are equal" as const);
// @ts-expect-error
expectTypeOf<1>().toEqualTypeOf();
// @ts-expect-error
expectTypeOf<any>().toEqualTypeOf();
// @ts-expect-error
expectTypeOf<false>().not.toEqualTypeOf(false);

export const positive: ExpectTypeOf<Split, { positive: true }> = expectTypeOf(split);
export const negative: ExpectTypeOf<Split, { positive: false }> = expectTypeOf(split).not;

// Identical types pass however they expand.
interface Schema<T> {
  sample: T;
  maybe(): Schema<T | undefined>;
  many(): Schema<T[]>;
  refine<U extends T>(test: (value: T) => value is U): Schema<[U, T]>;
}
expectTypeOf<Schema<{ id: 1 }>>().toEqualTypeOf<Schema<{ id: 1 }>>();
expectTypeOf<Split & { schema: Schema<{ id: 1 }> }>().toEqualTypeOf<Merged & { schema: Schema<{ id: 1 }> }>();
expectTypeOf<Schema<{ id: 1 }>>().not.toEqualTypeOf<Schema<{ readonly id: 1 }>>();

// In a chain, the error is on the matcher's line, where expect-type has it.
expectTypeOf(split)
  // @ts-expect-error
  .toEqualTypeOf<Frozen>();
expectTypeOf(split)
  // @ts-expect-error
  .toEqualTypeOf(frozen);

// Each step leads to this equality, which expect-type's would fail.
declare function take(this: Split, input: Split): Split;
expectTypeOf(take).returns.toEqualTypeOf<Merged>();
expectTypeOf(take).parameters.toEqualTypeOf<[Merged]>();
expectTypeOf(take).parameter(0).toEqualTypeOf<Merged>();
expectTypeOf(take).thisParameter.toEqualTypeOf<Merged>();
expectTypeOf<(input: 1) => Split>().toBeCallableWith(1).returns.toEqualTypeOf<Merged>();
expectTypeOf<new (input: Split) => Split>().instance.toEqualTypeOf<Merged>();
expectTypeOf<new (input: Split) => Split>().constructorParameters.toEqualTypeOf<[Merged]>();
expectTypeOf<() => Promise<Split[]>>().returns.resolves.items.toEqualTypeOf<Merged>();
expectTypeOf<(input: unknown) => input is Split>().guards.toEqualTypeOf<Merged>();
expectTypeOf<(input: unknown) => asserts input is Split>().asserts.toEqualTypeOf<Merged>();
expectTypeOf<Split | null>().exclude<null>().toEqualTypeOf<Merged>();
expectTypeOf<Split | null>().extract<object>().toEqualTypeOf<Merged>();
expectTypeOf<{ p: Split; q: 1 }>().pick<"p">().toEqualTypeOf<{ p: Merged }>();
expectTypeOf<{ p: Split; q: 1 }>().omit("q").toEqualTypeOf<{ p: Merged }>();
expectTypeOf<{ p: Split }>().toHaveProperty("p").toEqualTypeOf<Merged>();
expectTypeOf<{ p: Split }>()
  .map((value) => value.p)
  .toEqualTypeOf<Merged>();
expectTypeOf(take).returns.not.toEqualTypeOf<Frozen>();
expectTypeOf(take).not.returns.toEqualTypeOf<Frozen>();
// @ts-expect-error
expectTypeOf(take).returns.toEqualTypeOf<Frozen>();
// @ts-expect-error
expectTypeOf(take).not.returns.toEqualTypeOf<Merged>();

// The other matchers are expect-type's.
expectTypeOf("a").toBeString();
expectTypeOf("a").not.toBeNumber();
expectTypeOf(split).toExtend<{ a: 1 }>();
expectTypeOf(split).toMatchTypeOf<{ a: 1 }>();
expectTypeOf(merged).toMatchObjectType<{ a: 1 }>();
expectTypeOf(split).not.toHaveProperty("c");
expectTypeOf(split).branded.toEqualTypeOf<Merged>();
expectTypeOf(split).branded.configure<{ nominalTypes: { URL: URL } }>().toEqualTypeOf<Merged>();
expectTypeOf(Date).toBeConstructibleWith(0);
// @ts-expect-error
expectTypeOf("a").toBeNumber();
// @ts-expect-error
expectTypeOf(split).toExtend<{ c: 1 }>();
// @ts-expect-error
expectTypeOf(split).toHaveProperty("c");
// @ts-expect-error
expectTypeOf<(input: 1) => void>().toBeCallableWith(2);

export function inGenericCode<T>(value: T, list: T[], get: () => T): void {
  expectTypeOf(get).toEqualTypeOf<() => T>();
  expectTypeOf(get).not.toEqualTypeOf<() => string>();
  expectTypeOf<Map<string, { value: T }>>().toEqualTypeOf<Map<string, { value: T }>>();
  // @ts-expect-error
  expectTypeOf(get).not.toEqualTypeOf<() => T>();
  // @ts-expect-error
  expectTypeOf(get).toEqualTypeOf<() => T[]>();
  expectTypeOf(list).toEqualTypeOf<T[]>();
  expectTypeOf({ value }).toEqualTypeOf<{ value: T }>();
  // @ts-expect-error
  expectTypeOf(list).toEqualTypeOf<string[]>();
  // @ts-expect-error
  expectTypeOf(value).toEqualTypeOf<unknown>();
  // @ts-expect-error
  expectTypeOf({ value }).toEqualTypeOf<{ value: any }>();
}
