// Reads the shapes of types with the checker of TypeScript 5 and 6.
import type * as TS from "ts6";
import { OBJECT_FLAG_REFERENCE, shapeReader, type ShapeReader } from "./type-shape.ts";

/** The innermost node at an offset. */
function nodeAt(parent: TS.Node, offset: number): TS.Node {
  const child = parent.forEachChild((each) => (each.pos <= offset && offset < each.end ? each : undefined));
  return child ? nodeAt(child, offset) : parent;
}

export function classicShapes(ts: typeof TS, program: TS.Program): ShapeReader {
  const checker = program.getTypeChecker();
  return shapeReader<TS.Type, TS.Symbol, TS.Signature>({
    typeFlags: ts.TypeFlags,
    identityOf: (type) => type,
    typesAt: (file, offsets) =>
      offsets.map((offset) => checker.getTypeAtLocation(nodeAt(program.getSourceFile(file)!, offset))),
    unionParts: (type) => (type as TS.UnionType).types,
    constraintOf: (type) => checker.getBaseConstraintOfType(type),
    symbolOf: (type) => type.getSymbol(),
    typeArgumentsOf: (type) =>
      (type as TS.ObjectType).objectFlags & OBJECT_FLAG_REFERENCE
        ? checker.getTypeArguments(type as TS.TypeReference)
        : [],
    indexedTypesOf: (type) => checker.getIndexInfosOfType(type).map((info) => info.type),
    propertiesOf: (type) => checker.getPropertiesOfType(type),
    signaturesOf: (type, construct) => (construct ? type.getConstructSignatures() : type.getCallSignatures()),
    describeSymbol: ({ name, flags, declarations }) => ({
      name,
      flags,
      file: declarations?.[0]?.getSourceFile().fileName,
    }),
    typeOfSymbol: (symbol) => checker.getTypeOfSymbol(symbol),
    describeSignature: (signature) => ({
      parameterCount: signature.parameters.length,
      isGeneric: signature.typeParameters !== undefined,
    }),
    resultOf: (signature) => signature.getReturnType(),
    parameterOf: (signature, index) => signature.getTypeParameterAtPosition(index),
    predicateOf: (signature) => checker.getTypePredicateOfSignature(signature),
  });
}

/** TS2742 names only a module. This is the first type from that module that the declaration needs. */
export function typeNeededBy(ts: typeof TS, program: TS.Program, error: TS.Diagnostic): string | undefined {
  const message = ts.flattenDiagnosticMessageText(error.messageText, "\n");
  const module = /a reference to '(.*?)'/.exec(message)?.[1];
  if (module === undefined || !error.file) return undefined;
  const checker = program.getTypeChecker();
  const node = nodeAt(error.file, error.start ?? 0);
  const declaration = ts.isExportAssignment(node) || ts.isFunctionLike(node) ? node : node.parent;
  const type = ts.isFunctionLike(declaration)
    ? checker.getSignatureFromDeclaration(declaration)?.getReturnType()
    : checker.getTypeAtLocation(ts.isExportAssignment(declaration) ? declaration.expression : node);
  const { NoTruncation, UseFullyQualifiedType, UseTypeOfFunction, UseStructuralFallback } =
    ts.TypeFormatFlags;
  const flags = NoTruncation | UseFullyQualifiedType | UseTypeOfFunction | UseStructuralFallback;
  const printed = type ? checker.typeToString(type, declaration, flags) : "";
  // The printer and the message spell a module differently: with or without its folder, "index" and extension.
  const stem = (specifier: string): string =>
    specifier
      .split("node_modules/")
      .at(-1)!
      .replace(/^(?:\.\.?\/)+|(?:\/index)?(?:(?:\.d)?\.[cm]?[jt]s)?$/g, "");
  const imports = [...printed.matchAll(/import\("([^"]+)"[^)]*\)\.([\p{ID_Continue}$.]+)/gu)];
  const namesWhere = (fits: (path: string) => boolean): string[] => [
    ...new Set(imports.filter(([, path]) => fits(`/${stem(path!)}`)).map(([, , name]) => name!)),
  ];
  const exact = namesWhere((path) => path.endsWith(`/${stem(module)}`));
  return (exact.length > 0 ? exact : namesWhere((path) => path.includes(`/${stem(module)}/`)))[0];
}
