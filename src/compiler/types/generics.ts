// Reads type parameters, and which generic type a type is an instance of.
import type { CheckerApi, CheckerNode, CheckerSymbol, CheckerType } from "./checker-api.ts";
import { wait, type Steps } from "./steps.ts";

export interface TypeParameterDetails {
  name: string;
  isConst: boolean;
  /** Whether it is declared `in` or `out`, which makes its argument count even if no member uses it. */
  hasVariance: boolean;
  /** Whether `infer` declares it. */
  isInferred: boolean;
  constraint: CheckerType | undefined;
  default: CheckerType | "unreadable" | undefined;
}

/** A class, an interface or an alias, with its type arguments. */
export interface GenericInstance {
  name: string;
  /** The type as it is declared, with its parameters for arguments. */
  generic: CheckerType;
  parameters: readonly CheckerType[];
  arguments: readonly CheckerType[];
  isAlias: boolean;
  /** Whether the compiler's own `lib` files declare it. */
  isBuiltIn: boolean;
}

/** Whether a type's text names `this`, or a type parameter that is declared around `scope`. */
export function usesOuterParameter({ enums }: CheckerApi, type: CheckerNode, scope: CheckerNode): boolean {
  const names = new Set<string | undefined>();
  for (let outer = scope.parent; outer; outer = outer.parent) {
    for (const parameter of outer.typeParameters ?? []) names.add(parameter.name!.text);
    // The parameters of these two are not in a list.
    if (outer.typeParameter || outer.kind === enums.SyntaxKind.ConditionalType) return true;
  }
  const uses = (node: CheckerNode): boolean =>
    node.kind === enums.SyntaxKind.ThisType ||
    (node.kind === enums.SyntaxKind.TypeQuery && names.size > 0) ||
    (node.kind === enums.SyntaxKind.Identifier && names.has(node.text)) ||
    Boolean(node.forEachChild(uses));
  return uses(type);
}

function* defaultOf(
  api: CheckerApi,
  type: CheckerType,
  symbol: CheckerSymbol,
  node: CheckerNode | undefined,
): Steps<TypeParameterDetails["default"]> {
  const told = yield* wait(api.follow(type, "default"));
  // Only TypeScript 7 calls the field `defaultType`, and the others always tell.
  if (told || !node?.defaultType) return told;
  // 7.0 does not tell. The declaration does, unless instantiating the signature has changed the default.
  const isDeclared = (yield* wait(api.checker.getDeclaredTypeOfSymbol(symbol))).id === type.id;
  if (!isDeclared && usesOuterParameter(api, node.defaultType, node)) return "unreadable";
  return yield* wait(api.checker.getTypeFromTypeNode(node.defaultType));
}

export function* readTypeParameter(api: CheckerApi, type: CheckerType): Steps<TypeParameterDetails> {
  const { ModifierFlags, SyntaxKind } = api.enums;
  const symbol = (yield* wait(api.symbolOf(type)))!;
  const nodes = (yield* wait(api.declarations(symbol))).filter(
    ({ kind }) => kind === SyntaxKind.TypeParameter,
  );
  const modifiers = nodes.reduce((all, node) => all | api.modifierFlags(node), 0);
  const isConstrained = nodes.some(({ constraint }) => constraint);
  return {
    name: symbol.name,
    isConst: Boolean(modifiers & ModifierFlags.Const),
    hasVariance: Boolean(modifiers & (ModifierFlags.In | ModifierFlags.Out)),
    isInferred: nodes[0]?.parent.kind === SyntaxKind.InferType,
    constraint: isConstrained ? yield* wait(api.follow(type, "constraint")) : undefined,
    default: yield* defaultOf(api, type, symbol, nodes[0]),
  };
}

const isBuiltIn = (api: CheckerApi, symbol: CheckerSymbol): boolean =>
  /\/lib\.[\w.]+\.d\.ts$/.test(api.declaringFile(symbol) ?? "");

export function* readClassInstance(api: CheckerApi, type: CheckerType): Steps<GenericInstance | undefined> {
  const { TypeFlags, ObjectFlags } = api.enums;
  if (!(type.flags & TypeFlags.Object && type.objectFlags! & ObjectFlags.Reference)) return undefined;
  const symbol = yield* wait(api.symbolOf(type));
  const generic = (yield* wait(api.follow(type, "target")))!;
  const parameters = symbol ? yield* wait(api.typeParameters(generic)) : [];
  if (!symbol || parameters.length === 0) return undefined;
  return {
    name: symbol.name,
    generic,
    parameters,
    // The list may end with the argument for `this`.
    arguments: (yield* wait(api.checker.getTypeArguments(type))).slice(0, parameters.length),
    isAlias: false,
    isBuiltIn: isBuiltIn(api, symbol),
  };
}

export function* readAliasInstance(api: CheckerApi, type: CheckerType): Steps<GenericInstance | undefined> {
  const [symbol, types = []] = (yield* wait(api.aliasOf(type))) ?? [];
  if (!symbol || types.length === 0) return undefined;
  const [node] = yield* wait(api.declarations(symbol));
  const { SourceFile, ModuleBlock } = api.enums.SyntaxKind;
  // One in a function also depends on that function's type parameters, and their arguments are not listed.
  if (!node || (node.parent.kind !== SourceFile && node.parent.kind !== ModuleBlock)) return undefined;
  const generic = yield* wait(api.checker.getDeclaredTypeOfSymbol(symbol));
  const [declaredAs, parameters = []] = (yield* wait(api.aliasOf(generic))) ?? [];
  if (declaredAs !== symbol || parameters.length !== types.length) return undefined;
  const { name } = symbol;
  return { name, generic, parameters, arguments: types, isAlias: true, isBuiltIn: isBuiltIn(api, symbol) };
}
