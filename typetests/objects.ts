import { different, equal, type Frozen, type Merged, type Split } from "./support.ts";

interface User {
  readonly id: number;
  nick?: string;
  age: number;
}
type Simplify<T> = { [Key in keyof T]: T[Key] } & {};

equal<Split, Merged>();
equal<{ a: 1; b: 2 } & { c: 3 }, { a: 1 } & { b: 2; c: 3 }>();
equal<{ a: { x: 1 } } & { a: { y: 2 } }, { a: { x: 1; y: 2 } }>();
equal<{ a: string } & { a: "x" }, { a: "x" }>();
equal<{ a: string } & { a: number }, { a: never }>();
equal<{ kind: 1 } & { kind: 2 }, never>(); // since 5.4
equal<{ p: { kind: 1 } & { kind: 2 } }, { p: never }>(); // since 5.4
equal<Pick<User, "id"> & Omit<User, "id">, User>();
equal<Partial<Split>, Partial<Merged>>();
equal<Readonly<Split>, { readonly a: 1; readonly b: 2 }>();
equal<Omit<Split, "a">, Omit<Merged, "a">>();
equal<Simplify<Split>, Simplify<Merged>>();
equal<Required<Split>, Required<Merged>>();
equal<{} & { a: 1 }, { a: 1 }>();
equal<{}, Record<never, 1>>();
equal<{ 0: Split }, { "0": Merged }>();
equal<{ m(): Split }, { m: () => Merged }>();
equal<{ get a(): 1 }, { readonly a: 1 }>();
equal<{ then: Split }, { then: Merged }>();
equal<{ length: Split; name: 1 }, { length: Merged; name: 1 }>();
equal<{ toString: Split }, { toString: Merged }>();
different<Split, { a: 1 }>();
different<Split, { a: 1 } | { b: 2 }>();
different<{ toString(): string }, {}>();
different<{ constructor: Function }, {}>();
different<Object, {}>();
different<Function, () => any>();
different<{ a: never }, {}>();
different<{ a: undefined }, {}>();
different<{ a?: never }, {}>();
different<{ a?: never }, { a?: 1 }>();

// Modifiers
equal<{ a?: 1 } & { a: 1 }, { a: 1 }>();
equal<{ readonly a: 1 } & { a: 1 }, { a: 1 }>();
equal<{ readonly a: 1 } & { readonly a: 1; b: 2 }, { readonly a: 1; b: 2 }>();
equal<{ a?: { x: 1 } } & { a?: { y: 2 } }, { a?: { x: 1; y: 2 } }>();
different<{ a?: 1 }, { a: 1 | undefined }>();
different<{ a?: any }, { a: any }>();
different<{ a?: unknown }, { a: unknown }>();
different<{ a?: 1 }, { b?: 1 }>();
different<{ readonly a: 1 } & { b: 2 }, Frozen>();
different<Readonly<Split>, Readonly<Merged & { c?: 3 }>>();
different<Partial<Split>, Partial<Frozen>>();
different<Pick<Split, "b">, Pick<Frozen, "b">>();

// Index signatures
equal<{ a: 1 } & { [key: string]: number }, { a: 1; [key: string]: number }>();
equal<{ [key: string]: { a: 1 } } & { [key: string]: { b: 2 } }, Record<string, Merged>>();
equal<{ [key: string]: 1 } & { [key: symbol]: 1 }, Record<string | symbol, 1>>();
different<{ readonly [key: string]: 1 }, { [key: string]: 1 }>(); // since 5.4
different<{ [key: string]: 1 }, { [key: string]: 1; [key: number]: 1 }>();
different<{ [key: string]: 1 }, { [key: string]: 1 } & { a?: never }>();
different<{ [key: string]: any }, { [key: string]: any; a?: 1 }>();
different<{ [key: string]: any }, object>();
different<{ [key: string]: any }, {}>();
different<{ [key: string]: never }, {}>();
different<{ [key: string]: unknown; a: 1 }, { [key: string]: unknown; readonly a: 1 }>();
different<{ [key: `a${string}`]: 1 }, { [key: `b${string}`]: 1 }>();
different<{ [key: number]: 1 }, { [key: `${number}`]: 1 }>();

// any, unknown and never
equal<any, any>();
equal<unknown, unknown>();
equal<never, never>();
different<any, unknown>();
different<any, never>();
different<any, {}>();
different<any, string>();
different<any, Split>();
different<unknown, {} | null | undefined>();
different<unknown, never>();
different<never, Split>();
different<never, undefined>();
different<void, undefined>();
different<null, undefined>();
equal<{ a: any } & { a: 1 }, { a: any }>();
different<{ a: any }, { a: unknown }>();
different<{ a: any }, { a: never }>();
different<any[], unknown[]>();
different<never[], []>();

// ThisType
equal<Split & ThisType<Date>, ThisType<Date> & Merged>();
equal<Split & Record<never, 1>, Merged>();
different<Split & ThisType<Date>, Merged>();
different<Merged & ThisType<{}>, Merged>();
different<Merged & ThisType<Date>, Merged & ThisType<RegExp>>();
different<(() => void) & ThisType<Date>, () => void>();

// object
equal<object & { a: 1 } & { b: 2 }, object & Merged>();
different<object, {}>();
different<object & Split, Merged>();
different<object & { a: 1 }, { a: 1 }>();
different<object & (() => void), () => void>();
different<object & string[], string[]>();
different<object & Promise<1>, Promise<1>>();
different<{ p: object & Split } | null, { p: Merged } | null>();
