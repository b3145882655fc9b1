// Reads a mapped type whose keys wait for a type parameter, so that it has no properties yet.
import { FORMAT_FLAGS, type CheckerApi, type CheckerNode, type CheckerType } from "./checker-api.ts";
import type { TypeOperator, UnreadableType } from "./structure.ts";
import { mapSteps, wait, type Steps } from "./steps.ts";

/** No API says whether a mapped type is generic, but the checker prints only those in this form. */
const GENERIC_FORM = /^\{\s*(?:[+-]?readonly )?\[[^\s:\]]+ in /;

type MappedParts = (CheckerType | undefined)[];

function* partsOf(api: CheckerApi, type: CheckerType, node: CheckerNode): Steps<MappedParts | undefined> {
  const links = ["mappedParameter", "mappedKeys", "mappedName", "mappedValue"] as const;
  const parts = yield* mapSteps(links, (link) => wait(api.follow(type, link)));
  if (parts[0]) return parts;
  // 7.0 does not tell. The declaration does, until the type is instantiated.
  if (type.objectFlags! & api.enums.ObjectFlags.Instantiated) return undefined;
  const written = yield* mapSteps([node.typeParameter!.constraint, node.nameType, node.type], (each) =>
    wait(each && api.checker.getTypeFromTypeNode(each)),
  );
  return [yield* wait(api.checker.getTypeAtLocation(node.typeParameter!)), ...written];
}

/** Undefined for a mapped type whose properties are known. */
export function* readGenericMappedType(
  api: CheckerApi,
  type: CheckerType,
): Steps<TypeOperator | UnreadableType | undefined> {
  const { SyntaxKind } = api.enums;
  const print = (flags: number): Steps<string> =>
    wait(api.checker.typeToString(type, undefined, FORMAT_FLAGS.InTypeAlias | flags));
  if (!GENERIC_FORM.test(yield* print(0))) return undefined;
  const node = (yield* wait(api.declarations((yield* wait(api.symbolOf(type)))!)))[0]!;
  const parts = yield* partsOf(api, type, node);
  if (!parts)
    return {
      kind: "unreadable",
      what: "a generic mapped type",
      text: yield* print(FORMAT_FLAGS.NoTruncation),
    };
  const modifier = (token: CheckerNode | undefined, text: string): string =>
    token ? `, ${token.kind === SyntaxKind.MinusToken ? "-" : "+"}${text}` : "";
  // Only a type that is written with `keyof` maps arrays to arrays and distributes over unions.
  const over = node.typeParameter!.constraint!.kind === SyntaxKind.TypeOperator ? " over keyof" : "";
  const [declares, keys, name, value] = parts;
  return {
    kind: "operator",
    name: `a mapped type${over}${modifier(node.readonlyToken, "readonly")}${modifier(node.questionToken, "?")}`,
    declares: declares!,
    operands: [
      ["(keys)", keys],
      ["(as)", name],
      ["(value)", value],
    ],
  };
}
