// Compares unions as sets: each member must equal some member of the other side.
import type { CheckerType } from "../../compiler/types/checker-api.ts";
import { mapSteps, type Steps } from "../../compiler/types/steps.ts";
import { differ, onOneSide, type Comparison, type TypeDifference } from "./difference.ts";
import type { TypeWalk } from "./walk.ts";

interface UnionMember {
  type: CheckerType;
  /** The same for two members that are equal at a glance. */
  key: string;
  isLeaf: boolean;
}

function* membersOf(walk: TypeWalk, types: readonly CheckerType[]): Steps<UnionMember[]> {
  const groups = yield* mapSteps(types, function* (wrapped): Steps<UnionMember[]> {
    const [type, shape] = yield* walk.unwrap(wrapped);
    if (shape.kind === "union") return yield* membersOf(walk, shape.members);
    if (shape.kind !== "leaf") return [{ type, key: `#${type.id}`, isLeaf: false }];
    return shape.key === "Never" ? [] : [{ type, key: shape.key, isLeaf: true }];
  });
  return groups.flat();
}

/** A text that equal types share: their keys, and the values that have no parts, such as a discriminant. */
function* fingerprintOf(walk: TypeWalk, { type, key, isLeaf }: UnionMember): Steps<string> {
  if (isLeaf) return key;
  const { reader } = walk;
  const { kind } = yield* reader.structure(type);
  if (kind !== "object" && kind !== "intersection") return "";
  const entries = yield* mapSteps([...(yield* reader.properties(type))], function* ([name, symbol]) {
    const [, shape] = yield* walk.unwrap((yield* reader.property(type, symbol)).type);
    return shape.kind === "leaf" ? `${name}:${shape.key}` : name;
  });
  // An array has no fingerprint, and may equal an interface that extends it.
  return entries.includes("slice") ? "" : entries.sort().join();
}

/** Below this many pairs, trying each is cheaper than taking fingerprints. */
const FEW_PAIRS = 4;

/** Gives, for a member, those of `others` that it could be equal to. */
function* candidatesAmong(
  walk: TypeWalk,
  others: UnionMember[],
  count: number,
): Steps<(member: UnionMember) => Steps<UnionMember[]>> {
  const groups = new Map<string, UnionMember[]>();
  const groupOf = function* (member: UnionMember): Steps<string> {
    return count * others.length > FEW_PAIRS ? yield* fingerprintOf(walk, member) : "";
  };
  for (const [index, group] of (yield* mapSteps(others, groupOf)).entries()) {
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)!.push(others[index]!);
  }
  return function* (member) {
    return groups.get(yield* groupOf(member)) ?? [];
  };
}

interface Unmatched {
  members: CheckerType[];
  /** Why it is not known of some other member. */
  unproved: TypeDifference | undefined;
}

function* unmatched(
  walk: TypeWalk,
  members: UnionMember[],
  others: UnionMember[],
  compare: (member: CheckerType, other: CheckerType) => Comparison,
): Steps<Unmatched> {
  const keys = new Set(others.map(({ key }) => key));
  const left = members.filter(({ key }) => !keys.has(key));
  const candidates = yield* mapSteps(left, yield* candidatesAmong(walk, others, left.length));
  const result: Unmatched = { members: [], unproved: undefined };
  nextMember: for (const [index, { type }] of left.entries()) {
    let unproved: TypeDifference | undefined;
    for (const other of candidates[index]!) {
      const found = yield* compare(type, other.type);
      if (!found) continue nextMember;
      if (!found.isProved) unproved = found;
    }
    if (unproved) result.unproved = unproved;
    else result.members.push(type);
  }
  return result;
}

export function* compareUnions(
  walk: TypeWalk,
  actual: readonly CheckerType[],
  expected: readonly CheckerType[],
): Comparison {
  const [inA, inB] = [yield* membersOf(walk, actual), yield* membersOf(walk, expected)];
  const onlyA = yield* unmatched(walk, inA, inB, (a, b) => walk.compare(a, b));
  const onlyB = yield* unmatched(walk, inB, inA, (b, a) => walk.compare(a, b));
  const [[a, ...moreA], [b, ...moreB]] = [onlyA.members, onlyB.members];
  if (!a && !b) return onlyA.unproved ?? onlyB.unproved;
  // One member left over on each side is most likely the one that changed, so the path leads into it.
  if (a && b && moreA.length + moreB.length === 0) {
    const found = yield* walk.compare(a, b);
    if (found?.isProved) return found;
  }
  if (onlyA.members.length === inA.length && onlyB.members.length === inB.length) return differ();
  return { ...differ(`is in ${a ? "actual" : "expected"} only`), member: a ?? b };
}

/** The types of two optional properties or elements. `exactOptionalPropertyTypes` tells `a?: 1 | undefined` apart. */
export function* compareOptional(walk: TypeWalk, actual: CheckerType, expected: CheckerType): Comparison {
  const found = yield* walk.compare(actual, expected);
  if (found || actual === expected) return found;
  const written = yield* walk.reader.writtenUndefined();
  const [inActual, inExpected] = yield* mapSteps([actual, expected], function* (type) {
    return (yield* membersOf(walk, [type])).some((member) => member.type.id === written.id);
  });
  return onOneSide("an explicit undefined", inActual!, inExpected!);
}
