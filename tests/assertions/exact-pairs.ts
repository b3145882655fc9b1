// Pairs on which types alone give no answer or the wrong one. `S`, `M` and `F` are split, merged and frozen.
import type { CompilerVersion } from "../support/project.ts";

export const prelude = `
type S = { a: 1 } & { b: 2 }; type M = { a: 1; b: 2 }; type F = { a: 1; readonly b: 2 };
interface Named { a: 1; b: 2 }
interface Seq<T> { head: T; map<U>(f: (x: T) => U): Seq<U> }
declare class Copy<T> { head: T; map<U>(f: (x: T) => U): Copy<U> }
interface Keyed<T> { get<K extends keyof T>(key: K): T[K] }
interface Grow<T> { more: Grow<T[]>; item: T }
interface Grow2<T> { more: Grow2<T[]>; item: T }
type GrowAlias<T> = null | { more: GrowAlias<[T]>; item: T };
interface Rule<T> { maybe(): Rule<T | undefined>; many(): Rule<T[]>; later(): Rule<Promise<T>>; sample: T }
interface Unused<T> { tag: 1 }
interface Sees<T> { isRecord: T extends Record<string, unknown> ? 1 : 0 }
interface Defaults<T> { make<U = T>(): U }
interface Ref<T, In> { get value(): T; set value(next: In) }
declare class Two<T, U> { private first: T; private second: U; private other: any }
type IsText<T> = T extends string ? 1 : 0;
type Deep<T> = T extends (infer E)[] ? Deep<E> : T;
type Down<N, L, C extends 0[] = []> = C["length"] extends N ? L : { n: Down<N, L, [...C, 0]> };
declare function boxed<T>(value: T): { value: T };
function local<T>() { type Local<U> = { t: T; u: U }; return null! as Local<0>; }
function withDefault(a = 1, b?: 2) {}
function defaultFirst(a = 1, b: 2) {}
namespace Fixed { export const a = 1; }
namespace Loose { export let a: 1 = 1; }
`;

type Pair = [a: string, b: string, since?: CompilerVersion];

export const equalPairs: Pair[] = [
  ["<T>(x: T, o: S) => T", "<U>(x: U, o: M) => U"],
  ["<T extends S = S>(x: T) => T", "<T extends M = M>(x: T) => T"],
  ["<T>(x: T) => T & { a: 1 } & { b: 2 }", "<T>(x: T) => M & T"],
  ["<T, K extends keyof T>(x: T, k: K) => T[K] | S", "<A, B extends keyof A>(x: A, k: B) => M | A[B]"],
  ["<T extends unknown>(x: T) => T", "<T>(x: T) => T"],
  [
    "<T>(x: T) => T extends (infer E extends S)[] ? E : S",
    "<U>(x: U) => U extends (infer I extends M)[] ? I : M",
  ],
  ["<T>(x: T) => IsText<T>", "<T>(x: T) => T extends string ? 1 : 0"],
  ["<T>(x: T) => Deep<T & S>", "<T>(x: T) => Deep<T & M>"],
  ["<T>(x: T) => Partial<T & S>", "<U>(x: U) => Partial<U & M>"],
  ["<T>(x: T) => { [K in keyof T]: S }", "<U>(x: U) => { [P in keyof U]: M }"],
  ["<T extends string>(x: `a${Uppercase<T>}`) => S", "<U extends string>(x: `a${Uppercase<U>}`) => M"],
  ["<T extends unknown[]>(...x: [S, ...T]) => T", "<T extends unknown[]>(x: M, ...y: T) => T"],
  ["<T>(x: T, y: NoInfer<T>, o: S) => T", "<T>(x: T, y: NoInfer<T>, o: M) => T", "5.4"],
  ["new <T>(x: T) => S", "new <T>(x: T) => M"],
  ["(a: 0, b: 0, c: 0, d: unknown) => d is S", "(a: 0, b: 0, c: 0, d: unknown) => d is M"],
  ["Seq<S>", "Seq<M>"],
  ["Seq<S>", "Copy<M>"],
  ["Seq<S> & { tag: 1 }", "{ head: M; tag: 1; map<V>(f: (x: M) => V): Seq<V> }"],
  ["Keyed<S>", "Keyed<M>"],
  ["Grow<S>", "Grow<M>"],
  ["Grow<S>", "Grow2<M>"],
  ["GrowAlias<S>", "GrowAlias<M>"],
  ["Rule<S>", "Rule<M>"],
  ["ReadableStream<S>", "ReadableStream<M>"],
  ["Unused<1>", "Unused<2>"],
  ["Defaults<S>", "Defaults<M>"],
  ["Omit<{ a: 1; b: Omit<{ c: 1; d: 1 }, 'd'> }, 'a'>", "Omit<{ b: Omit<{ c: 1; e: 2 }, 'e'> }, 'z'>"],
  ["{ get v(): 1; set v(x: 1 | S) }", "{ get v(): 1; set v(x: M | 1) }"],
  ["{ get v(): 1; set v(x: 1) }", "{ v: 1 }"],
  ["Ref<1, 1 | 2>", "{ get value(): 1; set value(next: 1 | 2) }"],
  ["{ run(): void } & ThisType<S>", "ThisType<M> & { run(): void }"],
  ["typeof withDefault", "(a?: number, b?: 2) => void"],
  ["typeof defaultFirst", "(a: number | undefined, b: 2) => void"],
  ["typeof Fixed", "{ readonly a: 1 }"],
  ["({ k: 1 } | { k: 2 }) & { k: 1 }", "{ k: 1 }"],
];

