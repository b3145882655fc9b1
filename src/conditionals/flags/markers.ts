// Finds the uses of what `typefold` exports, by scope and not by spelling.
import type { Binding, Scopes } from "../../source/scopes.ts";
import {
  memberName,
  specifierName,
  stringValue,
  unwrap,
  withWrappers,
  type Node,
  type NodeOf,
} from "../../source/syntax.ts";

const MARKER_NAMES = ["flag", "precompile", "makePrecompiled", "redeclare"] as const;
export type MarkerName = (typeof MARKER_NAMES)[number];

export const MARKER_MODULE = "typefold";

export const isMarkerName = (name: string | undefined): name is MarkerName =>
  MARKER_NAMES.includes(name as MarkerName);

/** The other markers do the same at run time, so they are harmless where the build cannot see them. */
export const needsFolding = (name: string | undefined): boolean =>
  name === "flag" || name === "precompile" || name === "*";

export interface Markers {
  /** In source order. */
  calls: Map<NodeOf<"CallExpression">, MarkerName>;
  /** Uses other than a call, such as passing `flag` as a value. No build can fold these. */
  escapes: Node[];
}

type Marker = MarkerName | "*";

/** How many `const` aliases a marker is followed through. */
const LONGEST_CHAIN = 20;

/** The export of `typefold` that an expression gives, or "*" for all of them. */
function markerIn(wrapped: Node, scopes: Scopes, chain: number): Marker | undefined {
  const node = unwrap(wrapped);
  if (node.type === "Identifier") {
    const binding = scopes.bindingOf(node);
    return binding && markerOf(binding, scopes, chain + 1);
  }
  if (node.type === "MemberExpression") {
    const name = memberName(node);
    return isMarkerName(name) && markerIn(node.object, scopes, chain) === "*" ? name : undefined;
  }
  if (node.type !== "CallExpression" || node.callee.type !== "Identifier" || node.callee.name !== "require")
    return undefined;
  const [argument] = node.arguments;
  return argument && stringValue(argument) === MARKER_MODULE && !scopes.bindingOf(node.callee)
    ? "*"
    : undefined;
}

/** The export of `typefold` that a binding stands for, or "*" for all of them. */
export function markerOf(binding: Binding, scopes: Scopes, chain = 0): Marker | undefined {
  const declaration = binding.declarations[0]!;
  const owner = declaration.parent!;
  let name: string | undefined;
  if (owner.type === "ImportDeclaration" && owner.source.value === MARKER_MODULE) {
    if (declaration.type === "ImportNamespaceSpecifier") return "*";
    name = declaration.type === "ImportSpecifier" ? specifierName(declaration.imported) : undefined;
  } else if (declaration.type === "TSImportEqualsDeclaration") {
    const { moduleReference: source } = declaration;
    return source.type === "TSExternalModuleReference" && source.expression.value === MARKER_MODULE
      ? "*"
      : undefined;
  } else if (declaration.type === "VariableDeclarator" && declaration.init && chain < LONGEST_CHAIN) {
    const source = markerIn(declaration.init, scopes, chain);
    if (
      !source ||
      owner.parent!.type === "ExportNamedDeclaration" ||
      binding.references.some(({ writes }) => writes)
    )
      return undefined;
    const property = binding.identifier.parent!;
    if (property === declaration) return source;
    name =
      source === "*" && property.type === "Property" && !property.computed
        ? specifierName(property.key)
        : undefined;
  }
  return isMarkerName(name) ? name : undefined;
}

/** Whether `node` only gives a marker another name, as in `const at = precompile`. */
function isAliased(node: Node, scopes: Scopes): boolean {
  const declarator = node.parent!;
  if (declarator.type !== "VariableDeclarator") return false;
  const { id } = declarator;
  const names =
    id.type === "ObjectPattern"
      ? id.properties.map((each) => (each.type === "Property" ? each.value : each))
      : [id];
  return names.every((name) => name.type === "Identifier" && markerOf(scopes.bindingOf(name)!, scopes));
}

export function findMarkers(scopes: Scopes): Markers {
  const calls = new Map<NodeOf<"CallExpression">, MarkerName>();
  const escapes: Node[] = [];
  const markers = new Map(scopes.bindings.map((binding) => [binding, markerOf(binding, scopes)]));
  for (const { identifier, binding, erased } of scopes.references) {
    const isRequire =
      !binding && identifier.name === "require" && identifier.parent!.type === "CallExpression";
    let marker = binding
      ? markers.get(binding)
      : isRequire
        ? markerIn(identifier.parent!, scopes, 0)
        : undefined;
    if (!marker || erased) continue;
    let use = withWrappers(isRequire ? identifier.parent! : identifier);
    const member =
      marker === "*" && use.parent!.type === "MemberExpression"
        ? markerIn(use.parent!, scopes, 0)
        : undefined;
    if (member) [marker, use] = [member, withWrappers(use.parent!)];
    const call = use.parent!;
    if (marker !== "*" && call.type === "CallExpression" && call.callee === use) calls.set(call, marker);
    else if (needsFolding(marker) && !isAliased(use, scopes)) escapes.push(use);
  }
  return { calls, escapes };
}
