import { different, equal, type Down, type Frozen, type Merged, type Split } from "./support.ts";

equal<(...args: [1, Split]) => void, (a: 1, b: Merged) => void>();
equal<(...args: readonly Split[]) => void, (...args: Merged[]) => void>();
equal<(...args: any) => Split, (...args: any[]) => Merged>();
equal<(...args: never) => Split, (...args: never) => Merged>();
equal<(a?: Split) => void, (a?: Merged | undefined) => void>();
equal<() => never, { (): never }>();
equal<(() => void) & Split, { (): void; a: 1; b: 2 }>();
different<() => void, (a?: 1) => void>();
different<() => void, (...args: any[]) => void>();
different<() => void, () => undefined>();
different<() => void, () => any>();
different<() => void, new () => void>();
different<(a?: 1) => void, (a: 1 | undefined) => void>();
different<(a: void) => void, () => void>();
different<(a: any) => void, (a: unknown) => void>();
different<(...args: never) => void, (...args: never[]) => void>();
different<(...args: 1[]) => void, (a?: 1, ...rest: 1[]) => void>();
different<(...args: [...1[], any]) => void, (...args: [...any[], 1]) => void>();
different<{ m(a: string): void }, { m(a: "x"): void }>();
different<(() => void) & { tag?: 1 }, () => void>();
different<(() => void) & { readonly name: string }, () => void>();
different<Function & Split, (() => void) & Merged>();

// this
equal<(this: unknown, a: Split) => void, (a: Merged) => void>();
different<(this: Date) => void, () => void>();
different<(this: void) => void, () => void>();
different<(this: any) => void, () => void>();
different<(this: never) => void, () => void>();
different<{ (this: Date): 0; (a: 1): 1 }, { (): 0; (a: 1): 1 }>();
different<<T>(this: Date, a: T) => T, <T>(a: T) => T>();
different<<T>(this: T, a: T) => T, <T>(a: T) => T>();

// Predicates
different<(a: unknown) => a is 1, (a: unknown) => boolean>();
different<(a: unknown) => a is unknown, (a: unknown) => boolean>();
different<(a: unknown) => a is Split, (a: unknown) => asserts a is Merged>();
different<(a: unknown) => a is any, (a: unknown) => a is unknown>();
different<(a: unknown, b: unknown) => a is Split, (a: unknown, b: unknown) => b is Merged>();
different<(a: unknown, b: unknown) => asserts a, (a: unknown, b: unknown) => asserts b>();
different<(a: unknown) => asserts a, (a: unknown) => void>();
different<(a: Split) => asserts a, (a: Merged) => void>();
different<(a: unknown) => asserts a, (a: unknown) => asserts a is unknown>();
different<(a: unknown) => asserts a is Split, (a: unknown) => void>();
different<((a: unknown) => asserts a) & { tag: 1 }, { (a: unknown): void; tag: 1 }>();
different<(a: 0, b: 0, c: 0, d: unknown) => d is Merged, (a: 0, b: 0, c: 0, d: unknown) => d is Frozen>();
different<(a: Split, b: 0, c: 0, d: unknown) => asserts d, (a: Merged, b: 0, c: 0, d: unknown) => void>();
interface AssertsThis<Args extends unknown[]> {
  is(...args: Args): asserts this;
}
different<AssertsThis<[]>, { is(): void }>();
different<AssertsThis<[Split]>, { is(a: Merged): void }>();
different<{ (a: Split): asserts a; (a: Split): void }, { (a: Merged): void; (a: Merged): asserts a }>();

// Overloads
equal<((a: 1) => 1) & ((a: 2) => 2), { (a: 1): 1; (a: 2): 2 }>();
equal<{ m(a: 1): 1 } & { m(a: 2): Split }, { m(a: 1): 1; m(a: 2): Merged }>();
equal<((a: 1) => 1) & ((a: 1) => 1), (a: 1) => 1>();
equal<(<T>(a: T) => T) & ((a: 1, b: Split) => 1), { <T>(a: T): T; (a: 1, b: Merged): 1 }>();
different<(() => 1) & (() => 2), (() => 2) & (() => 1)>();
different<{ (): 1; (): 1 }, () => 1>();
different<{ (): 1; (): 1; (): 2 }, { (): 1; (): 2; (): 2 }>();
different<{ (a: Split): 1; (a: Split): 1 }, (a: Merged) => 1>();
different<{ (a: 1): 0; (a: number): 0 }, (a: number) => 0>();
different<{ (...args: never): unknown; (): 1 }, () => 1>();
different<{ (...args: unknown[]): unknown; (): 1 }, () => 1>();
different<{ (): any; (a: 1): 1 }, { (): never; (a: 1): 1 }>();
different<{ (): 1; (this: Date): 1 }, { (): 1; (): 1 }>();
different<{ (a: Down<6, 1>): 0; (a: Down<6, 2>): 0 }, { (a: Down<6, 1>): 0; (a: Down<6, 3>): 0 }>();
different<{ <T>(a: T): void; (a: unknown): void }, { (a: unknown): void; <T>(a: T): void }>();
different<
  { <T>(a: T, b: Split): void; (a: unknown, b: Split): void },
  { (a: unknown, b: Merged): void; <T>(a: T, b: Split): void }
