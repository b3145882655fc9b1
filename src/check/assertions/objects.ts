// Compares the properties, index signatures and signatures of two object types.
import type { CheckerSymbol, CheckerType, IndexSignature } from "../../compiler/types/checker-api.ts";
import type { PropertyDetails } from "../../compiler/types/members.ts";
import { mapSteps, type Steps } from "../../compiler/types/steps.ts";
import { at, differ, firstOf, onOneSide, undecided } from "./difference.ts";
import type { Comparison, TypeDifference } from "./difference.ts";
import { compareOverloads } from "./signatures.ts";
import { compareOptional, compareUnions } from "./unions.ts";
import type { TypeWalk } from "./walk.ts";

/** With more keys on one side only, the types are of different kinds, and their names say more than a key. */
const MAX_STRAY_KEYS = 3;

function stepTo({ name, escapedName }: CheckerSymbol): string {
  // The compilers name a symbol's key `__@name@id`, and a private one `__#id@#name`, with some prefix.
  const symbol = /^(?:__|[^ -~])@(.*)@\d+$/.exec(escapedName)?.[1];
  if (symbol) return `[${symbol}]`;
  const key = /^(?:__|[^ -~])#\d+@(#.*)$/.exec(escapedName)?.[1] ?? name;
  if (/^#?[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key)) return `.${key}`;
  return String(Number(key)) === key ? `[${key}]` : `[${JSON.stringify(key)}]`;
}

function compareModifiers(a: PropertyDetails, b: PropertyDetails, step: string): TypeDifference | undefined {
  if (a.visibility !== b.visibility) return differ(`${a.visibility} in place of ${b.visibility}`, step);
  if (a.visibility !== "public" && a.declaration !== b.declaration)
    return differ(`${a.visibility}, and declared by different classes`, step);
  return (
    onOneSide("optional", a.isOptional, b.isOptional, step) ??
    onOneSide("readonly", a.isReadonly, b.isReadonly, step)
  );
}

function* compareSetters(walk: TypeWalk, a: PropertyDetails, b: PropertyDetails): Comparison {
  if (!a.accepts && !b.accepts) return undefined;
  const [inA, inB] = [a.accepts ?? [a.type], b.accepts ?? [b.type]];
  if (inA === "unreadable" || inB === "unreadable")
    return undecided("this compiler does not show the type that this setter takes");
  if (inA.length === 1 && inB.length === 1) return yield* walk.compare(inA[0]!, inB[0]!);
  return yield* compareUnions(walk, inA, inB);
}

function* compareProperties(
  walk: TypeWalk,
  actual: CheckerType,
  expected: CheckerType,
  skipped: ReadonlySet<string>,
): Comparison {
  const { reader } = walk;
  const [inA, inB] = [yield* reader.properties(actual), yield* reader.properties(expected)];
  const missing = [...inB].filter(([key]) => !inA.has(key));
  const extra = [...inA].filter(([key]) => !inB.has(key));
  const strays = missing.length + extra.length;
  if (strays > MAX_STRAY_KEYS && strays > inA.size - extra.length) return differ();
  if (missing[0]) return differ("missing in actual", stepTo(missing[0][1]));
  if (extra[0]) return differ("not in expected", stepTo(extra[0][1]));
  const open = [...inA].filter(([key, symbol]) => symbol !== inB.get(key) && !skipped.has(key));
  const pairs = yield* mapSteps(open, function* ([key, symbol]) {
    const [a, b] = [yield* reader.property(actual, symbol), yield* reader.property(expected, inB.get(key)!)];
    return { a, b, step: stepTo(symbol) };
  });
  return yield* firstOf([
    ...pairs.map(({ a, b, step }) => compareModifiers(a, b, step)),
    ...pairs.flatMap(({ a, b, step }) => [
      at(step, a.isOptional ? compareOptional(walk, a.type, b.type) : walk.compare(a.type, b.type)),
      at(`${step}(set)`, compareSetters(walk, a, b)),
    ]),
  ]);
}

function* compareIndexSignatures(walk: TypeWalk, actual: CheckerType, expected: CheckerType): Comparison {
  const { reader } = walk;
  const [inA, inB] = yield* mapSteps([actual, expected], reader.indexSignatures);
  const left = new Set(inB);
  const stepOf = function* ({ keyType }: IndexSignature): Steps<string> {
    return `[${yield* reader.print(keyType)}]`;
  };
  const values: Comparison[] = [];
  for (const a of inA!) {
    let b: IndexSignature | undefined;
    for (const other of left) if (!b && !(yield* walk.compare(a.keyType, other.keyType))) b = other;
    const step = yield* stepOf(a);
    if (!b) return differ("not in expected", step);
    if (a.isReadonly !== b.isReadonly) return onOneSide("readonly", a.isReadonly, b.isReadonly, step);
    left.delete(b);
    values.push(at(step, walk.compare(a.valueType, b.valueType)));
  }
  const [missing] = left;
  return missing ? differ("missing in actual", yield* stepOf(missing)) : yield* firstOf(values);
}

/** `skipped` holds the keys of properties that are known to be equal. */
export function compareMembers(
  walk: TypeWalk,
  actual: CheckerType,
  expected: CheckerType,
  skipped: ReadonlySet<string> = new Set(),
): Comparison {
  return firstOf([
    compareOverloads(walk, actual, expected, "call"),
    compareProperties(walk, actual, expected, skipped),
    compareIndexSignatures(walk, actual, expected),
    compareOverloads(walk, actual, expected, "construct"),
  ]);
}
