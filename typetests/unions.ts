import { different, equal, type Down, type Frozen, type Merged, type Split } from "./support.ts";

equal<({ k: "l" } | { k: "r" }) & { id: 0 }, { k: "r"; id: 0 } | { k: "l"; id: 0 }>();
equal<Split | Merged, Merged>();
equal<Split | { a: 1 }, { a: 1 } | Merged>();
equal<Split | Frozen, Frozen | Merged>();
equal<Split | Frozen | null, null | ({ a: 1 } & { readonly b: 2 }) | Merged>();
equal<Split[] | Frozen[], Frozen[] | Merged[]>();
equal<(() => Split) | (() => Frozen), (() => Frozen) | (() => Merged)>();
equal<{ a: any } | ({ a: 1 } & {}), { a: 1 } | { a: any }>();
equal<{ p: Split | Frozen } | { p: Merged }, { p: Split } | { p: Merged | Frozen }>();
different<Split | { a: 1 }, { a: 1 }>();
different<Split | Frozen, Merged>();
different<Split | Frozen, Frozen>();
different<Split | null, Merged>();
different<Split | null, Merged | undefined>();
different<Split | null, null>();
different<Split | "a", Merged | string>();
different<Split | boolean, Merged | true>();
different<{ a: any } | { a: 1 }, { a: any }>();
different<{ a: any } | { a: 1 }, { a: any } | { a: 2 }>();
different<{ a: 1 | 2 }, { a: 1 } | { a: 2 }>();
different<[1 | 2], [1] | [2]>();
different<{} | string, {}>();
different<{} | Split, {}>();
different<object | Split, object>();
different<Function | (() => void), Function>();
different<{ p: Split | Frozen } | { p: Frozen }, { p: Merged } | { p: Merged | Frozen }>();
different<((this: Date) => void) | (() => void), () => void>();
different<Down<6, string> | Down<6, number>, Down<6, string>>();
different<Down<6, string> | Down<6, number>, Down<6, string> | Down<6, boolean>>();
equal<Down<6, Split> | Down<6, Frozen>, Down<6, Frozen> | Down<6, Merged>>();
equal<NoInfer<Split | null>, Merged | null>(); // since 5.4
different<NoInfer<Split | Frozen>, Merged>(); // since 5.4

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Splits<Kind> = Kind extends unknown ? { kind: Kind } & Split : never;
type Merges<Kind> = Kind extends unknown ? { kind: Kind; a: 1; b: 2 } : never;
different<Splits<Digit>, Merges<Exclude<Digit, 5>> | ({ kind: 5 } & Frozen)>();

// Recursion
type List<T> = { value: T } & { next: List<T> | null };
type FlatList<T> = { value: T; next: FlatList<T> | null };
type Ring<Last> = {
  value: 1;
  next: {
    value: 1;
    next: {
      value: 1;
      next: {
        value: 1;
        next: { value: 1; next: { value: Last; next: Ring<Last> | null } | null } | null;
      } | null;
    } | null;
  } | null;
};
type Json = string | number | null | Json[] | { [key: string]: Json };
type Json2 = string | number | null | Json2[] | ({ [key: string]: Json2 } & {});
type Twins<T> = { next: Twins<T>; value: T } | { next: Twins<T>; value: Frozen };
type Nested<T> = T | Nested<T>[];
type Curried<T> = (value: T) => Curried<T>;
interface Fluent<T> {
  set(value: T): this;
  get(): T;
}
interface Callable<T> {
  (value: T): this;
  tag: 1;
}
interface Grow<T> {
  item: T;
  more: Grow<T[]>;
}

equal<List<1>, FlatList<1>>();
equal<List<1>, Ring<1>>();
different<List<1>, Ring<any>>();
equal<Json, Json2>();
equal<Twins<Split>, Twins<Merged>>();
different<Twins<Split>, Twins<Frozen>>();
equal<Nested<Split>, Nested<Merged>>();
different<Nested<Split>, Nested<Frozen>>();
equal<Curried<Split>, Curried<Merged>>();
equal<Fluent<Split>, Fluent<Merged>>();
equal<Callable<Split>, Callable<Merged>>(); // since 5.4
different<Callable<Split>, Callable<Frozen>>(); // since 5.4
different<Grow<Split>, Grow<Frozen>>();
equal<Grow<Split>, Grow<Split>>();
different<NoInfer<{ a: 1 } | { a: 1; b?: 2 }>, { a: 1 }>(); // since 5.4
