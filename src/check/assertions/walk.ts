// Compares two of the checker's types exactly, with intersections merged. README.md here explains how.
import type { CheckerType } from "../../compiler/types/checker-api.ts";
import type { TypeOperator, TypeStructure } from "../../compiler/types/structure.ts";
import type { Steps } from "../../compiler/types/steps.ts";
import type { TypeReader } from "../../compiler/types/type-reader.ts";
import { at, differ, firstOf, onOneSide, undecided } from "./difference.ts";
import type { Comparison, TypeDifference } from "./difference.ts";
import { compareInstances } from "./instances.ts";
import { compareIntersections } from "./intersections.ts";
import { compareLists } from "./lists.ts";
import { compareMembers } from "./objects.ts";
import { compareTypeParameters } from "./signatures.ts";
import { compareUnions } from "./unions.ts";

/** A type can expand forever only by coming back to a declaration, so only such returns are limited. */
interface WalkLimits {
  /** How often one pair of declarations may be open at once. */
  nesting: number;
  /** How often the walk may come back to an open pair in all. */
  returns: number;
}

/** A shallow walk comes first, so that a difference near the top is not reported by a path through a cycle. */
const PASSES: WalkLimits[] = [
  { nesting: 2, returns: 1000 },
  { nesting: 100, returns: 5000 },
];

/** Each level takes several frames of the call stack. */
const MAX_DEPTH = 250;

const keyOf = (actual: CheckerType, expected: CheckerType): string => `${actual.id} ${expected.id}`;

export class TypeWalk {
  readonly reader: TypeReader;
  /** The generic types whose members are being compared. */
  readonly openGenerics: CheckerType[] = [];
  /** How many generic signatures the walk is inside. */
  genericSignatures = 0;
  /** The pairs of `infer` parameters of the conditional types that the walk is inside. */
  #inferred: [CheckerType, CheckerType][] = [];
  readonly #limits: WalkLimits;
  /** Pairs that are equal, provided that those still being compared are. In the order of their adding. */
  readonly #assumed: string[] = [];
  readonly #isAssumed = new Set<string>();
  readonly #known = new Map<string, TypeDifference>();
  readonly #openDeclarations: [object | undefined, object | undefined][] = [];
  #returns = 0;

  constructor(reader: TypeReader, limits: WalkLimits) {
    this.reader = reader;
    this.#limits = limits;
  }

