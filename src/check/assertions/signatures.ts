// Compares call and construct signatures, with their type parameters paired by position.
import type { CheckerPredicate, CheckerType } from "../../compiler/types/checker-api.ts";
import type { TypeParameterDetails } from "../../compiler/types/generics.ts";
import type { SignatureDetails } from "../../compiler/types/members.ts";
import { mapSteps } from "../../compiler/types/steps.ts";
import { at, differ, firstOf, onOneSide, undecided, type Comparison } from "./difference.ts";
import { compareLists } from "./lists.ts";
import type { TypeWalk } from "./walk.ts";

function* compareDefaults(
  walk: TypeWalk,
  a: TypeParameterDetails,
  b: TypeParameterDetails,
  index: number,
): Comparison {
  // A default of `unknown` changes what is inferred nowhere, but after the first it lets callers leave an argument out.
  if (index > 0 && !a.default !== !b.default) return onOneSide("declared", !!a.default, !!b.default);
  if (a.default === "unreadable" || b.default === "unreadable")
    return undecided("this compiler does not show this default");
  return yield* walk.compareOrUnknown(a.default, b.default);
}

/** Pairs the type parameters, for the rest of the walk, and compares their declarations. */
export function* compareTypeParameters(
  walk: TypeWalk,
  actual: readonly CheckerType[],
  expected: readonly CheckerType[],
): Comparison {
  if (actual.length !== expected.length)
    return differ(`${actual.length} type parameter(s) in place of ${expected.length}`);
  for (const [index, parameter] of actual.entries()) walk.assume(parameter, expected[index]!);
  const inA = yield* mapSteps(actual, walk.reader.typeParameter);
  const inB = yield* mapSteps(expected, walk.reader.typeParameter);
  return yield* firstOf(
    inA.flatMap((a, index) => {
      const [b, step] = [inB[index]!, `<${a.name}>`];
      return [
        onOneSide("const", a.isConst, b.isConst, step),
        at(`${step}(constraint)`, walk.compareOrUnknown(a.constraint, b.constraint)),
        at(`${step}(default)`, compareDefaults(walk, a, b, index)),
      ];
    }),
  );
}

/** In the order of the compilers' `TypePredicateKind`. */
const PREDICATES = [
  "a guard of this",
  "a guard of parameter",
  "an assertion of this",
  "an assertion of parameter",
];

function nameOf(predicate: CheckerPredicate | undefined): string {
  if (!predicate) return "no type predicate";
  const name = PREDICATES[predicate.kind]!;
  return `${name}${name.endsWith("this") ? "" : ` ${predicate.parameterIndex}`}${predicate.type ? "" : " with no type"}`;
}

function* compareSignatures(walk: TypeWalk, a: SignatureDetails, b: SignatureDetails): Comparison {
  if (a.visibility !== b.visibility) return differ(`${a.visibility} in place of ${b.visibility}`);
  const [predicateA, predicateB] = [nameOf(a.predicate), nameOf(b.predicate)];
  if (predicateA !== predicateB) return differ(`${predicateA} in place of ${predicateB}`);
  const generic = a.typeParameters.length > 0 ? 1 : 0;
  walk.genericSignatures += generic;
  const found = yield* firstOf([
    onOneSide("abstract", a.isAbstract, b.isAbstract),
    compareTypeParameters(walk, a.typeParameters, b.typeParameters),
    at("(this)", walk.compareOrUnknown(a.this, b.this)),
    at("(parameters)", compareLists(walk, a.parameters, b.parameters, "parameters")),
    at("(narrows)", walk.compareOrUnknown(a.predicate?.type, b.predicate?.type)),
    at("(returns)", walk.compare(a.result, b.result)),
  ]);
  walk.genericSignatures -= generic;
  return found;
}

export function* compareOverloads(
  walk: TypeWalk,
  actual: CheckerType,
  expected: CheckerType,
  kind: "call" | "construct",
): Comparison {
  const [inA, inB] = yield* mapSteps([actual, expected], walk.reader[`${kind}Signatures`]);
  if (inA!.length !== inB!.length)
    return differ(`${inA!.length} ${kind} signature(s) in place of ${inB!.length}`);
  return yield* firstOf(
    inA!.map((a, index) => {
      const step = `${kind === "call" ? "" : "(new)"}${inA!.length > 1 ? `(overload ${index})` : ""}`;
      return at(step, compareSignatures(walk, a, inB![index]!));
    }),
  );
}
