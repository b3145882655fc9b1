import type { Diff, Equal, Expect } from "typefold/test";
import { reports, type Down, type Frozen, type Merged, type Split } from "./support.ts";

declare const key: unique symbol;
declare class Safe {
  private key: 1;
}
declare class Vault {
  private key: 1;
}
enum Tone {
  Low,
}

reports<{ user: { roles: number[] } }, { user: { roles: string[] } }>(
  ".user.roles[number]: expected string, got number",
);
reports<{ id: 1 }, { readonly id: 1 }>(".id: readonly in expected only");
reports<{ id?: 1 }, { id: 1 }>(".id: optional in actual only");
reports<{ a: 1 }, Split>(".b: missing in actual");
reports<Split, { a: 1 }>(".b: not in expected");
reports<number, "a">("expected 'a', got number");
reports<{ a: any }, { a: unknown }>(".a: expected unknown, got any");
reports<{ a: never }, { a: 1n }>(".a: expected 1n, got never");
reports<{ a?: boolean | null }, { a?: string }>(
  ".a: expected string | undefined, got boolean | null | undefined",
);
reports<1 | 2 | 3 | 4 | 5 | 6, 1 | 2 | 3 | 4 | 5 | 6 | 7>("a union member (7) is in expected only");
reports<Split | null, null>("expected null, got an object | null");
reports<{ k: "a"; v: 1 } | { k: "b"; v: 1 }, { k: "a"; v: 1 } | { k: "b"; v: 2 }>(".v: expected 2, got 1");
reports<
  { "a b": { 0: { [key]: { [name: string]: 1 } } } },
  { "a b": { 0: { [key]: { [name: string]: 2 } } } }
>("['a b'][0][unique symbol][string]: expected 2, got 1");
reports<{ a: 1; [name: string]: unknown }, { a?: 1; [name: string]: unknown }>(
  ".a: optional in expected only",
);
reports<{ [name: string]: 1 }, { readonly [name: string]: 1 }>("[string]: readonly in expected only"); // since 5.4
reports<[1, 2], [1, 2?, ...3[]]>("expected [_, _?, ..._[]], got [_, _]");
reports<[...0[], 1], [...0[], 2]>("[-1]: expected 2, got 1");
reports<{ list: readonly 1[] }, { list: 1[] }>(".list: readonly in actual only");
reports<string[], Merged>("expected an object, got an array");
reports<Merged, () => void>("expected a function, got an object");
reports<(a: 1, b: Split) => void, (a: 1, b: Frozen) => void>("(parameters)[1].b: readonly in expected only");
reports<(this: Date) => void, () => void>("(this): expected unknown, got an object");
reports<{ f(): Promise<Map<string, 1>> }, { f(): Promise<Map<string, 2>> }>(
  ".f(returns)<resolved><value>: expected 2, got 1",
);
reports<{ (a: 1): 1; (a: 2): 2 }, { (a: 1): 1; (a: 2): 3 }>("(overload 1)(returns): expected 3, got 2");
reports<{ (a: 1): 1; (a: 2): 2 }, (a: 1) => 1>("expected 1 call signature(s), got 2");
reports<new () => Split, new () => Frozen>("(new)(returns).b: readonly in expected only");
reports<new () => Split, abstract new () => Merged>("an abstract or non-public constructor in expected only");
reports<(a: unknown) => a is Split, (a: unknown) => a is Frozen>("(narrows).b: readonly in expected only");
reports<(a: unknown) => a is Split, (a: unknown) => boolean>(
  "expected no type predicate, got a guard of parameter 0",
);
reports<{ f: <T>(a: T) => T }, { f: <T, _U>(a: T) => T }>(
  ".f: type parameters, a predicate or private members differ (only typefold check merges intersections in these)",
);
reports<Set<1>, ReadonlySet<1>>("expected ReadonlySet, got Set");
reports<object & Split, Merged>("the type `object` in actual only");
reports<string & Split, string>("expected string, got branded string");
reports<Tone, 0>("expected 0, got another type that reads the same (an enum, a brand or a look-alike)");
reports<Promise<Merged>, Merged>("expected an object, got Promise (is .resolves missing?)");
reports<Merged & ThisType<1>, Merged>("ThisType in actual only");
reports<{ a: 1 | 2 | undefined }, { a: 1 | 2 }>(".a: a union member (undefined) is in actual only");
// The compilers show private members in different ways.
export const twins: `.a.b: ${string}private members${string}` = "" as Diff<
  { a: { b: Safe } },
  { a: { b: Vault } }
>;
reports<Down<5, 1>, Down<5, 2>>(".down.down.down.down.down: expected 2, got 1");

// The shallowest difference is the first, and a cycle does not lengthen its path.
interface Ring<T> {
  next: Ring<T>;
  value: { of: T };
}
reports<{ a: { b: 1 }; z: 1 }, { a: { b: 2 }; z: 2 }>(".z: expected 2, got 1");
reports<Ring<1>, Ring<2>>(".value.of: expected 2, got 1");

export type Passing = [Expect<Equal<Split, Merged>>, Expect<Diff<Split, Merged>>, Expect<true>];
// @ts-expect-error
export type Unequal = Expect<Equal<Split, Frozen>>;
// @ts-expect-error
export type Explained = Expect<Diff<Split, Frozen>>;
// @ts-expect-error
export type Undecided = Expect<boolean>;
// @ts-expect-error
export type Unchecked = Expect<any>;

// A generic type may use them, and they wait for its arguments.
type IsAny<T> = Equal<T, any>;
type FromAny<T> = Equal<any, T>;
type FromUnknown<T> = Equal<unknown, T>;
export const verdicts: [
  IsAny<any>,
  IsAny<1>,
  FromAny<any>,
  FromAny<1>,
  FromUnknown<unknown>,
  FromUnknown<any>,
] = [true, false, true, false, true, false];
