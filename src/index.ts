// The markers that user code imports. The plugin replaces each call; these bodies run without it.

declare const precompiled: unique symbol;

/** A value that only `precompile` can unwrap. A function that returns one is build-time only. */
export interface Precompiled<T> {
  readonly [precompiled]: T;
}

/** What `precompile` gives for `T`. */
type Unwrapped<T> = 0 extends 1 & T
  ? T
  : T extends Precompiled<infer Value>
    ? Value
    : T extends Promise<infer Value>
      ? Promise<Unwrapped<Value>>
      : T;

/** Calls `compute` at build time, and ships only the result. A promise stays a promise. */
export function precompile<T>(compute: () => T): Unwrapped<T>;
/** Evaluates the argument at build time, and ships only its value. A promise stays a promise. */
export function precompile<T>(value: T): Unwrapped<T>;
export function precompile(value: unknown): unknown {
  return typeof value === "function" ? value() : value;
}

/** Hides `value` behind a type that only `precompile` unwraps. */
export function makePrecompiled<T>(value: T): Precompiled<T> {
  return value as Precompiled<T>;
}

/** `NoInfer`, which TypeScript has only from 5.4. */
type NotInferred<T> = [T][T extends unknown ? 0 : never];

/** The value of a build symbol. The build fails if the symbol is not defined. */
export function flag<T = boolean>(name: string): T;
/** The value of a build symbol. Where it is not defined, `fallback` decides at run time. */
export function flag<T = boolean>(name: string, fallback: T): NotInferred<T>;
export function flag(name: string, ...fallback: unknown[]): unknown {
  if (fallback.length > 0) return fallback[0];
  throw new Error(
    `flag(${JSON.stringify(name)}) ran without the typefold plugin. Add the plugin to this build, or pass a fallback.`,
  );
}

/**
 * An instance of the global class `Name` where the consumer's types have one, and `Bound` elsewhere.
 * It reads the construct signature, because the `prototype` of a class like `Buffer` is `any`.
 */
export type Placeholder<Name extends string, Bound = unknown> = typeof globalThis extends {
  [Key in Name]: abstract new (...args: never) => infer Instance;
}
  ? Instance
  : Bound;

/** From here on, adds `T` to the type of a variable or property, or replaces its `any`. It checks nothing. */
export function redeclare<T>(value: unknown): asserts value is T;
export function redeclare(): void {}
