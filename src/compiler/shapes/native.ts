// Reads the shapes of types from the server of TypeScript 7. Comments mark where 7.0 and 7.1 differ.
import type { IndexInfoResponse, SignatureResponse, SymbolResponse, TypeResponse } from "ts70/unstable/proto";
import type { Ask } from "../native/globals.ts";
import { OBJECT_FLAG_REFERENCE, shapeReader, type ShapeReader } from "./type-shape.ts";

const TYPE_FLAGS = {
  Any: 1,
  Unknown: 2,
  Never: 262_144,
  Void: 16,
  Undefined: 4,
  Null: 8,
  Boolean: 256,
  BooleanLiteral: 8_192,
  Number: 64,
  NumberLiteral: 2_048,
  String: 32,
  StringLiteral: 1_024,
  EnumLiteral: 32_768,
  Object: 1_048_576,
  Union: 134_217_728,
  Intersection: 268_435_456,
  InstantiableNonPrimitive: 117_964_800,
};

/** 7.0 names a symbol by its number, and 7.1 by a reference. */
type SymbolAnswer = SymbolResponse & { reference?: object };

export function nativeShapes(ask: Ask): ShapeReader {
  const list = <Item>(method: string, params: object): Promise<Item[]> =>
    ask<Item[] | null>(method, params).then((items) => items ?? []);
  return shapeReader<TypeResponse, SymbolAnswer, SignatureResponse>({
    typeFlags: TYPE_FLAGS,
    identityOf: ({ id }) => id,
    originOf: ({ flags, target }) => (flags & TYPE_FLAGS.Object ? target || undefined : undefined),
    typesAt: (file, positions) => list("getTypesAtPositions", { file, positions }),
    unionParts: ({ id }) => list("getTypesOfType", { objectId: id }),
    constraintOf: ({ id }) => ask("getBaseConstraintOfType", { type: id }),
    symbolOf: ({ id, symbol }) => (symbol ? ask("getSymbolOfType", { objectId: id }) : undefined),
    typeArgumentsOf: ({ id, objectFlags = 0 }) =>
      objectFlags & OBJECT_FLAG_REFERENCE ? list("getTypeArguments", { type: id }) : [],
    indexedTypesOf: async ({ id }) =>
      (await list<IndexInfoResponse>("getIndexInfosOfType", { type: id })).map(({ valueType }) => valueType),
    propertiesOf: ({ id }) => list("getPropertiesOfType", { type: id }),
    signaturesOf: ({ id }, construct) => list("getSignaturesOfType", { type: id, kind: Number(construct) }),
    // A declaration is written as "index.kind.path", and in 7.1 as "index.kind.#file.path".
    describeSymbol: ({ name, flags, declarations }) => ({
      name: (name as string).replace(/^_(?=__)/, ""),
      flags,
      file: declarations?.[0]?.replace(/^\d+\.\d+\.(?:#\d+\.)?/, ""),
    }),
    typeOfSymbol: ({ id, reference }) => ask("getTypeOfSymbol", { symbol: reference ?? id }),
    describeSignature: ({ parameters = [], typeParameters = [] }) => ({
      parameterCount: parameters.length,
      isGeneric: typeParameters.length > 0,
    }),
    // 7.0 reads the first parameter, and 7.1 the second.
    resultOf: ({ id }) => ask("getReturnTypeOfSignature", { signature: id, objectId: id }),
    parameterOf: ({ id }, index) => ask("getParameterType", { signature: id, index }),
    predicateOf: ({ id }) => ask("getTypePredicateOfSignature", { signature: id }),
  });
}
