// Finds the equality assertions of `typefold/test` in a file, and the two types of each.
import type { CheckerApi, CheckerNode, CheckerSymbol, CheckerType } from "./checker-api.ts";
import { declaresAssertions } from "./library.ts";
import { mapSteps, wait, type Steps } from "./steps.ts";

export interface AssertionSite {
  actual: CheckerType;
  expected: CheckerType;
  /** Whether it asserts that the types differ. */
  negated: boolean;
  /** Where a failure belongs: at the expected type or value, and else at the matcher's name. */
  offsets: number[];
  /** Where the whole assertion starts. The compiler reports some failures there. */
  start: number;
  /** Whether the assertion fails by the library's types alone, which is what the compiler goes by. */
  failsToCompile(): Steps<boolean>;
}

/** The name of a symbol, if the library declares it. */
const libraryName = (api: CheckerApi, symbol: CheckerSymbol | undefined): string | undefined =>
  symbol && declaresAssertions(api.declaringFile(symbol) ?? "") ? symbol.name : undefined;

/** The library's type that a reference names, through any imports. */
function* referencedName(api: CheckerApi, reference: CheckerNode): Steps<string | undefined> {
  const symbol = yield* wait(api.checker.getSymbolAtLocation(reference.typeName!));
  const isAlias = symbol && symbol.flags & api.enums.SymbolFlags.Alias;
  return libraryName(api, isAlias ? yield* wait(api.checker.getAliasedSymbol(symbol)) : symbol);
}

/** `Expect<Equal<A, B>>` or `Expect<Diff<A, B>>`. */
function* readTypeAssertion(api: CheckerApi, node: CheckerNode): Steps<AssertionSite | undefined> {
  const { checker, enums } = api;
  const inner = node.typeArguments![0]!;
  if ((yield* referencedName(api, node)) !== "Expect") return undefined;
  const name = yield* referencedName(api, inner);
  if (name !== "Equal" && name !== "Diff") return undefined;
  const [actual, expected] = yield* mapSteps(inner.typeArguments!, (each) =>
    wait(checker.getTypeFromTypeNode(each)),
  );
  return {
    actual: actual!,
    expected: expected!,
    negated: false,
    offsets: [inner.getStart()],
    start: node.getStart(),
    *failsToCompile() {
      const result = yield* wait(checker.getTypeFromTypeNode(inner));
      return (
        !(result.flags & enums.TypeFlags.Never) && (yield* wait(checker.typeToString(result))) !== "true"
      );
    },
  };
}

/**
 * The expected type and the failure of a call with a value, as the checker inferred them. The overload has
 * a last parameter for this alone, since 7.0 does not tell the type arguments of a call.
 */
function* inferredAt(api: CheckerApi, call: CheckerNode): Steps<readonly CheckerType[]> {
  const { checker, enums } = api;
  const signature = yield* wait(checker.getResolvedSignature(call));
  const type = yield* wait(checker.getParameterType(signature, 1));
  const members = type.flags & enums.TypeFlags.Union ? yield* wait(api.constituents(type)) : [type];
  const carrier = members.find(({ flags }) => flags & enums.TypeFlags.Object);
  return carrier ? yield* wait(checker.getTypeArguments(carrier)) : [];
}

function* failureAt(api: CheckerApi, call: CheckerNode): Steps<CheckerType | undefined> {
  if (call.arguments!.length > 0) return (yield* inferredAt(api, call))[1];
  const signature = yield* wait(api.checker.getResolvedSignature(call));
  const { thisParameter } = yield* wait(api.signatureParts(signature));
  return thisParameter && (yield* wait(api.checker.getTypeOfSymbol(thisParameter)));
}

/** `.toEqualTypeOf<T>()` or `.toEqualTypeOf(value)`, after any steps. */
function* readCallAssertion(api: CheckerApi, call: CheckerNode): Steps<AssertionSite | undefined> {
  const { checker, enums } = api;
  const callee = call.expression!;
  const [written, value] = [call.typeArguments?.[0], call.arguments![0]];
  // The compiler's own error about the number of arguments says it best.
  if (!(written ?? value) || call.arguments!.length > 1 || (call.typeArguments?.length ?? 0) > 1)
    return undefined;
  const receiver = yield* wait(checker.getTypeAtLocation(callee.expression!));
  if (!(receiver.flags & enums.TypeFlags.Object)) return undefined;
  const name = libraryName(api, yield* wait(api.symbolOf(receiver)));
  if (name !== "Positive" && name !== "Negative") return undefined;
  const [actual] = yield* wait(checker.getTypeArguments(receiver));
  const expected = written
    ? yield* wait(checker.getTypeFromTypeNode(written))
    : (yield* inferredAt(api, call))[0];
  if (!actual || !expected) return undefined;
  return {
    actual,
    expected,
    negated: name === "Negative",
    offsets: [written, value, callee.name].flatMap((node) => node?.getStart() ?? []),
    start: call.getStart(),
    *failsToCompile() {
      return !(((yield* failureAt(api, call))?.flags ?? 0) & enums.TypeFlags.Unknown);
    },
  };
}

export function* findAssertions(api: CheckerApi, file: string): Steps<AssertionSite[]> {
  const { CallExpression, PropertyAccessExpression, TypeReference } = api.enums.SyntaxKind;
  const isReference = (node: CheckerNode, count: number): boolean =>
    node.kind === TypeReference && node.typeArguments?.length === count;
  const isCandidate = (node: CheckerNode): boolean =>
    node.kind === CallExpression
      ? node.expression!.kind === PropertyAccessExpression && node.expression!.name!.text === "toEqualTypeOf"
      : isReference(node, 1) && isReference(node.typeArguments![0]!, 2);
  const source = yield* wait(api.sourceFile(file));
  // A list and not recursion, since a long chain of operators is a deep tree.
  const nodes = source ? [source] : [];
  for (const node of nodes) node.forEachChild((child) => void nodes.push(child));
  const sites = yield* mapSteps(nodes.filter(isCandidate), (node) =>
    node.kind === CallExpression ? readCallAssertion(api, node) : readTypeAssertion(api, node),
  );
  return sites.filter((site) => site !== undefined);
}
