// Compares two types of which one may be an intersection. Object parts merge, and the other parts must match.
import type { CheckerType } from "../../compiler/types/checker-api.ts";
import { mapSteps, type Steps } from "../../compiler/types/steps.ts";
import { differ, firstOf, onOneSide, type Comparison, type TypePair } from "./difference.ts";
import { compareArguments, isThisType } from "./instances.ts";
import { compareMembers } from "./objects.ts";
import { compareUnions } from "./unions.ts";
import type { TypeWalk } from "./walk.ts";

type PartRole =
  /** Its members say all about it. */
  | "object"
  /** A tuple with a rest element, whose members do not say which element is where. */
  | "openTuple"
  | "thisType"
  /** It may turn out to be a function, and the order of an intersection is the order of its overloads. */
  | "variable"
  /** A primitive, `object`, `keyof T` or a string pattern. */
  | "other";

interface Part {
  type: CheckerType;
  role: PartRole;
}

function* partsOf(walk: TypeWalk, wrapped: CheckerType): Steps<Part[]> {
  const [type, shape] = yield* walk.unwrap(wrapped);
  const as = (role: PartRole): Part[] => [{ type, role }];
  switch (shape.kind) {
    case "intersection":
      return (yield* mapSteps(shape.parts, (part) => partsOf(walk, part))).flat();
    case "object":
      return as(isThisType(yield* walk.reader.instance(type)) ? "thisType" : "object");
    case "list": {
      const isOpen = shape.elements.some(({ kind }) => kind === "rest" || kind === "variadic");
      return as(isOpen && shape.elements.length > 1 ? "openTuple" : "object");
    }
    case "operator":
      return as(shape.isPrimitive ? "other" : "variable");
    default:
      return as(shape.kind === "leaf" ? "other" : "variable");
  }
}

const typesOf = (parts: Part[], ...roles: PartRole[]): CheckerType[] =>
  parts.filter(({ role }) => roles.includes(role)).map(({ type }) => type);

function* compareInOrder(walk: TypeWalk, inA: CheckerType[], inB: CheckerType[]): Comparison {
  if (inA.length !== inB.length) return differ();
  return yield* firstOf(inA.map((type, index) => walk.compare(type, inB[index]!)));
}

function* hasSignatures(walk: TypeWalk, type: CheckerType): Steps<boolean> {
  const { reader } = walk;
  return (yield* reader.callSignatures(type)).length + (yield* reader.constructSignatures(type)).length > 0;
}

/** For each variable part, the functions before it. They win over those that the variable may bring. */
function* overloadOrderOf(walk: TypeWalk, parts: Part[]): Steps<string> {
  const { reader } = walk;
  const before = new Set<string>();
  const order: string[][] = [];
  for (const { type, role } of parts.slice(0, parts.findLastIndex((part) => part.role === "variable") + 1)) {
    if (role === "variable") order.push([...before].sort());
    if (role !== "object") continue;
    if (yield* hasSignatures(walk, type)) before.add("");
    for (const [key, symbol] of yield* reader.properties(type))
      if (yield* hasSignatures(walk, (yield* reader.property(type, symbol)).type)) before.add(key);
  }
  return JSON.stringify(order);
}

/** Compares the merged members. A part that both sides have spares the walk those that it alone declares. */
function* compareMerged(walk: TypeWalk, whole: TypePair, inA: CheckerType[], inB: CheckerType[]): Comparison {
  const { reader } = walk;
  const shared: CheckerType[] = [];
  const ownB = new Set(inB);
  for (const a of inA) {
    for (const b of ownB) {
      if (a !== b) {
        const [instanceA, instanceB] = yield* mapSteps([a, b], reader.instance);
        if (!instanceA || instanceA.isAlias || instanceA.generic !== instanceB?.generic) continue;
        const declared = yield* compareArguments(walk, instanceA, instanceB, "declared");
        if (declared) return declared;
        if (yield* walk.compare(a, b)) continue;
      }
      shared.push(a);
      ownB.delete(b);
      break;
    }
  }
  const keysOf = function* (parts: CheckerType[]): Steps<string[]> {
    return (yield* mapSteps(parts, reader.properties)).flatMap((properties) => [...properties.keys()]);
  };
  const counts = new Map<string, number>();
  for (const key of yield* keysOf([...inA, ...ownB])) counts.set(key, (counts.get(key) ?? 0) + 1);
  const sharedKeys = new Set(yield* keysOf(shared));
  // A key that no object part has comes from a primitive or a type parameter, and those are compared apart.
  const skipped = new Set(
    (yield* keysOf([whole[0]])).filter(
      (key) => !counts.has(key) || (sharedKeys.has(key) && counts.get(key) === 1),
    ),
  );
  return yield* compareMembers(walk, ...whole, skipped);
}

/** These parts have no order, so they match as the members of a union do. */
function* compareUnordered(walk: TypeWalk, inA: CheckerType[], inB: CheckerType[]): Comparison {
  const found = yield* compareUnions(walk, inA, inB);
  return found?.isProved ? differ() : found;
}

export function* compareIntersections(
  walk: TypeWalk,
  actual: CheckerType,
  expected: CheckerType,
): Comparison {
  const [inA, inB] = [yield* partsOf(walk, actual), yield* partsOf(walk, expected)];
  const both = (...roles: PartRole[]): [CheckerType[], CheckerType[]] => [
    typesOf(inA, ...roles),
    typesOf(inB, ...roles),
  ];
  const [objectsA, objectsB] = both("object", "openTuple");
  // Two types with no parts to merge are of different kinds here, or the walk would have compared them itself.
  const isPlain = inA.length + inB.length === 2 && (inA[0]!.role !== "object" || inB[0]!.role !== "object");
  if (isPlain || (objectsA.length === 0) !== (objectsB.length === 0)) return differ();
  const [thisA, thisB] = both("thisType");
  const found = yield* firstOf([
    onOneSide("ThisType", thisA.length > 0, thisB.length > 0),
    compareInOrder(walk, thisA, thisB),
    compareInOrder(walk, ...both("variable")),
    compareInOrder(walk, ...both("openTuple")),
    compareUnordered(walk, ...both("other")),
    objectsA.length > 0 ? compareMerged(walk, [actual, expected], objectsA, objectsB) : undefined,
  ]);
  if (found?.isProved) return found;
  const isSameOrder = (yield* overloadOrderOf(walk, inA)) === (yield* overloadOrderOf(walk, inB));
  return isSameOrder ? found : differ("the parts are in another order, which changes the order of overloads");
}
