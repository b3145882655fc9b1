// Declares what comparing one pair of types can observe: the pairs below it, and what is wrong with it.
// A message is a property, so that it is computed only when someone reads it.
import type { Identical, IsSame } from "./identity.ts";
import type { Print, Via } from "./print.ts";

export interface Observation {
  kind: "pair" | "choice" | "unassignable" | "unlocated" | "difference" | "limit";
  /** The key, or the `Via`, that leads here from the parent. */
  step: unknown;
  actual: unknown;
  expected: unknown;
  message: string;
}

/** The step that stays where it is. */
export type Here = Via<"">;

/** Two types that the next level compares. */
export interface Pair<Actual, Expected, Step> {
  kind: "pair";
  step: Step;
  actual: Actual;
  expected: Expected;
  message: never;
}

/** A union's member, on `Side`, that must equal at least one of the candidates on the other side. */
export interface MemberChoice<Actual, Expected, Side extends string> {
  kind: "choice";
  step: Here;
  actual: Actual;
  expected: Expected;
  message: `a union member (${Print<Side extends "actual" ? Actual : Expected>}) is in ${Side} only`;
}

interface Ending<Kind, Step> {
  kind: Kind;
  step: Step;
  actual: never;
  expected: never;
}

export interface Difference<Message extends string, Step = Here> extends Ending<"difference", Step> {
  message: Message;
}

export interface Mismatch<Actual, Expected> extends Ending<"difference", Here> {
  message: Contrast<Print<Actual>, Print<Expected>>;
}

type Contrast<Actual extends string, Expected extends string> = [Actual, Expected] extends [Expected, Actual]
  ? `expected ${Expected}, got another type that reads the same (an enum, a brand or a look-alike)`
  : `expected ${Expected}, got ${Actual}`;

/** The types differ, but a level further down may say better where. */
export interface Unlocated<Message extends string, Step = Here> extends Ending<"unlocated", Step> {
  message: Message;
}

/** The walk gave up, so the types are known neither to be equal nor to differ. */
export interface WalkLimit<What extends string> extends Ending<"limit", Here> {
  message: `limit reached: ${What}`;
}

/** For what cannot be looked into. Types that the compiler calls identical pass, as they do in expect-type. */
export type UnlessIdentical<A, B, Problem> = Identical<A, B> extends true ? never : Problem;

/** The vaguest observation: nearly every difference causes it all the way up to the root. */
export interface Unassignable<Actual, Expected> {
  kind: "unassignable";
  step: Here;
  actual: Actual;
  expected: Expected;
  message: "not assignable both ways (check private members, constructors, type arguments and explicit undefined)";
}

/** What remains to be shown of two types that lie one `Step` down. */
export type Descend<Actual, Expected, Step> =
  IsSame<Actual, Expected> extends true ? never : Pair<Actual, Expected, Step>;

/** Names the side on which `Feature` holds, if it holds on one only. */
export type OnOneSide<InActual, InExpected, Feature extends string, Step = Here> = InActual extends InExpected
  ? never
  : Difference<`${Feature} in ${InActual extends true ? "actual" : "expected"} only`, Step>;