export const differentPairs: Pair[] = [
  ["<const T>(x: T) => T", "<T>(x: T) => T"],
  ["<T>(x: T, y: NoInfer<T>) => T", "<T>(x: T, y: T) => T", "5.4"],
  ["<T>(x: T) => NoInfer<T>[]", "<T>(x: T) => T[]", "5.4"],
  ["<T>(x: T, f: (this: T) => void) => void", "<T>(x: T, f: () => void) => void"],
  ["<T = 1>(o: S) => T", "<T = 2>(o: M) => T"],
  ["<T = 1>(o: S) => T", "<T>(o: M) => T"],
  ["<T, U = unknown>(x: T) => U", "<T, U>(x: T) => U"],
  ["<T, U>(x: T, y: U, o: S) => T", "<U, T>(x: T, y: U, o: M) => T"],
  ["<T>(x: T) => (() => 1) & T", "<T>(x: T) => T & (() => 1)"],
  ["<T>(x: T) => { m(): 1 } & T", "<T>(x: T) => T & { m(): 1 }"],
  ["<T, U>(x: T, y: U) => T & U", "<T, U>(x: T, y: U) => U & T"],
  ["<T>(x: T) => T & {}", "<T>(x: T) => T"],
  ["<T>(x: T) => T & S", "<T>(x: T) => T & F"],
  ["<T>(x: T) => Partial<T>", "<T>(x: T) => {}"],
  ["<T>(x: T) => { [K in keyof T]?: 1 }", "<T>(x: T) => { [K in keyof T]: 1 }"],
  ["<T>(x: T) => { readonly [K in keyof T]: 1 }", "<T>(x: T) => { -readonly [K in keyof T]: 1 }"],
  ["<T>(x: T) => { [K in keyof T]: M }", "<T>(x: T) => { [K in keyof T]: F }"],
  ["<T>(x: T) => { [K in keyof T as K & string]: 1 }", "<T>(x: T) => { [K in keyof T]: 1 }"],
  ["<T>(x: T) => T extends 1 ? M : 0", "<T>(x: T) => T extends 1 ? F : 0"],
  ["<T>(x: T) => T extends [infer A, infer B] ? A : 0", "<T>(x: T) => T extends [infer A, infer B] ? B : 0"],
  ["<T>(x: T) => T extends [infer A, infer A] ? 1 : 0", "<T>(x: T) => T extends [infer A, infer B] ? 1 : 0"],
  ["<T extends [1 | '']>(x: T) => IsText<T[0]>", "<T extends [1 | '']>(x: T) => T[0] extends string ? 1 : 0"],
  ["<T extends string>(x: Uppercase<T>) => 1", "<T extends string>(x: Lowercase<T>) => 1"],
  ["<T>(x: T) => <U>(y: U) => T", "<T>(x: T) => <U>(y: U) => U"],
  ["{ get v(): 1; set v(x: 1 | 2) }", "{ get v(): 1; set v(x: 1) }"],
  ["{ get v(): 1; set v(x: 1 | 2) } & { a: 1 }", "{ v: 1; a: 1 }"],
  ["Ref<1, 1>", "Ref<1, 1 | 2>"],
  ["Ref<1, 1 | 2>", "{ value: 1 }"],
  ["Defaults<1>", "Defaults<2>"],
  ["Sees<Named>", "Sees<M>"],
  ["Two<M, F>", "Two<F, M>"],
  ["Keyed<M>", "Keyed<F>"],
  ["Seq<S>", "Copy<F>"],
  ["Grow<S>", "Grow2<F>"],
  ["GrowAlias<S>", "GrowAlias<F>"],
  ["Rule<S>", "Rule<F>"],
  ["ReturnType<typeof local<1>>", "ReturnType<typeof local<2>>"],
  ["ReturnType<typeof boxed<M>>", "ReturnType<typeof boxed<F>>"],
  ["{ run(): void } & ThisType<M>", "{ run(): void } & ThisType<F>"],
  ["{ run(): void } & ThisType<M>", "{ run(): void }"],
  ["typeof Fixed", "typeof Loose"],
  ["Down<90, string>", "Down<90, number>"],
];
