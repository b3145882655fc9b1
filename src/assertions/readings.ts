// Reads each signature of a type by inference, which erases its type parameters.
import type { Identical } from "./identity.ts";
import type { AnyList } from "./lists.ts";
import type { Filler, HasSignature, IsStart, Joined, Listed, NoFiller, Pattern } from "./overloads.ts";
import type { Form, NarrowedType, PredicateForms } from "./predicates.ts";

export type SignatureKind = "call" | "construct";

export interface Reading<
  This = unknown,
  Args = unknown,
  Result = unknown,
  Narrowed = unknown,
  Plain = unknown,
  HasThis = unknown,
> {
  this: This;
  parameters: Args;
  result: Result;
  narrowed: Narrowed;
  /** The signature written again, with no type parameters and no predicate. */
  plain: Plain;
  /** Whether `this` is declared. An erased `this: T` reads as `unknown`, just as no `this` does. */
  hasThis: HasThis;
}

/** Each signature of one kind, in order, or `"too many"`. */
export type Readings<F, Kind extends SignatureKind> =
  ReadBackwards<Listed<F>, Kind, NoFiller, []> extends infer All ? All : never;

type ReadBackwards<Signatures, Kind, Fillers extends object, Later extends unknown[]> = (
  Kind extends "call" ? ReadCall<Signatures, Fillers> : ReadConstruct<Signatures, Fillers>
) extends infer Read extends Reading
  ? IsStart<Read["result"]> extends true
    ? Later
    : Later["length"] extends 64
      ? "too many"
      : ReadBackwards<Signatures, Kind, Joined<Filler, Fillers>, [Read, ...Later]>
  : never;

// `| {}` lets the condition hold whatever was inferred.
type ReadCall<Signatures, Fillers extends object> = Signatures extends
  | Pattern<(this: infer This, ...args: infer Args extends AnyList) => infer Result, Fillers>
  | {}
  ? Reading<
      This,
      Mutable<Args>,
      Result,
      [Result] extends [boolean | void] ? NarrowedType<Signatures, Fillers> : unknown,
      (this: This, ...args: Args) => Result,
      DeclaresThis<Signatures, Fillers>
    >
  : never;

/** With nothing else to go by, `This` is inferred to be all of `Signatures`. */
type DeclaresThis<Signatures, Fillers extends object> = Signatures extends
  | Pattern<(this: infer This) => unknown, Fillers>
  | (infer This)
  | {}
  ? Identical<This, Signatures> extends true
    ? false
    : true
  : never;

type ReadConstruct<Signatures, Fillers extends object> = Signatures extends
  | Pattern<new (...args: infer Args extends AnyList) => infer Result, Fillers>
  | {}
  ? Reading<unknown, Mutable<Args>, Result, unknown, new (...args: Args) => Result, false>
  : never;

/** A `readonly` rest parameter takes the same calls as a mutable one. */
export type Mutable<Args extends AnyList> = [...Args];

/** The signature of `F` that `Read` describes in full, or `never` if there is none, as for a generic one. */
export type Rewritten<F, Read extends Reading> =
  HasSignature<F, Read["plain"]> extends true
    ? Form<"no type predicate", Read["plain"]>
    : Among<F, PredicateForms<Read["this"], Extract<Read["parameters"], unknown[]>, Read["narrowed"]>>;

type Among<F, Forms> = Forms extends Form
  ? HasSignature<F, Forms["signature"]> extends true
    ? Forms
    : never
  : never;
