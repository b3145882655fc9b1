// The result of comparing two types, and how it reads in a message.
import type { CheckerType } from "../../compiler/types/checker-api.ts";
import { mapSteps, type Steps } from "../../compiler/types/steps.ts";
import type { TypeReader } from "../../compiler/types/type-reader.ts";

/** Why two types are not known to be equal. A comparison of equal types gives undefined. */
export interface TypeDifference {
  /** False if the comparison gave up here, so that the types may still be equal. */
  isProved: boolean;
  path: string;
  /** What is wrong. Without it, the two types speak for themselves. */
  reason?: string | undefined;
  /** The member of a union that the reason is about. */
  member?: CheckerType | undefined;
  /** The types at that place. */
  types?: TypePair | undefined;
}

export type TypePair = readonly [actual: CheckerType, expected: CheckerType];
export type Comparison = Steps<TypeDifference | undefined>;

export const differ = (reason?: string, path = ""): TypeDifference => ({ isProved: true, path, reason });

export const undecided = (reason: string, path = ""): TypeDifference => ({ isProved: false, path, reason });

/** A difference if just one side has `feature`. */
export const onOneSide = (
  feature: string,
  inActual: boolean,
  inExpected: boolean,
  path?: string,
): TypeDifference | undefined =>
  inActual === inExpected
    ? undefined
    : differ(`${feature} in ${inActual ? "actual" : "expected"} only`, path);

/** The result of a comparison that lies one step down. */
export function* at(step: string, comparison: Comparison): Comparison {
  const found = yield* comparison;
  return found && { ...found, path: step + found.path };
}

/** Runs comparisons until one proves a difference. One that gives up counts only if none does. */
export function* firstOf(comparisons: Iterable<Comparison | TypeDifference | undefined>): Comparison {
  let unproved: TypeDifference | undefined;
  for (const comparison of comparisons) {
    const found = comparison && "next" in comparison ? yield* comparison : comparison;
    if (found?.isProved) return found;
    unproved ??= found;
  }
  return unproved;
}

/** Such as `.user.id: expected string, got number`. */
export function* describeDifference(reader: TypeReader, difference: TypeDifference): Steps<string> {
  const { path, reason, member, types } = difference;
  const [actual, expected] = yield* mapSteps(types ?? [], (type) => reader.print(type));
  const contrast = `expected ${expected}, got ${actual === expected && !reason ? "another type of that name" : actual}`;
  const subject = member ? `the union member ${yield* reader.print(member)} ` : "";
  const text = reason ? `${subject}${reason} (${contrast})` : contrast;
  return path ? `${path}: ${text}` : text;
}
