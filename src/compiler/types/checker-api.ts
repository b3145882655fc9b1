// The part of a type checker's API that typefold uses, in one shape for TypeScript 5, 6 and 7.
import type * as TS from "ts6";
import type { Eventually } from "../compiler.ts";

export interface CheckerType {
  id: number;
  flags: number;
  objectFlags?: number;
  intrinsicName?: string;
  /** Of a template literal type. */
  texts?: readonly string[];
  /** Of the target of a tuple type. */
  elementFlags?: readonly number[];
  readonly?: boolean;
}

export interface CheckerSymbol {
  name: string;
  escapedName: string;
  flags: number;
}

declare const signature: unique symbol;
export interface CheckerSignature {
  [signature]: never;
}

/** Every compiler gives its syntax trees these fields. Each kind of node has only some. */
export interface CheckerNode {
  kind: number;
  flags: number;
  parent: CheckerNode;
  text?: string;
  name?: CheckerNode;
  type?: CheckerNode;
  typeName?: CheckerNode;
  expression?: CheckerNode;
  constraint?: CheckerNode;

  defaultType?: CheckerNode;
  nameType?: CheckerNode;
  initializer?: CheckerNode;
  questionToken?: CheckerNode;
  readonlyToken?: CheckerNode;
  typeParameter?: CheckerNode;
  typeParameters?: readonly CheckerNode[];
  typeArguments?: readonly CheckerNode[];
  arguments?: readonly CheckerNode[];
  parameters?: readonly CheckerNode[];
  getStart(): number;
  getText(): string;
  forEachChild(visit: (child: CheckerNode) => void): void;
}

export interface CheckerPredicate {
  kind: number;
  parameterIndex?: number;
  type?: CheckerType;
}

/** The methods that have one name and one meaning on every compiler's checker. */
export interface CommonChecker {
  getAliasedSymbol(symbol: CheckerSymbol): Eventually<CheckerSymbol>;
  getDeclaredTypeOfSymbol(symbol: CheckerSymbol): Eventually<CheckerType>;
  getParameterType(signature: CheckerSignature, index: number): Eventually<CheckerType>;
  getPropertiesOfType(type: CheckerType): Eventually<readonly CheckerSymbol[]>;
  getResolvedSignature(call: CheckerNode): Eventually<CheckerSignature>;
  getReturnTypeOfSignature(signature: CheckerSignature): Eventually<CheckerType>;
  getSignaturesOfType(type: CheckerType, kind: number): Eventually<readonly CheckerSignature[]>;
  getSymbolAtLocation(node: CheckerNode): Eventually<CheckerSymbol | undefined>;
  getTypeArguments(type: CheckerType): Eventually<readonly CheckerType[]>;
  getTypeAtLocation(node: CheckerNode): Eventually<CheckerType>;
  getTypeFromTypeNode(node: CheckerNode): Eventually<CheckerType>;
  getTypeOfSymbol(symbol: CheckerSymbol): Eventually<CheckerType>;
  getTypePredicateOfSignature(signature: CheckerSignature): Eventually<CheckerPredicate | undefined>;
  getUndefinedType(): Eventually<CheckerType>;
  isArrayType(type: CheckerType): Eventually<boolean>;
  typeToString(type: CheckerType, enclosing?: undefined, flags?: number): Eventually<string>;
}

/** The ways from one type to another. `operand` is that of `keyof` or of a type such as `Uppercase`. */
export type TypeLink =
  | "target"
  | "operand"
  | "objectType"
  | "indexType"
  | "checkType"
  | "extendsType"
  | "trueType"
  | "falseType"
  | "baseType"
  | "substitutionConstraint"
  | "constraint"
  | "default"
  | "mappedParameter"
  | "mappedKeys"
  | "mappedName"
  | "mappedValue";

export interface SignatureParts {
  typeParameters: readonly CheckerType[];
  parameters: readonly CheckerSymbol[];
  thisParameter: CheckerSymbol | undefined;
  declaration: CheckerNode | undefined;
  hasRest: boolean;
  isAbstract: boolean;
}

export interface IndexSignature {
  keyType: CheckerType;
  valueType: CheckerType;
  isReadonly: boolean;
}

/** The names are the same on every compiler, and the numbers are not. */
export type CheckerEnums = Pick<
  typeof TS,
  "TypeFlags" | "ObjectFlags" | "SymbolFlags" | "ElementFlags" | "ModifierFlags" | "SyntaxKind" | "NodeFlags"
>;

export interface CheckerApi {
  enums: CheckerEnums;
  checker: CommonChecker;
  sourceFile(file: string): Eventually<CheckerNode | undefined>;
  /** Undefined if the type has no such link, or this compiler does not tell. */
  follow(type: CheckerType, link: TypeLink): Eventually<CheckerType | undefined>;
  /** The members of a union or an intersection, or the holes of a template literal type. */
  constituents(type: CheckerType): Eventually<readonly CheckerType[]>;
  /** Of a class or an interface, with those of the functions around it. */
  typeParameters(target: CheckerType): Eventually<readonly CheckerType[]>;
  /** Of a conditional type. Undefined if this compiler does not tell. */
  isDistributive(type: CheckerType): Eventually<boolean | undefined>;
  /** A literal type has a widening twin. This is one number for both. */
  literalId(type: CheckerType): number;
  symbolOf(type: CheckerType): Eventually<CheckerSymbol | undefined>;
  aliasOf(type: CheckerType): Eventually<[CheckerSymbol, readonly CheckerType[]] | undefined>;
  indexSignatures(type: CheckerType): Eventually<readonly IndexSignature[]>;
  signatureParts(signature: CheckerSignature): Eventually<SignatureParts>;
  declarations(symbol: CheckerSymbol): Eventually<readonly CheckerNode[]>;
  valueDeclaration(symbol: CheckerSymbol): Eventually<CheckerNode | undefined>;
  /** The file of the first declaration, found without loading its syntax tree. In any letter case. */
  declaringFile(symbol: CheckerSymbol): string | undefined;
  checkFlags(symbol: CheckerSymbol): number;
  modifierFlags(declaration: CheckerNode): number;
  /** The type that a property accepts in an assignment, if this compiler tells. */
  writeType(property: CheckerSymbol): CheckerType | undefined;
}

/** The bits of `checkFlags`, which no compiler exports in full. */
export const CHECK_FLAGS = { Instantiated: 1, Synthetic: 2 | 4, Readonly: 8 };

/** The flags of `typeToString`. */
export const FORMAT_FLAGS = { NoTruncation: 1, RenameShadowed: 4, InTypeAlias: 1 << 23 };
