// Asks the compiler whether two types are the same. Each question rests on one rule of inference: against
// `X & infer Rest`, the parts identical to X are set aside, and Rest is `unknown` if none is left.

/**
 * Keeps a type whole, be it a union, `any` or `never`. Two boxes relate only if their contents do, both
 * ways. With a property instead, intersecting two boxes would intersect their contents, at great cost.
 */
export interface Box<in out T> {
  (content: T): T;
}

/** A box for two, which asks two questions for the price of one. */
export interface Two<in out First, in out Second> {
  (first: First, second: Second): [First, Second];
}

/** Whether each is assignable to the other. */
export type AreAssignable<A, B> = Box<A> extends Box<B> ? true : false;

/**
 * The compiler's identity check. It misses a `this` that only one side has, the order of an
 * intersection and deep computed differences, so it is never enough for two object types.
 */
export type Identical<A, B> = A | B extends unknown
  ? Box<A> extends Box<B> & (infer Rest)
    ? unknown extends Rest
      ? true
      : false
    : false
  : never;

/** Each member of a union in a box of its own, where no member absorbs another. */
export type Boxed<Union> = Union extends unknown ? Box<Union> : never;

/** Whether each of `Members` is the very same type as a member of `Union`. */
export type Includes<Union, Members> = IsSame<Boxed<Union>, Boxed<Union | Members>>;

/** Whether the two are the very same type. Only then do two boxes collapse into one. */
export type IsSame<A, B> =
  (<T>() => T extends Box<A> ? 1 : 2) extends <T>() => T extends Box<A> | Box<B> ? 1 : 2 ? true : false;

type BoxedObjects<Union> = Union extends object ? Box<Union> : never;

/** Whether `T` is an object type and not a union. */
export type IsOneObject<T> =
  BoxedObjects<T> extends Box<T> & (infer Rest) ? (unknown extends Rest ? true : false) : false;

/** The parts of the intersection `A` that `B` does not have, or `unknown` if there is none. */
export type OwnParts<A, B> = A extends (B & (infer Rest)) | {} ? Rest : never;

/** The parts of the intersection `A` that `B` has too, or `unknown` if there is none. */
export type SharedParts<A, B> = OwnParts<A, OwnParts<A, B>>;

/**
 * Whether `T` is `Result`, also where `T` waits for a type parameter and a plain conditional type would
 * wait with it. It waits only while `A` or `B` is itself a type parameter.
 */
export type IsKnownToBe<T, Result, A, B> =
  unknown extends OwnParts<[A, B] extends [unknown, unknown] ? Box<T> : never, Box<Result>> ? true : false;

/** Every type extends it, whatever `T` is. */
type Anything<T> = unknown extends T ? T : unknown;

/** `T` without `NoInfer`, which hides a union from distribution. Inference to a conditional type looks through it. */
export type Bare<T> = T extends Anything<infer Inner> ? Inner : never;

/** Whether two object types come from one declaration, as `Set<1>` and `Set<2>` do, or are identical. */
export type ShareDeclaration<A, B> = A | 0 extends B | (infer Rest) | {}
  ? Rest | 0 extends 0
    ? true
    : false
  : false;