  /** Takes two types to be equal from here on, as it must for the type parameters of two signatures. */
  assume(actual: CheckerType, expected: CheckerType): void {
    const key = keyOf(actual, expected);
    if (this.#isAssumed.has(key)) return;
    this.#assumed.push(key);
    this.#isAssumed.add(key);
  }

  isAssumed(actual: CheckerType, expected: CheckerType): boolean {
    return actual.id === expected.id || this.#isAssumed.has(keyOf(actual, expected));
  }

  /** Runs a comparison, and takes back what it assumed unless it finds the types equal. */
  *attempt(comparison: Comparison): Comparison {
    const before = this.#assumed.length;
    const found = yield* comparison;
    if (found) for (const key of this.#assumed.splice(before)) this.#isAssumed.delete(key);
    return found;
  }

  *compare(actual: CheckerType, expected: CheckerType): Comparison {
    if (this.isAssumed(actual, expected)) return undefined;
    const key = keyOf(actual, expected);
    const found = this.#known.get(key) ?? (yield* this.attempt(this.#compareNew(actual, expected)));
    if (!found) return undefined;
    const placed = found.types ? found : { ...found, types: [actual, expected] as const };
    this.#known.set(key, placed);
    return placed;
  }

  /** For a constraint, a default or a `this`, where none means `unknown`. */
  *compareOrUnknown(actual: CheckerType | undefined, expected: CheckerType | undefined): Comparison {
    if (actual && expected) return yield* this.compare(actual, expected);
    const only = actual ?? expected;
    const shape = only && (yield* this.reader.structure(only));
    if (!shape || (shape.kind === "leaf" && shape.key === "Unknown")) return undefined;
    return onOneSide("declared", only === actual, only === expected);
  }

  /** The type without the wrappers that make no difference here. `NoInfer` makes one only for inference. */
  *unwrap(type: CheckerType): Steps<[CheckerType, TypeStructure]> {
    const shape = yield* this.reader.structure(type);
    const isWrapper = shape.kind === "same" || (shape.kind === "noInfer" && this.genericSignatures === 0);
    return isWrapper ? yield* this.unwrap(shape.type) : [type, shape];
  }

  *#compareNew(actual: CheckerType, expected: CheckerType): Comparison {
    const [[a, shapeA], [b, shapeB]] = [yield* this.unwrap(actual), yield* this.unwrap(expected)];
    if (a !== actual || b !== expected) return yield* this.compare(a, b);
    if (shapeA.kind === "leaf" && shapeB.kind === "leaf")
      return shapeA.key === shapeB.key ? undefined : differ();
    if (shapeA.kind === "parameter" && shapeB.kind === "parameter") return yield* this.#pairInferred(a, b);
    this.assume(a, b);
    return yield* compareInstances(this, a, b, this.#compareWithinLimits(a, b, shapeA, shapeB));
  }

  *#compareWithinLimits(
    a: CheckerType,
    b: CheckerType,
    shapeA: TypeStructure,
    shapeB: TypeStructure,
  ): Comparison {
    const open = this.#openDeclarations;
    const [inA, inB] = [yield* this.#declarerOf(a), yield* this.#declarerOf(b)];
    const nesting = inA || inB ? open.filter((pair) => pair[0] === inA && pair[1] === inB).length : 0;
    const isOverLimit =
      nesting >= this.#limits.nesting || (nesting > 0 && ++this.#returns > this.#limits.returns);
    if (isOverLimit || open.length >= MAX_DEPTH) return undecided("the types seem to expand forever");
    open.push([inA, inB]);
    const found = yield* this.#compareShapes(a, b, shapeA, shapeB);
    open.pop();
    return found;
  }

  *#declarerOf(type: CheckerType): Steps<object | undefined> {
    return (yield* this.reader.instance(type))?.generic ?? (yield* this.reader.declarer(type));
  }

  *#compareShapes(a: CheckerType, b: CheckerType, shapeA: TypeStructure, shapeB: TypeStructure): Comparison {
    const unreadable = [shapeA, shapeB].filter((shape) => shape.kind === "unreadable");
    const isResolved = ({ kind }: TypeStructure): boolean =>
      kind === "leaf" || kind === "object" || kind === "list";
    // Only a generic mapped type comes with its text, and it cannot equal a type whose members are known.
    if (unreadable[0]?.text !== undefined && [shapeA, shapeB].some(isResolved)) return differ();
    if (unreadable[0]) {
      const readsTheSame = unreadable[0].text !== undefined && unreadable[0].text === unreadable[1]?.text;
      return readsTheSame ? undefined : undecided(`typefold cannot read ${unreadable[0].what}`);
    }
    const kinds = [shapeA.kind, shapeB.kind];
    if (kinds.includes("union")) return yield* compareUnions(this, [a], [b]);
    if (shapeA.kind === "noInfer" && shapeB.kind === "noInfer")
      return yield* this.compare(shapeA.type, shapeB.type);
    if (kinds.includes("noInfer"))
      return onOneSide("NoInfer", kinds[0] === "noInfer", kinds[1] === "noInfer");
    if (shapeA.kind === "operator" && shapeB.kind === "operator")
      return yield* this.#compareOperators(shapeA, shapeB);
    if (shapeA.kind === "list" && shapeB.kind === "list") {
      const found = onOneSide("readonly", shapeA.readonly, shapeB.readonly);
      return found ?? (yield* compareLists(this, shapeA.elements, shapeB.elements));
    }
    if (shapeA.kind === "object" && shapeB.kind === "object") return yield* compareMembers(this, a, b);
    return yield* compareIntersections(this, a, b);
  }

  *#compareOperators(a: TypeOperator, b: TypeOperator): Comparison {
    if (a.name !== b.name)
      return differ(a.declares && b.declares ? `${a.name} against ${b.name}` : undefined);
    if (a.declares && b.declares) this.assume(a.declares, b.declares);
    const outer = this.#inferred;
    this.#inferred = [...outer];
    const found = yield* firstOf(
      a.operands.map(([step, operand], index) => {
        const other = b.operands[index]![1];
        return operand && other
          ? at(step, this.compare(operand, other))
          : onOneSide(step, !!operand, !!other);
      }),
    );
    this.#inferred = outer;
    return found;
  }

  /** Two type parameters that no signature has paired. Those of `infer` are paired where they first meet. */
  *#pairInferred(a: CheckerType, b: CheckerType): Comparison {
    const [inA, inB] = [yield* this.reader.typeParameter(a), yield* this.reader.typeParameter(b)];
    const isTaken = this.#inferred.some(([left, right]) => left === a || right === b);
    if (!inA.isInferred || !inB.isInferred || isTaken) return differ();
    this.#inferred.push([a, b]);
    return yield* compareTypeParameters(this, [a], [b]);
  }
}

/** Undefined if the types are equal. */
export function* compareTypes(reader: TypeReader, actual: CheckerType, expected: CheckerType): Comparison {
  let found: TypeDifference | undefined;
  for (const limits of PASSES) {
    found = yield* new TypeWalk(reader, limits).compare(actual, expected);
    if (!found || found.isProved) break;
  }
  return found;
}
