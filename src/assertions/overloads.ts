// Builds lists of signatures, so that they can be read one by one and counted.
// Inference lines up signatures from the last one, so a pattern followed by N fillers reads the
// signature N places from the end. An intersection cannot build such lists, because it drops
// signatures that look alike. Inheritance keeps them all.
import type { Identical } from "./identity.ts";

/**
 * One object type with the signatures of `First`, then those of `Second`. Where both have a
 * property, `First` wins. The compiler cannot check bases it does not know yet, but it does inherit them.
 * @ts-ignore */
export interface Joined<First extends object, Second extends object> extends First, Second {}

/**
 * The twin of `Joined`. Two uses of one interface are compared by their type arguments, so the other
 * side of a comparison takes this one.
 * @ts-ignore */
export interface Pattern<First extends object, Second extends object> extends First, Second {}

declare const start: unique symbol;
declare const end: unique symbol;

/** Marks where a list of signatures begins. */
export interface Start {
  (): typeof start;
  new (): typeof start;
}

export type IsStart<Result> = Identical<Result, typeof start>;

/** Stands for one call and one construct signature that are passed over. */
export interface Filler {
  (...args: never): unknown;
  new (...args: never): unknown;
}

export interface NoFiller {}

/**
 * `NoInfer` keeps a polymorphic `this` meaning `F`. Compilers before 5.4 lack it, and take it for `any`.
 * @ts-ignore */
type KeepingThis<F> = [NoInfer<0>] extends [1] ? F : NoInfer<F>;

/** The signatures of `F`, after `Start`. The condition makes the compiler wait until `F` is known. */
export type Listed<F> = F extends object ? Joined<Start, KeepingThis<F>> : never;

interface End {
  (): typeof end;
  new (): typeof end;
}

/** Whether `F` has a signature identical to `Signature`: an intersection then drops the second copy. */
export type HasSignature<F, Signature> = Listed<F> & End & Listed<Signature> extends
  | { (): infer Call; new (): infer New }
  | {}
  ? Identical<[Call, New], [typeof end, typeof end]>
  : never;

/** Turns a union into overloads, the only way to put its members in a row. */
export type InARow<Signatures> = (Signatures extends unknown ? (each: Signatures) => void : never) extends (
  all: infer Row,
) => void
  ? Row
  : never;

/** One member of a union. */
export type OneOf<Union> =
  InARow<Union extends unknown ? () => Union : never> extends () => infer Member ? Member : never;

type Twice<Fillers extends object> = Joined<Fillers, Fillers>;
export type Fillers4 = Twice<Twice<Filler>>;
export type Fillers32 = Twice<Twice<Twice<Fillers4>>>;
export type Fillers64 = Twice<Fillers32>;
export type Fillers512 = Twice<Twice<Twice<Fillers64>>>;

/**
 * Whether the union has more different signatures than there are fillers. None may return `unknown`, which is
 * what TypeScript 5.0 infers from too short a list.
 */
export type HasMoreThan<Signatures, Fillers extends object> = [Signatures] extends [never]
  ? false
  : Listed<InARow<Signatures>> extends Pattern<(...args: never) => infer Result, Fillers> | {}
    ? true extends IsStart<Result> | Identical<Result, unknown>
      ? false
      : true
    : never;