>();
different<
  { <T>(a: T, b: Split): void; (a: unknown, b: Merged): void },
  { (a: unknown, b: Merged): void; <T>(a: T, b: Split): void }
>();
different<{ <T>(a: T): void; (a: 1, b: Split): 1 }, { (a: unknown): void; (a: 1, b: Merged): 1 }>();
different<{ <T>(a: T): void; (a: 1, b: Split): 1 }, { <T, _U>(a: T): void; (a: 1, b: Merged): 1 }>();

// Constructors
declare class Open {
  constructor();
  tag: 1;
}
declare class Closed {
  private constructor();
  tag: 1;
}
declare class Inherited {
  protected constructor();
  tag: 1;
}
declare abstract class Base {
  tag: 1;
}
equal<(new () => Date) & Split, { new (): Date; a: 1; b: 2 }>();
equal<(abstract new () => Date) & Split, (abstract new () => Date) & Merged>();
equal<(new (a: 1) => Date) & (() => 1), { (): 1; new (a: 1): Date }>();
equal<typeof Open, { new (): { tag: 1 }; prototype: Open }>();
different<typeof Open, typeof Closed>();
different<typeof Open, typeof Base>();
different<typeof Closed, typeof Inherited>();
different<typeof Open, new () => Open>();
different<abstract new () => Split, new () => Merged>();
different<(abstract new () => Date) & Split, { new (): Date; a: 1; b: 2 }>();
different<(new () => Date) & (abstract new (a: 1) => Date), { new (): Date; new (a: 1): Date }>();
different<
  (abstract new () => Date) & (new (a: 1) => Date),
  (abstract new () => Date) & (abstract new (a: 1) => Date)
>();
different<{ new (): Date; (): 1 }, new () => Date>();
different<{ new (a: 1): Date; new (a: 2): Date }, { new (a: 2): Date; new (a: 1): Date }>();

// Type parameters
equal<<T>(a: T) => T, <U>(b: U) => U>();
equal<(<T>(a: T) => T) & Split, { <T>(a: T): T; a: 1; b: 2 }>();
equal<(new <T>(a: T) => T[]) & Split, { new <T>(a: T): T[]; a: 1; b: 2 }>();
equal<<T>(a: unknown) => a is T, <U>(a: unknown) => a is U>();
different<<T>(a: T) => T, (a: unknown) => unknown>();
different<<T>(a: T) => T, (a: any) => any>();
different<<T>(a: T) => void, (a: unknown) => void>();
different<<_T>() => void, () => void>();
different<<_T>(a: Split) => void, (a: Merged) => void>();
different<<T>(a: T) => T, <T, _U>(a: T) => T>();
different<<T>(a: T, b: Split) => T, <T, _U>(a: T, b: Merged) => T>();
different<<T, U>(a: T, b: U) => T, <T, U>(a: T, b: U) => U>();
different<<T, U>(a: T, b: U) => T, <U, T>(a: T, b: U) => T>();
different<<T = 1>(a?: T) => T, <T = 2>(a?: T) => T>();
different<<T extends Merged>(a: T) => T, <T extends Frozen>(a: T) => T>();
different<<T extends Split>(a: T) => void, (a: Merged) => void>();
different<<T extends Down<6, 1>>(a: T) => T, <T extends Down<6, 2>>(a: T) => T>();
different<<T>(a: T, f: (this: Date) => void) => T, <T>(a: T, f: () => void) => T>();
different<new <T>(a: T) => T[], new <T, _U>(a: T) => T[]>();
different<new <_T>(a: Split) => Date, new (a: Merged) => Date>();

// Generic methods of one declaration
interface Feed<T> {
  pipe<A>(one: (from: Feed<T>) => Feed<A>): Feed<A>;
  pipe<A, B>(one: (from: Feed<T>) => Feed<A>, two: (from: Feed<A>) => Feed<B>): Feed<B>;
  listen(next: (value: T) => void): void;
}
interface Erased<T> {
  take<U>(value: U | T): U;
}
equal<Feed<Split>, Feed<Merged>>();
different<Feed<Split>, Feed<Frozen>>();
different<Erased<Merged>, Erased<Frozen>>();
different<<T = 1>(a: Split) => T, <T = 2>(a: Merged) => T>();
