// Reads the properties and signatures of an object type.
import {
  CHECK_FLAGS,
  type CheckerApi,
  type CheckerNode,
  type CheckerPredicate,
  type CheckerSignature,
  type CheckerSymbol,
  type CheckerType,
} from "./checker-api.ts";
import { readClassInstance, usesOuterParameter } from "./generics.ts";
import { readStructure, type ListElement } from "./structure.ts";
import { mapSteps, wait, type Steps } from "./steps.ts";

export type Visibility = "public" | "protected" | "private";

export interface PropertyDetails {
  type: CheckerType;
  /** The union that a setter takes, where that may be another type. */
  accepts: readonly CheckerType[] | "unreadable" | undefined;
  isOptional: boolean;
  isReadonly: boolean;
  visibility: Visibility;
  declaration: CheckerNode | undefined;
}

export interface SignatureDetails {
  typeParameters: readonly CheckerType[];
  this: CheckerType | undefined;
  /** With a rest parameter of a tuple type spread out. */
  parameters: ListElement[];
  result: CheckerType;
  predicate: CheckerPredicate | undefined;
  isAbstract: boolean;
  visibility: Visibility;
}

function visibilityOf(api: CheckerApi, node: CheckerNode | undefined): Visibility {
  const modifiers = node ? api.modifierFlags(node) : 0;
  if (modifiers & api.enums.ModifierFlags.Private) return "private";
  return modifiers & api.enums.ModifierFlags.Protected ? "protected" : "public";
}

/** The checker's own rule, which only 7.1 exposes. */
function isReadonly(api: CheckerApi, symbol: CheckerSymbol, node: CheckerNode | undefined): boolean {
  const { SymbolFlags, ModifierFlags, NodeFlags, SyntaxKind } = api.enums;
  if (api.checkFlags(symbol) & CHECK_FLAGS.Readonly || symbol.flags & SymbolFlags.EnumMember) return true;
  if (symbol.flags & SymbolFlags.Accessor) return !(symbol.flags & SymbolFlags.SetAccessor);
  if (!node || api.checkFlags(symbol) & CHECK_FLAGS.Synthetic) return false;
  if (!(symbol.flags & SymbolFlags.Variable))
    return Boolean(api.modifierFlags(node) & ModifierFlags.Readonly);
  let list = node;
  while (list && list.kind !== SyntaxKind.VariableDeclarationList) list = list.parent;
  return Boolean(list?.flags & NodeFlags.Const);
}

/** For a compiler that does not tell: the setter's declared type, with the owner's type arguments put in. */
function* declaredWriteType(
  api: CheckerApi,
  owner: CheckerType,
  symbol: CheckerSymbol,
): Steps<PropertyDetails["accepts"]> {
  const { SyntaxKind } = api.enums;
  const nodes = yield* wait(api.declarations(symbol));
  const setter = nodes.find(({ kind }) => kind === SyntaxKind.SetAccessor);
  const read = nodes.find(({ kind }) => kind === SyntaxKind.GetAccessor);
  const written = setter?.parameters?.at(-1)?.type;
  if (!written || !read || read.type?.getText() === written.getText()) return undefined;
  const checkFlags = api.checkFlags(symbol);
  if (checkFlags & CHECK_FLAGS.Synthetic) return "unreadable";
  const instance = yield* readClassInstance(api, owner);
  const members: CheckerNode[] = written.kind === SyntaxKind.UnionType ? [] : [written];
  if (members.length === 0) written.forEachChild((member) => void members.push(member));
  const types = yield* mapSteps(members, function* (member) {
    const type = yield* wait(api.checker.getTypeFromTypeNode(member));
    if (!(checkFlags & CHECK_FLAGS.Instantiated && usesOuterParameter(api, member, setter!))) return type;
    return instance?.arguments[instance.parameters.findIndex(({ id }) => id === type.id)];
  });
  return types.every((type) => type !== undefined) ? types : "unreadable";
}

export function* readProperty(
  api: CheckerApi,
  owner: CheckerType,
  symbol: CheckerSymbol,
): Steps<PropertyDetails> {
  const { SymbolFlags } = api.enums;
  const type = yield* wait(api.checker.getTypeOfSymbol(symbol));
  const declaration = yield* wait(api.valueDeclaration(symbol));
  let accepts: PropertyDetails["accepts"];
  if (symbol.flags & SymbolFlags.SetAccessor || api.checkFlags(symbol) & CHECK_FLAGS.Synthetic) {
    const told = symbol.flags & SymbolFlags.SetAccessor ? api.writeType(symbol) : undefined;
    accepts = told ? [told] : yield* declaredWriteType(api, owner, symbol);
  }
  return {
    type,
    accepts,
    isOptional: Boolean(symbol.flags & SymbolFlags.Optional),
    isReadonly: isReadonly(api, symbol, declaration),
    visibility: visibilityOf(api, declaration),
    declaration,
  };
}

function* spreadRest(api: CheckerApi, rest: CheckerSymbol): Steps<ListElement[]> {
  const type = yield* wait(api.checker.getTypeOfSymbol(rest));
  const shape = yield* readStructure(api, type);
  if (shape.kind === "list") return shape.elements;
  return [{ kind: shape.kind === "leaf" && shape.key === "Any" ? "rest" : "variadic", type }];
}

export function* readSignature(api: CheckerApi, signature: CheckerSignature): Steps<SignatureDetails> {
  const { checker } = api;
  const { typeParameters, parameters, thisParameter, declaration, hasRest, isAbstract } = yield* wait(
    api.signatureParts(signature),
  );
  const fixed = hasRest ? parameters.slice(0, -1) : parameters;
  const elements = yield* mapSteps(fixed, function* (symbol, index): Steps<ListElement> {
    const node = yield* wait(api.valueDeclaration(symbol));
    const type = yield* wait(checker.getParameterType(signature, index));
    return { kind: node?.questionToken || node?.initializer ? "optional" : "required", type };
  });
  if (hasRest) elements.push(...(yield* spreadRest(api, parameters.at(-1)!)));
  // A parameter with a default value is still required if a later one is.
  const required = elements.findLastIndex(({ kind }) => kind === "required");
  return {
    typeParameters,
    this: thisParameter && (yield* wait(checker.getTypeOfSymbol(thisParameter))),
    parameters: elements.map(({ kind, type }, index) => ({
      kind: kind === "optional" && index < required ? "required" : kind,
      type,
    })),
    result: yield* wait(checker.getReturnTypeOfSignature(signature)),
    predicate: yield* wait(checker.getTypePredicateOfSignature(signature)),
    isAbstract,
    visibility:
      declaration?.kind === api.enums.SyntaxKind.Constructor ? visibilityOf(api, declaration) : "public",
  };
}
