// Finds the uses of what `typefold` exports, by scope and not by spelling.
import type { Binding, Scopes } from "../source/scopes.ts";
import { memberName, specifierName, unwrap, withWrappers, type Node, type NodeOf } from "../source/syntax.ts";

const MARKER_NAMES = ["flag", "precompile", "makePrecompiled", "redeclare"] as const;
export type MarkerName = (typeof MARKER_NAMES)[number];

export const MARKER_MODULE = "typefold";

export const isMarkerName = (name: string | undefined): name is MarkerName =>
  MARKER_NAMES.includes(name as MarkerName);

export interface Markers {
  /** In source order. */
  calls: Map<NodeOf<"CallExpression">, MarkerName>;
  /** Uses other than a call, such as passing `flag` as a value. No build can fold these. */
  escapes: Node[];
}

function isRequireOfMarkers(node: Node | null | undefined, scopes: Scopes): boolean {
  const call = node && unwrap(node);
  if (call?.type !== "CallExpression" || call.callee.type !== "Identifier" || call.callee.name !== "require")
    return false;
  const [argument] = call.arguments;
  return argument?.type === "Literal" && argument.value === MARKER_MODULE && !scopes.bindingOf(call.callee);
}

/** The export of `typefold` that a binding stands for, or "*" for all of them. */
export function markerOf(binding: Binding, scopes: Scopes): MarkerName | "*" | undefined {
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
  } else if (declaration.type === "VariableDeclarator" && isRequireOfMarkers(declaration.init, scopes)) {
    const property = binding.identifier.parent!;
    if (property === declaration) return "*";
    name = property.type === "Property" && !property.computed ? specifierName(property.key) : undefined;
  }
  return isMarkerName(name) ? name : undefined;
}

export function findMarkers(scopes: Scopes): Markers {
  const calls: [NodeOf<"CallExpression">, MarkerName][] = [];
  const escapes: Node[] = [];
  for (const binding of scopes.bindings) {
    const marker = markerOf(binding, scopes);
    if (!marker) continue;
    for (const { identifier, erased } of binding.references) {
      if (erased) continue;
      let callee = withWrappers(identifier);
      let name: string | undefined = marker;
      if (marker === "*" && callee.parent!.type === "MemberExpression") {
        name = memberName(callee.parent!);
        callee = withWrappers(callee.parent!);
      }
      const call = callee.parent!;
      if (isMarkerName(name) && call.type === "CallExpression" && call.callee === callee)
        calls.push([call, name]);
      else escapes.push(callee);
    }
  }
  return { calls: new Map(calls.sort(([a], [b]) => a.start - b.start)), escapes };
}
