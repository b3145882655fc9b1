// Compares the signatures of two types. What inference shows of each is walked like any other type. What
// it hides must be absent, which rewriting the signature proves, identical, or from one declaration.
import type {
  Descend,
  Difference,
  OnOneSide,
  UnlessIdentical,
  Unlocated,
  WalkLimit,
} from "./observations.ts";
import type { Identical, ShareDeclaration, SharedParts, Two } from "./identity.ts";
import type { AnyList } from "./lists.ts";
import type { HasSignature, Joined, Listed, Pattern, Start } from "./overloads.ts";
import type { Form } from "./predicates.ts";
import type { Via } from "./print.ts";
import type { Mutable, Reading, Readings, Rewritten, SignatureKind } from "./readings.ts";

/** The reading of a function that has one plain signature and nothing else, or `false`. */
export type AsPlainFunction<F> = F extends (
  this: infer This,
  ...args: infer Args extends AnyList
) => infer Result
  ? Identical<F, (this: This, ...args: Args) => Result> extends true
    ? Reading<This, Mutable<Args>, Result>
    : false
  : false;

/** The last signatures show a `this` that one side lacks, and most changes in the order of overloads. */
export type AreIdenticalFunctions<A, B> = Identical<Two<A, LastSignature<A>>, Two<B, LastSignature<B>>>;

type LastSignature<F> = F extends (this: infer This, ...args: infer Args extends AnyList) => infer Result
  ? [This, Args, Result]
  : never;

export type CompareReadings<A extends Reading, B extends Reading, Where extends string = ""> =
  | Descend<A["this"], B["this"], Via<`${Where}(this)`>>
  | Descend<A["parameters"], B["parameters"], Via<`${Where}(parameters)`>>
  | Descend<A["result"], B["result"], Via<`${Where}(returns)`>>
  | Descend<A["narrowed"], B["narrowed"], Via<`${Where}(narrows)`>>;

/** `Cover` has the properties that are compared by name. `AreOthersIdentical` tells of any others. */
export type CompareSignatures<A, B, Cover extends object, AreOthersIdentical> = "too many" extends
  | AllReadings<A>
  | AllReadings<B>
  ? UnlessIdentical<A, B, WalkLimit<"more than 64 overloads">>
  : | Walked<A, B, "call">
    | Walked<A, B, "construct">
    | (AreIdentical<A, B, Cover> extends true
        ? never
        : IsExplained<A, B, AreOthersIdentical> extends true
          ? never
          : Unexplained<A, B, Cover>);

/**
 * Two instances of one declaration have the same type parameters. If they are not identical, a type argument
 * is the cause, and the walk compares it provided that it shows somewhere.
 */
type IsExplained<A, B, AreOthersIdentical> = AllReadings<A> | AllReadings<B> extends []
  ? AreOthersIdentical extends true
    ? false
    : true
  : ShareDeclaration<A, B> extends true
    ? false extends AreOthersIdentical | ReadAlike<A, B, "call"> | ReadAlike<A, B, "construct">
      ? true
      : false
    : false;

type ReadAlike<
  A,
  B,
  Kind extends SignatureKind,
  InA = Readings<A, Kind>,
  InB = Readings<B, Kind>,
> = InA extends Reading[]
  ? { [Index in keyof InA]: LookAlike<InA[Index], InB[Index & keyof InB]> }[number]
  : never;

type AllReadings<F> = Readings<F, "call"> | Readings<F, "construct">;

type Walked<
  A,
  B,
  Kind extends SignatureKind,
  InA = Readings<A, Kind>,
  InB = Readings<B, Kind>,
> = InA extends Reading[]
  ? InB extends Reading[]
    ? InA["length"] extends InB["length"]
      ? EachOverload<InA, InB, Kind, A, B>
      : Difference<`expected ${InB["length"]} ${Kind} signature(s), got ${InA["length"]}`>
    : never
  : never;

type EachOverload<InA extends Reading[], InB extends Reading[], Kind, A, B> = {
  [Index in keyof InA]: InB[Index & keyof InB] extends infer ReadB extends Reading
    ? | CompareReadings<InA[Index], ReadB, Label<Kind, InA["length"], Index>>
      | (Kind extends "call"
          ? OnOneSide<HasErasedThis<A, InA[Index]>, HasErasedThis<B, ReadB>, "a `this` parameter">
          : OnOneSide<
              IsAbstractPart<A, InA[Index]>,
              IsAbstractPart<B, ReadB>,
              "an abstract or non-public constructor"
            >)
    : never;
}[number];

type Label<Kind, Count, Index> =
  `${Kind extends "call" ? "" : "(new)"}${Count extends 1 ? "" : `(overload ${Index & string})`}`;

type HasErasedThis<F, Read extends Reading> = Read["hasThis"] extends false
  ? false
  : HasSignature<F, Read["plain"]> extends true
    ? false
    : true;

/** Assignability looks at the first constructor only, so a later one is taken out of its intersection. */
type IsAbstractPart<F, Read extends Reading, Part = SharedParts<F, Read["plain"]>> = (
  unknown extends Part ? F : Part
) extends new (...args: never) => unknown
  ? false
  : true;

/** Whether the two have identical signatures in the same order, type parameters and predicates included. */
type AreIdentical<A, B, Cover extends object> = Identical<
  A extends object ? Joined<Cover, A> : never,
  B extends object ? Pattern<Cover, B> : never
>;

/**
 * Some signatures need merging. Those are rewritten and put in front of both lists, where they
 * displace the originals; what is left must be identical.
 */
type Unexplained<A, B, Cover extends object, Merged = Merging<A, B, "call"> | Merging<A, B, "construct">> =
  | Exclude<Merged, Form>
  | (AreIdentical<Front<Merged> & Listed<A>, Front<Merged> & Listed<B>, Cover> extends true ? never : Opaque);

type Opaque =
  Unlocated<"type parameters, a predicate or private members differ (only typefold check merges intersections in these)">;

/** With `Start`, a constructor is never the only one, so it is not taken for a mixin. */
type Front<Merged> = Start &
  ((Merged extends Form ? (each: Listed<Merged["signature"]>) => void : never) extends (
    all: infer All,
  ) => void
    ? All
    : never);

type Merging<
  A,
  B,
  Kind extends SignatureKind,
  InA = Readings<A, Kind>,
  InB = Readings<B, Kind>,
> = InA extends Reading[]
  ? {
      [Index in keyof InA]: Index extends keyof InB
        ? LookAlike<InA[Index], InB[Index]> extends true
          ? never
          : Twins<InA, Index> | Twins<InB, Index> extends never
            ? Both<Rewritten<A, InA[Index] & Reading>, Rewritten<B, InB[Index] & Reading>>
            : Opaque
        : never;
    }[number]
  : never;

type LookAlike<A, B> = A extends Reading
  ? B extends Reading
    ? Identical<A["plain"], B["plain"]> | Identical<A["narrowed"], B["narrowed"]> extends true
      ? true
      : false
    : false
  : false;

/** Other overloads that read like the one at `Index`. A rewritten signature could be any of them. */
type Twins<
  All,
  Index extends keyof All,
  Other = Exclude<keyof All & `${number}`, Index>,
> = Other extends keyof All
  ? Identical<(All[Other] & Reading)["plain"], (All[Index] & Reading)["plain"]> extends true
    ? Other
    : never
  : never;

type Both<A extends Form, B extends Form> = [A] extends [never]
  ? Opaque
  : [B] extends [never]
    ? Opaque
    : A["name"] extends B["name"]
      ? A | B
      : Difference<`expected ${B["name"]}, got ${A["name"]}`>;
