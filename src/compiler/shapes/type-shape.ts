// What can be done with a value of some type: its members, signatures and elements, from any compiler's checker.
import { remembered } from "../../source/remembered.ts";
import type { Eventually } from "../compiler.ts";

const PRIMITIVES = [
  "Any",
  "Unknown",
  "Never",
  "Void",
  "Undefined",
  "Null",
  "Boolean",
  "BooleanLiteral",
  "Number",
  "NumberLiteral",
  "String",
  "StringLiteral",
] as const;

export interface SymbolFacts {
  name: string;
  flags: number;
  /** The file of its first declaration. It is in lower case where the file system ignores case. */
  file: string | undefined;
}

export interface TypeGuard {
  /** The index of the parameter that it narrows, or "this". */
  subject: number | "this";
  asserts: boolean;
}

export interface SignatureFacts {
  parameterCount: number;
  isGeneric: boolean;
}

/** The questions that each compiler answers in its own way. */
export interface CheckerCalls<Type extends { flags: number }, Member, Signature> {
  typeFlags: Record<
    | (typeof PRIMITIVES)[number]
    | "EnumLiteral"
    | "Union"
    | "Intersection"
    | "Object"
    | "InstantiableNonPrimitive",
    number
  >;
  /** The same for every answer that means one type. */
  identityOf(type: Type): unknown;
  /** The same for all instances of one generic type. It saves questions, so a compiler in this process leaves it out. */
  originOf?(type: Type): unknown;
  typesAt(file: string, offsets: number[]): Eventually<readonly (Type | undefined)[]>;
  unionParts(type: Type): Eventually<readonly Type[]>;
  constraintOf(type: Type): Eventually<Type | undefined>;
  symbolOf(type: Type): Eventually<Member | undefined>;
  /** Empty unless it is an instance of a generic class or interface. */
  typeArgumentsOf(type: Type): Eventually<readonly Type[]>;
  indexedTypesOf(type: Type): Eventually<readonly Type[]>;
  propertiesOf(type: Type): Eventually<readonly Member[]>;
  signaturesOf(type: Type, construct: boolean): Eventually<readonly Signature[]>;
  describeSymbol(symbol: Member): SymbolFacts;
  typeOfSymbol(symbol: Member): Eventually<Type>;
  describeSignature(signature: Signature): SignatureFacts;
  resultOf(signature: Signature): Eventually<Type>;
  parameterOf(signature: Signature, index: number): Eventually<Type>;
  predicateOf(
    signature: Signature,
  ): Eventually<{ kind: number; parameterIndex?: number | undefined; type?: unknown } | null | undefined>;
}

export interface MemberShape extends SymbolFacts {
  type(): Promise<TypeShape>;
}

export interface SignatureShape extends SignatureFacts {
  result(): Promise<TypeShape>;
  parameter(index: number): Promise<TypeShape>;
  guard(): Promise<TypeGuard | undefined>;
}

/** One type has one shape, which asks each question once. Only `isPrimitive` and `objects` are for types of every kind. */
export interface TypeShape {
  /** It is written as a keyword or a literal, and so needs no name. */
  isPrimitive: boolean;
  /** The object types that a value may have: the parts of a union, and a type parameter's constraint. */
  objects(): Promise<TypeShape[]>;
  symbol(): Promise<SymbolFacts | undefined>;
  typeArguments(): Promise<TypeShape[]>;
  indexedTypes(): Promise<TypeShape[]>;
  members(): Promise<MemberShape[]>;
  calls(): Promise<SignatureShape[]>;
  constructs(): Promise<SignatureShape[]>;
}

/** The types of the expressions that start at `offsets`. */
export type ShapeReader = (file: string, offsets: number[]) => Promise<(TypeShape | undefined)[]>;

/** These have the same values in every compiler. */
export const SYMBOL_FLAGS = {
  class: 32,
  classOrInterface: 32 | 64,
  namespace: 512 | 1024,
  prototype: 4_194_304,
};
export const OBJECT_FLAG_REFERENCE = 4;
const FIRST_ASSERTING_PREDICATE = 2;

