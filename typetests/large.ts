// Large types and limits. These cost seconds on TypeScript 5 and 6.
import { expectTypeOf, type Equal, type Expect } from "typefold/test";
import { different, equal, reports, type Down, type Frozen, type Merged, type Split } from "./support.ts";

interface Grow<T> {
  item: T;
  more: Grow<{ of: T }>;
}
interface Builder<T> {
  item: T;
  left(): Builder<{ l: T }>;
  middle(): Builder<{ m: T }>;
  right(): Builder<{ r: T }>;
}
type Wide<T> = { [Key in `${0 | 1 | 2 | 3 | 4 | 5}${Digit}${Digit}`]: T };
type Nest<T> = { p: T } | { readonly p: T };
type Overloaded<Last, Count extends 0[] = [], All = unknown> = Count["length"] extends 65
  ? All & (() => Last)
  : Overloaded<Last, [...Count, 0], All & ((index: Count["length"]) => void)>;
type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Thousand = `${Digit}${Digit}${Digit}`;
type Kinds<T, Kind = `${0 | 1 | 2}${Digit}${Digit}`> = Kind extends unknown
  ? { kind: Kind; value: T }
  : never;

reports<Grow<Split>, Grow<Merged>>("limit reached: 72 levels deep; does a type expand forever?");
reports<Builder<Split>, Builder<Merged>>(
  "limit reached: the same methods come back with ever more type arguments",
);
reports<Down<3, Wide<Split>>, Down<3, Wide<Merged>>>(
  "limit reached: more than 512 pairs of types on one level; does a type expand forever?",
);
reports<Overloaded<Split>, Overloaded<Merged>>("limit reached: more than 64 overloads");
reports<Kinds<Split>, Kinds<Merged>>("limit reached: unions of more than 512 object types in all");
reports<Nest<Nest<Nest<Nest<Nest<Split>>>>>, Nest<Nest<Nest<Nest<Nest<Merged>>>>>>(
  "limit reached: unions of look-alike members, nested more than 4 deep",
);

reports<Exclude<Thousand, "500"> | "5OO", Thousand>(
  "a union member ('500') is in expected only, and one ('5OO') in actual only",
);

// At a limit, neither the assertion nor its opposite holds.
// @ts-expect-error
export type Stopped = Expect<Equal<Grow<Split>, Grow<Merged>>>;
// @ts-expect-error
expectTypeOf<Grow<Split>>().toEqualTypeOf<Grow<Merged>>();
// @ts-expect-error
expectTypeOf<Grow<Split>>().not.toEqualTypeOf<Grow<Merged>>();

// Identical types reach no limit.
equal<Grow<{ a: 1 }>, Grow<{ a: 1 }>>();
equal<Kinds<{ a: 1 }>, Kinds<{ a: 1 }>>();
equal<Overloaded<{ a: 1 }>, Overloaded<{ a: 1 }>>();

type Splits<Kind> = Kind extends unknown ? { kind: Kind } & Split : never;
type Merges<Kind> = Kind extends unknown ? { kind: Kind; a: 1; b: 2 } : never;
equal<Thousand | Split, Thousand | Merged>();
different<Thousand, Exclude<Thousand, "500">>();
equal<Splits<`${Digit}${Digit}`>, Merges<`${Digit}${Digit}`>>();
equal<Down<60, Split>, Down<60, Merged>>();
different<Down<60, Split>, Down<60, Frozen>>();
different<Merged[] & Frozen[], Merged[]>();
different<Merged[] & readonly Merged[], Merged[]>();
different<{ a: 1 }[] & { b: 2 }[], Merged[]>();
different<[...0[], any, 1] & { tag: 1 }, [...0[], 1, any] & { tag: 1 }>();
different<[any, ...1[]] & { tag: 1 }, [any, ...any[]] & { tag: 1 }>();
different<[...Merged[], Frozen] & { tag: 1 }, [...Frozen[], Merged] & { tag: 1 }>();
different<[unknown, ...Down<6, 1>[]] & Split, [unknown, ...Down<6, 2>[]] & Merged>();
equal<RegExpMatchArray & Split, RegExpMatchArray & Merged>();
equal<string[] & Split, Merged & string[]>();
equal<HTMLElement & Split, HTMLElement & Merged>();
equal<Uint8Array & Split, Uint8Array & Merged>();
different<HTMLDivElement, HTMLInputElement>();
