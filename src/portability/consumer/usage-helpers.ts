// The global declarations that generated consumer code uses. All its files share them, and so what the compiler caches.

/**
 * `__Nevers` leaves a generic function its defaults, and `__Samples` takes the branches that an object would. Passing
 * `any` would take every branch of a recursive type at once, which can cost the compiler seconds.
 */
const HELPERS = `declare const __any: any;
declare function __some<T>(): T;
declare function __callable<T>(value: T): Extract<T, Function>;
declare function __instanceOf<T>(value: abstract new (...args: any) => T): T;
declare function __having<T, K extends PropertyKey>(value: T, key: K): T extends unknown ? (K extends keyof T ? T : never) : never;
declare function __elementOf<T>(value: T): T extends ReadonlyMap<any, infer V> ? V : T extends string ? never : T extends Iterable<infer E> | AsyncIterable<infer E> ? E : T extends { [key: string]: infer V } ? V : never;
type __Nevers<A> = A extends readonly [unknown, ...infer Rest] ? [never, ...__Nevers<Rest>] : [];
type __Samples<A> = { [K in keyof A]: unknown extends A[K] ? { sample: { value: number } } : A[K] };
`;

/** The parameters of each of `count` overloads, as a tuple. `Parameters` would give only those of the last. */
export const overloadsOf = (type: string, count: number, constructs: boolean): string =>
  `__${constructs ? "Constructs" : "Calls"}${count}<${type}>`;

function overloadsHelper(name: string): string {
  const lists = Array.from({ length: Number(/\d+/.exec(name)![0]) }, (_, index) => `A${index}`);
  const prefix = name.startsWith("__Constructs") ? "new " : "";
  const signatures = lists.map((list) => `${prefix}(...args: infer ${list}): any`).join("; ");
  return `type ${name}<F> = Extract<F, Function> extends { ${signatures} } ? [${lists.join(", ")}] : never;\n`;
}

/** The text of the declaration file that these files of generated code need. */
export function helpersFor(texts: readonly string[]): string {
  const names = new Set(
    texts.flatMap((text) => text.match(/\b__(?:Calls|Constructs)\d{1,4}(?=<typeof )/g) ?? []),
  );
  return HELPERS + [...names].map(overloadsHelper).join("");
}
