// Every place a type can stand in. In each, merging must be seen through, and a hidden change must be seen.
import type { Equal } from "typefold/test";
import type { Down, Frozen, Merged, Split } from "./support.ts";

interface Tree<T> {
  item: T;
  children: Tree<T>[];
}
declare class Cell<T> {
  private held: T;
}
declare class Guarded<T> {
  protected held: T;
  open: 1;
}
interface Tagged<T> extends Array<T> {
  tag: 1;
}
interface Sorted<T> extends Map<string, T> {
  first(): T;
}
declare class Outcome<T> {
  map<U>(change: (value: T) => U): Outcome<U>;
}
interface GuardsThis<T> {
  is(): this is T;
}
interface AssertsThis<T> {
  is(): asserts this is T;
}
declare const key: unique symbol;

interface Places<T> {
  property: { p: T };
  optional: { p?: T };
  numericKey: { 0: T };
  symbolKey: { [key]: T };
  getter: { get p(): T };
  stringIndex: { [key: string]: T };
  numberIndex: { [key: number]: T };
  symbolIndex: { [key: symbol]: T };
  patternIndex: { [key: `on${string}`]: T };
  behindIndex: { p: T; [key: string]: unknown };
  numberBehindString: { [key: number]: T; [key: string]: unknown };
  patternBehindString: { [key: `on${string}`]: T; [key: string]: unknown };
  record: Record<"x" | "y", T>;
  partial: Partial<{ p: T }>;
  array: T[];
  readonlyArray: readonly T[];
  nestedArray: T[][][];
  tuple: [0, T];
  labelledTuple: [first: T, second: 0];
  optionalElement: [0, T?];
  rest: [0, ...T[]];
  restAfterOptional: [0?, ...T[]];
  leadingRest: [...T[], 0];
  trailing: [...unknown[], T];
  trailingButOne: [unknown, ...unknown[], T, unknown];
  restBetween: [unknown, ...T[], unknown];
  taggedArray: T[] & { tag: 1 };
  taggedTuple: [T, unknown] & { tag: 1 }; // costly
  arrayTag: string[] & { tag: T }; // costly
  arraySubtype: Tagged<T>; // costly
  nullable: T | null | undefined;
  union: T | { other: 1 } | string;
  discriminated: { kind: "x"; p: T } | { kind: "y"; p: T };
  lookAlikes: { p: T } | { readonly p: Merged } | { p: any };
  parameter: (p: T) => void;
  optionalParameter: (first: 0, p?: T) => void;
  restParameter: (...p: T[]) => void;
  unionOfParameters: (...p: [T] | [0, 0]) => void;
  result: () => T;
  self: (this: T) => void;
  method: { m(p: T): void };
  callback: (f: (p: T) => void) => void;
  hybridCall: { (p: T): void; tag: 1 };
  hybridProperty: { (): void; tag: T };
  besideGeneric: { <U>(x: U): U; tag: T };
  guard: (x: unknown) => x is T;
  optionalGuard: (x?: unknown) => x is T;
  secondGuard: (x: unknown, y: unknown) => y is T;
  thirdGuard: (x: unknown, y: 0, z: unknown, ...rest: 1[]) => z is T;
  guardParameter: (x: unknown, p: T) => x is string;
  assertion: (x: unknown, message?: string) => asserts x is T;
  secondAssertion: (x: unknown, y: unknown) => asserts y is T;
  bareAssertion: (x: T) => asserts x;
  thisGuard: GuardsThis<T>;
  thisAssertion: AssertsThis<T>;
  hybridGuard: { (x: unknown): x is T; tag: 1 };
  firstOverload: { (p: T): 0; (p: 1): 1; (p: 2): 2 };
  middleOverload: { (p: 0): 0; (p: 1): T; (p: 2): 2 };
  overloadThis: { (this: T): 0; (p: 1): 1 };
  overloadGuard: { (x: unknown): x is T; (): 1 };
  overloadBeforeGeneric: { (p: T): 0; <U>(x: U, y: U): U };
  overloadAfterGeneric: { <U>(x: U, y: U): U; (p: T): 0 };
  constructorParameter: new (p: T) => Date;
  instance: new () => T;
  abstractInstance: abstract new () => T;
  mixin: new (...args: any[]) => T;
  constructorOverload: { new (p: T): Date; new (): RegExp };
  callAndConstruct: { (p: T): 0; new (p: T): Date };
  brand: string & { brand: T };
  besideObject: object & { p: T };
  promise: Promise<T>;
  taggedPromise: Promise<T> & { cancel(): void };
  promiseLike: PromiseLike<T>;
  mapKey: Map<T, 0>;
  mapValue: ReadonlyMap<0, T>;
  mapSubtype: Sorted<T>;
  set: Set<T>;
  readonlySet: ReadonlySet<T>;
  weakMap: WeakMap<object, T>;
  weakSet: WeakSet<T & object>;
  weakRef: WeakRef<T & object>;
  arrayLike: ArrayLike<T>;
  iterable: Iterable<T>;
  iterator: Iterator<T>;
  iterableIterator: IterableIterator<T>;
  arrayIterator: ArrayIterator<T>; // since 5.6
  yields: Generator<T>;
  generatorReturn: Generator<0, T>;
  generatorNext: Generator<0, 0, T>;
  asyncIterable: AsyncIterable<T>;
  asyncGenerator: AsyncGenerator<T>;
  settled: PromiseSettledResult<T>;
  event: CustomEvent<T>; // costly
  thisType: { run(): void } & ThisType<T>;
  genericMethod: Outcome<T>;
  stream: ReadableStream<T>; // costly
  tree: Tree<T>;
  privateMember: Cell<T>;
  protectedMember: Guarded<T>;
  privateInIntersection: Cell<T> & { tag: 1 };
  deep: Down<8, T>;
  noInfer: { p: NoInfer<T> }; // since 5.4
}

/** The places where `Equal` does not give `Verdict`. */
type Failing<A, B, Verdict> = {
  [Place in keyof Places<A>]: Equal<Places<A>[Place], Places<B>[Place]> extends Verdict ? never : Place;
}[keyof Places<A>];

declare function everywhere<A, B, Verdict>(
  this: [Failing<A, B, Verdict>] extends [never] ? void : { failsAt: Failing<A, B, Verdict> & string },
): void;

everywhere<Split, Merged, true>();
everywhere<Frozen, Split, false>();

// The compiler's identity check calls each of these pairs identical.
everywhere<{ f: (this: Date) => void }, { f: () => void }, false>(); // costly
everywhere<Down<5, string>, Down<5, number>, false>(); // costly
