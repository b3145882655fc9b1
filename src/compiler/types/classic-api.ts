// The checker of TypeScript 5 and 6 as a CheckerApi. Every answer comes at once.
import type * as TS from "ts6";
import {
  FORMAT_FLAGS,
  type CheckerApi,
  type CheckerNode,
  type CheckerSymbol,
  type CheckerType,
  type CommonChecker,
  type SignatureParts,
  type TypeLink,
} from "./checker-api.ts";

/** The field that holds each link. The checker fills some only when it first needs them. */
const FIELDS = {
  target: "target",
  operand: "type",
  objectType: "objectType",
  indexType: "indexType",
  checkType: "checkType",
  extendsType: "extendsType",
  trueType: "resolvedTrueType",
  falseType: "resolvedFalseType",
  baseType: "baseType",
  substitutionConstraint: "constraint",
  constraint: "constraint",
  mappedParameter: "typeParameter",
  mappedKeys: "constraintType",
  mappedName: "nameType",
  mappedValue: "templateType",
} as const;

const [HAS_REST, ABSTRACT] = [1, 4];

// What the objects hold at run time, beyond their published types.
type Field = (typeof FIELDS)[keyof typeof FIELDS] | "regularType";
type Type = TS.Type & CheckerType & Partial<Record<Field, CheckerType>>;
type Symbol = TS.Symbol & CheckerSymbol & { links?: { checkFlags?: number } };
type Checker = TS.TypeChecker & { getWriteTypeOfSymbol?(symbol: TS.Symbol): Type };
type Signature = Omit<SignatureParts, "hasRest" | "isAbstract"> & { flags: number };

export function classicApi(ts: typeof TS, program: TS.Program): CheckerApi {
  const checker: Checker = program.getTypeChecker();
  const asNode = (node: TS.Node | undefined): CheckerNode | undefined => node as CheckerNode | undefined;

  function follow(type: Type, link: TypeLink): CheckerType | undefined {
    if (link === "default") return checker.getDefaultFromTypeParameter(type) as Type | undefined;
    if (!type[FIELDS[link]]) {
      // Neither answer is needed, but each makes the checker fill the fields.
      if (link === "constraint") checker.getBaseConstraintOfType(type);
      else checker.typeToString(type, undefined, FORMAT_FLAGS.InTypeAlias);
    }
    return type[FIELDS[link]];
  }

  return {
    enums: ts,
    checker: checker as unknown as CommonChecker,
    sourceFile: (file) => asNode(program.getSourceFile(file)),
    follow,
    constituents: (type) => (type as Type & { types: Type[] }).types,
    typeParameters: (target) => (target as Type & { typeParameters?: Type[] }).typeParameters ?? [],
    isDistributive: (type) => (type as Type & TS.ConditionalType).root.isDistributive,
    literalId: (type: Type) => (type.regularType ?? type).id,
    symbolOf: (type: Type) => type.symbol as Symbol | undefined,
    aliasOf: ({ aliasSymbol, aliasTypeArguments = [] }: Type) =>
      aliasSymbol && [aliasSymbol as Symbol, aliasTypeArguments as Type[]],
    indexSignatures: (type: Type) =>
      checker.getIndexInfosOfType(type).map(({ keyType, type: valueType, isReadonly }) => ({
        keyType: keyType as Type,
        valueType: valueType as Type,
        isReadonly,
      })),
    signatureParts(signature) {
      const { typeParameters, parameters, thisParameter, declaration, flags } =
        signature as unknown as Signature;
      return {
        typeParameters: typeParameters ?? [],
        parameters,
        thisParameter,
        declaration,
        hasRest: Boolean(flags & HAS_REST),
        isAbstract: Boolean(flags & ABSTRACT),
      };
    },
    declarations: (symbol: Symbol) => (symbol.declarations ?? []).map((node) => asNode(node)!),
    valueDeclaration: (symbol: Symbol) => asNode(symbol.valueDeclaration),
    declaringFile: (symbol: Symbol) => symbol.declarations?.[0]?.getSourceFile().fileName,
    checkFlags: (symbol: Symbol) => symbol.links?.checkFlags ?? 0,
    modifierFlags: (node) => ts.getCombinedModifierFlags(node as unknown as TS.Declaration),
    writeType: (property: Symbol) => checker.getWriteTypeOfSymbol?.(property),
  };
}
