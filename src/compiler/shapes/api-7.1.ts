// Reads the shapes of types through the client of TypeScript 7.1 and later.
import type * as Client from "typescript/async";
import { shapeReader, type ShapeReader } from "./type-shape.ts";

/** `watch` rejects a request whose server has died. */
export function shapesOfApi71(
  client: typeof Client,
  checker: Client.Checker,
  watch: <Answer>(request: Promise<Answer>) => Promise<Answer>,
): ShapeReader {
  const { Call, Construct } = client.SignatureKind;
  return shapeReader<Client.Type, Client.Symbol, Client.Signature>({
    typeFlags: client.TypeFlags,
    identityOf: ({ id }) => id,
    // The client keeps this number to itself. Without it, only more is asked.
    originOf: (type) => (type.flags & client.TypeFlags.Object ? (type as { target?: unknown }).target : undefined),
    typesAt: (file, offsets) => watch(checker.getTypeAtPosition(file, offsets)),
    unionParts: (type) => watch((type as Client.UnionType).getTypes()),
    constraintOf: (type) => watch(checker.getBaseConstraintOfType(type)),
    symbolOf: (type) => watch(type.getSymbol()),
    typeArgumentsOf: (type) => (client.isTypeReference(type) ? watch(checker.getTypeArguments(type)) : []),
    indexedTypesOf: async (type) =>
      (await watch(checker.getIndexInfosOfType(type))).map(({ valueType }) => valueType),
    propertiesOf: (type) => watch(checker.getPropertiesOfType(type)),
    signaturesOf: (type, construct) => watch(checker.getSignaturesOfType(type, construct ? Construct : Call)),
    describeSymbol: ({ name, flags, declarations }) => ({ name, flags, file: declarations[0]?.path }),
    typeOfSymbol: (symbol) => watch(checker.getTypeOfSymbol(symbol)),
    describeSignature: ({ parameters, typeParameters = [] }) => ({
      parameterCount: parameters.length,
      isGeneric: typeParameters.length > 0,
    }),
    resultOf: (signature) => watch(checker.getReturnTypeOfSignature(signature)),
    parameterOf: (signature, index) => watch(checker.getParameterType(signature, index)),
    predicateOf: (signature) => watch(checker.getTypePredicateOfSignature(signature)),
  });
}
