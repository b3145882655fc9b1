// Reads and rebuilds type predicates. One names its parameter in syntax, so each position is written out.
import type { Pattern } from "./overloads.ts";

/** A signature that a function may turn out to have, and what to call it. */
export interface Form<Name extends string = string, Signature = unknown> {
  name: Name;
  signature: Signature;
}

interface GuardsThis<This, Args extends unknown[], T> {
  (this: This, ...args: Args): this is T;
}
interface AssertsThis<This, Args extends unknown[], T> {
  (this: This, ...args: Args): asserts this is T;
}

// oxlint-disable-next-line typescript/no-explicit-any -- only `any` admits a predicate of an inferred type
type Any = any;

/** The type in the predicate of the signature before `Fillers`, or `unknown`. */
export type NarrowedType<Signatures, Fillers extends object> = Signatures extends
  | Pattern<(a: Any) => a is infer T, Fillers>
  | Pattern<(a: Any, b: Any) => b is infer T, Fillers>
  | Pattern<(a: Any, b: Any, c: Any) => c is infer T, Fillers>
  | Pattern<(a: Any) => asserts a is infer T, Fillers>
  | Pattern<(a: Any, b: Any) => asserts b is infer T, Fillers>
  | Pattern<(a: Any, b: Any, c: Any) => asserts c is infer T, Fillers>
  | Pattern<GuardsThis<unknown, [], infer T>, Fillers>
  | Pattern<AssertsThis<unknown, [], infer T>, Fillers>
  | {}
  ? T
  : never;

/** Each signature with these parameters that narrows `this`, or one of the first three, to `T`. */
export type PredicateForms<This, Args extends unknown[], T> =
  | Form<"a guard of this", GuardsThis<This, Args, T>>
  | Form<"an assertion of this", AssertsThis<This, Args, T>>
  | (Args extends [infer A, ...infer Rest] ? OnFirst<This, A, Rest, T> : OnOptionalFirst<This, Args, T>)
  | (Args extends [infer A, infer B, ...infer Rest] ? OnSecond<This, A, B, Rest, T> : never)
  | (Args extends [infer A, infer B, infer C, ...infer Rest] ? OnThird<This, A, B, C, Rest, T> : never);

type Forms<Index extends number, Guard, Assertion> =
  | Form<`a guard of parameter ${Index}`, Guard>
  | Form<`an assertion of parameter ${Index}`, Assertion>;

type Truthy<Index extends number, Signature> = Form<
  `an assertion that parameter ${Index} is truthy`,
  Signature
>;

type OnFirst<This, A, Rest extends unknown[], T> =
  | Truthy<0, (this: This, a: A, ...rest: Rest) => asserts a>
  | ([T] extends [A]
      ? Forms<
          0,
          (this: This, a: A, ...rest: Rest) => a is T,
          (this: This, a: A, ...rest: Rest) => asserts a is T
        >
      : never);

type OnOptionalFirst<This, Args extends unknown[], T, A = Args[0]> = Args extends [unknown?, ...infer Rest]
  ? | Truthy<0, (this: This, a?: A, ...rest: Rest) => asserts a>
    | ([T] extends [A]
        ? Forms<
            0,
            (this: This, a?: A, ...rest: Rest) => a is T,
            (this: This, a?: A, ...rest: Rest) => asserts a is T
          >
        : never)
  : never;

type OnSecond<This, A, B, Rest extends unknown[], T> =
  | Truthy<1, (this: This, a: A, b: B, ...rest: Rest) => asserts b>
  | ([T] extends [B]
      ? Forms<
          1,
          (this: This, a: A, b: B, ...rest: Rest) => b is T,
          (this: This, a: A, b: B, ...rest: Rest) => asserts b is T
        >
      : never);

type OnThird<This, A, B, C, Rest extends unknown[], T> =
  | Truthy<2, (this: This, a: A, b: B, c: C, ...rest: Rest) => asserts c>
  | ([T] extends [C]
      ? Forms<
          2,
          (this: This, a: A, b: B, c: C, ...rest: Rest) => c is T,
          (this: This, a: A, b: B, c: C, ...rest: Rest) => asserts c is T
        >
      : never);