function once<Value>(compute: () => Promise<Value>): () => Promise<Value> {
  let answer: Promise<Value> | undefined;
  return () => (answer ??= compute());
}

export function shapeReader<Type extends { flags: number }, Member, Signature>(
  checker: CheckerCalls<Type, Member, Signature>,
): ShapeReader {
  const primitiveFlags = PRIMITIVES.reduce((all, name) => all | checker.typeFlags[name], 0);
  const shapes = new Map<unknown, TypeShape>();

  function shapeOf(type: Type): TypeShape {
    const identity = checker.identityOf(type);
    return shapes.get(identity) ?? shapes.set(identity, shapeWithOrigin(type)).get(identity)!;
  }

  async function objectsOf(type: Type): Promise<TypeShape[]> {
    const { Union, Intersection, Object: AnyObject, InstantiableNonPrimitive } = checker.typeFlags;
    if (type.flags & (AnyObject | Intersection)) return [shapeOf(type)];
    if (type.flags & Union) {
      const parts = await checker.unionParts(type);
      return [...new Set((await Promise.all(parts.map((part) => shapeOf(part).objects()))).flat())];
    }
    const constraint = type.flags & InstantiableNonPrimitive ? await checker.constraintOf(type) : undefined;
    return constraint && !(constraint.flags & InstantiableNonPrimitive) ? shapeOf(constraint).objects() : [];
  }

  const signatureShape = (signature: Signature): SignatureShape =>
    Object.assign(checker.describeSignature(signature), {
      result: once(async () => shapeOf(await checker.resultOf(signature))),
      parameter: remembered(async (index: number) => shapeOf(await checker.parameterOf(signature, index))),
      guard: once(async () => {
        const predicate = await checker.predicateOf(signature);
        if (!predicate?.type) return undefined;
        const { kind, parameterIndex = 0 } = predicate;
        // The kinds are: this, identifier, asserts this, asserts identifier.
        return {
          subject: kind % 2 === 0 ? "this" : parameterIndex,
          asserts: kind >= FIRST_ASSERTING_PREDICATE,
        } as const;
      }),
    });

  const memberShape = (member: Member): MemberShape => {
    const { name, flags, file } = checker.describeSymbol(member);
    return { name, flags, file, type: once(async () => shapeOf(await checker.typeOfSymbol(member))) };
  };

  const firstInstances = new Map<unknown, TypeShape>();

  function shapeWithOrigin(type: Type): TypeShape {
    const shape = newShape(type);
    const origin = checker.originOf?.(type);
    if (origin === undefined) return shape;
    const first = firstInstances.get(origin);
    if (!first) return firstInstances.set(origin, shape).get(origin)!;
    // Instances share their symbol, and have equally many signatures.
    const unlessNone = (kind: "calls" | "constructs"): (() => Promise<SignatureShape[]>) =>
      once(async () => ((await first[kind]()).length === 0 ? [] : shape[kind]()));
    return { ...shape, symbol: first.symbol, calls: unlessNone("calls"), constructs: unlessNone("constructs") };
  }

  const newShape = (type: Type): TypeShape => ({
    isPrimitive: (type.flags & primitiveFlags) !== 0 && !(type.flags & checker.typeFlags.EnumLiteral),
    objects: once(() => objectsOf(type)),
    symbol: once(async () => {
      const symbol = await checker.symbolOf(type);
      return symbol ? checker.describeSymbol(symbol) : undefined;
    }),
    typeArguments: once(async () => (await checker.typeArgumentsOf(type)).map(shapeOf)),
    indexedTypes: once(async () => (await checker.indexedTypesOf(type)).map(shapeOf)),
    members: once(async () => (await checker.propertiesOf(type)).map(memberShape)),
    calls: once(async () => (await checker.signaturesOf(type, false)).map(signatureShape)),
    constructs: once(async () => (await checker.signaturesOf(type, true)).map(signatureShape)),
  });

  return async (file, offsets) => (await checker.typesAt(file, offsets)).map((type) => type && shapeOf(type));
}
