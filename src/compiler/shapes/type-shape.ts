// What can be done with a value of some type: its members, signatures and elements, from any compiler's checker.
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

const NONE: Promise<never[]> = Promise.resolve([]);

export function shapeReader<Type extends { flags: number }, Member, Signature>(
  checker: CheckerCalls<Type, Member, Signature>,
): ShapeReader {
  const { Union, Intersection, Object: AnyObject, InstantiableNonPrimitive, EnumLiteral } = checker.typeFlags;
  const primitiveFlags = PRIMITIVES.reduce((all, name) => all | checker.typeFlags[name], 0);
  const shapes = new Map<unknown, Shape>();
  const firstInstances = new Map<unknown, Shape>();

  function shapeOf(type: Type): Shape {
    const identity = checker.identityOf(type);
    return shapes.get(identity) ?? shapes.set(identity, new Shape(type)).get(identity)!;
  }

  async function objectsIn(type: Type): Promise<TypeShape[]> {
    if (type.flags & Union) {
      const parts = (await checker.unionParts(type)).filter(({ flags }) => !(flags & primitiveFlags));
      return [...new Set((await Promise.all(parts.map((part) => shapeOf(part).objects()))).flat())];
    }
    const constraint = type.flags & InstantiableNonPrimitive ? await checker.constraintOf(type) : undefined;
    return constraint && !(constraint.flags & InstantiableNonPrimitive) ? shapeOf(constraint).objects() : [];
  }

  function signatureShape(signature: Signature): SignatureShape {
    const { parameterCount, isGeneric } = checker.describeSignature(signature);
    const parameters: Promise<TypeShape>[] = [];
    return {
      parameterCount,
      isGeneric,
      result: once(() => Promise.resolve(checker.resultOf(signature)).then(shapeOf)),
      parameter: (index) =>
        (parameters[index] ??= Promise.resolve(checker.parameterOf(signature, index)).then(shapeOf)),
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
    };
  }

  function memberShape(member: Member): MemberShape {
    const { name, flags, file } = checker.describeSymbol(member);
    return {
      name,
      flags,
      file,
      type: once(() => Promise.resolve(checker.typeOfSymbol(member)).then(shapeOf)),
    };
  }

  const mapped = <Item, Result>(
    items: Eventually<readonly Item[]>,
    map: (item: Item) => Result,
  ): Promise<Result[]> => Promise.resolve(items).then((list) => list.map(map));

  /** A class, because a large package has tens of thousands, and most are asked little. */
  class Shape implements TypeShape {
    readonly isPrimitive: boolean;
    readonly #type: Type;
    /** An earlier instance of the same generic type. It has the same symbol, and equally many signatures. */
    readonly #twin: Shape | undefined;
    #objects: Promise<TypeShape[]> | undefined;
    #symbol: Promise<SymbolFacts | undefined> | undefined;
    #typeArguments: Promise<TypeShape[]> | undefined;
    #indexedTypes: Promise<TypeShape[]> | undefined;
    #members: Promise<MemberShape[]> | undefined;
    #calls: Promise<SignatureShape[]> | undefined;
    #constructs: Promise<SignatureShape[]> | undefined;

    constructor(type: Type) {
      this.isPrimitive = (type.flags & primitiveFlags) !== 0 && !(type.flags & EnumLiteral);
      this.#type = type;
      const origin = checker.originOf?.(type);
      this.#twin = firstInstances.get(origin);
      if (origin !== undefined && !this.#twin) firstInstances.set(origin, this);
    }

    objects(): Promise<TypeShape[]> {
      if (this.isPrimitive) return NONE;
      const isObject = this.#type.flags & (AnyObject | Intersection);
      return (this.#objects ??= isObject ? Promise.resolve([this]) : objectsIn(this.#type));
    }

    symbol(): Promise<SymbolFacts | undefined> {
      return (this.#symbol ??=
        this.#twin?.symbol() ??
        Promise.resolve(checker.symbolOf(this.#type)).then((symbol) =>
          symbol ? checker.describeSymbol(symbol) : undefined,
        ));
    }

    typeArguments(): Promise<TypeShape[]> {
      return (this.#typeArguments ??= mapped(checker.typeArgumentsOf(this.#type), shapeOf));
    }

    indexedTypes(): Promise<TypeShape[]> {
      return (this.#indexedTypes ??= mapped(checker.indexedTypesOf(this.#type), shapeOf));
    }

    members(): Promise<MemberShape[]> {
      return (this.#members ??= mapped(checker.propertiesOf(this.#type), memberShape));
    }

    calls(): Promise<SignatureShape[]> {
      return (this.#calls ??= this.#signatures(false, this.#twin?.calls()));
    }

    constructs(): Promise<SignatureShape[]> {
      return (this.#constructs ??= this.#signatures(true, this.#twin?.constructs()));
    }

    #signatures(construct: boolean, ofTwin: Promise<unknown[]> | undefined): Promise<SignatureShape[]> {
      const ask = (): Promise<SignatureShape[]> =>
        mapped(checker.signaturesOf(this.#type, construct), signatureShape);
      return ofTwin?.then((list) => (list.length === 0 ? [] : ask())) ?? ask();
    }
  }

  return async (file, offsets) => (await checker.typesAt(file, offsets)).map((type) => type && shapeOf(type));
}
