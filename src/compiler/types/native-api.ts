// A project of TypeScript 7's own client as a CheckerApi. 7.0 lacks some of the methods of 7.1.
import type * as Client from "typescript/async";
import type {
  CheckerApi,
  CheckerEnums,
  CheckerNode,
  CheckerSymbol,
  CheckerType,
  CommonChecker,
  TypeLink,
} from "./checker-api.ts";

/** The method of a type that gives each link. */
const METHODS = {
  target: "getTarget",
  operand: "getTarget",
  objectType: "getObjectType",
  indexType: "getIndexType",
  checkType: "getCheckType",
  extendsType: "getExtendsType",
  trueType: "getTrueType",
  falseType: "getFalseType",
  baseType: "getBaseType",
  substitutionConstraint: "getConstraint",
  default: "getDefault",
  mappedParameter: "getTypeParameter",
  mappedKeys: "getConstraintType",
  mappedName: "getNameType",
  mappedValue: "getTemplateType",
} as const;

type Type = Client.UnionType &
  Client.InterfaceType &
  Partial<Record<(typeof METHODS)[keyof typeof METHODS], () => Promise<Type | undefined>>> & {
    regularType?: number;
  };
type Symbol = Client.Symbol & CheckerSymbol;

const resolve = async (handle: Client.NodeHandle | undefined): Promise<CheckerNode | undefined> =>
  (await handle?.resolve()) as CheckerNode | undefined;

/** `enums` holds the exports of the client's `async` and `ast` entries. */
export function nativeApi({ checker, program }: Client.Project, enums: object): CheckerApi {
  // The client's cache holds a file only once it has come, so requests side by side would each fetch it.
  const loading = new Map<string, Promise<unknown>>();
  async function nodeOf(handle: Client.NodeHandle | undefined): Promise<CheckerNode | undefined> {
    if (!handle) return undefined;
    if (!loading.has(handle.path)) loading.set(handle.path, resolve(handle));
    await loading.get(handle.path);
    return resolve(handle);
  }

  return {
    enums: enums as CheckerEnums,
    checker: checker as unknown as CommonChecker,
    sourceFile: (file) => program.getSourceFile(file) as Promise<CheckerNode | undefined>,
    follow: (type: Type, link: TypeLink): Promise<CheckerType | undefined> | undefined =>
      link === "constraint" ? checker.getConstraintOfTypeParameter(type as never) : type[METHODS[link]]?.(),
    constituents: (type: Type) => type.getTypes(),
    typeParameters: (target: Type) => target.getTypeParameters(),
    isDistributive: async (type) =>
      (await (type as Partial<Client.ConditionalType>).getRoot?.())?.isDistributive,
    literalId: (type: Type) => type.regularType || type.id,
    symbolOf: (type: Type) => type.getSymbol() as Promise<Symbol | undefined>,
    async aliasOf(type: Type) {
      const symbol = await type.getAliasSymbol();
      return symbol && [symbol as Symbol, await type.getAliasTypeArguments()];
    },
    indexSignatures: (type: Type) => checker.getIndexInfosOfType(type),
    async signatureParts(handle) {
      const signature = handle as unknown as Client.Signature;
      const [typeParameters, parameters, thisParameter, declaration] = await Promise.all([
        signature.typeParameters?.length ? signature.getTypeParameters() : [],
        signature.getParameters() as Promise<Symbol[]>,
        signature.getThisParameter() as Promise<Symbol | undefined>,
        nodeOf(signature.declaration),
      ]);
      const { hasRestParameter: hasRest, isAbstract } = signature;
      return { typeParameters, parameters, thisParameter, declaration, hasRest, isAbstract };
    },
    declarations: (symbol: Symbol) => Promise.all(symbol.declarations.map(nodeOf)) as Promise<CheckerNode[]>,
    valueDeclaration: (symbol: Symbol) => nodeOf(symbol.valueDeclaration),
    declaringFile: (symbol: Symbol) => symbol.declarations[0]?.path,
    checkFlags: (symbol: Symbol) => symbol.checkFlags,
    modifierFlags: (node) => (node as CheckerNode & { modifierFlags?: number }).modifierFlags ?? 0,
    writeType: () => undefined,
  };
}
