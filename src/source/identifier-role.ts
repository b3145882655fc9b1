// What an identifier is doing where it stands: declaring a name, using one, or neither.
import { withWrappers, type Node, type NodeOf } from "./syntax.ts";

export type Identifier = NodeOf<"Identifier" | "JSXIdentifier">;

/** TypeScript keeps values and types apart, so one name can be both. */
export type Meaning = "value" | "type" | "both";

export type BindingKind =
  | "import"
  | "const"
  | "let"
  | "var"
  | "using"
  | "function"
  | "class"
  | "enum"
  | "enum-member"
  | "namespace"
  | "parameter"
  | "type"
  | "type-parameter";

export type Role =
  | { role: "declares"; kind: BindingKind; meaning: Meaning; declaration: Node }
  | { role: "uses"; meaning: Meaning; writes: boolean }
  | undefined;

const declares = (kind: BindingKind, meaning: Meaning, declaration: Node): Role => ({
  role: "declares",
  kind,
  meaning,
  declaration,
});
const uses = (meaning: Meaning, writes = false): Role => ({ role: "uses", meaning, writes });

/** Climbs out of destructuring, to the whole pattern. */
export function wholePattern(node: Node): Node {
  const parent = node.parent!;
  const inside =
    (parent.type === "ArrayPattern" && (parent.elements as unknown[]).includes(node)) ||
    (parent.type === "RestElement" && parent.argument === node) ||
    (parent.type === "TSParameterProperty" && parent.parameter === node) ||
    (parent.type === "ObjectPattern" && (parent.properties as unknown[]).includes(node)) ||
    (parent.type === "AssignmentPattern" && parent.left === node) ||
    (parent.type === "Property" && parent.value === node && parent.parent!.type === "ObjectPattern");
  return inside ? wholePattern(parent) : node;
}

/** Whether an identifier or a member access is assigned to. */
export function isAssignedTo(node: Node): boolean {
  const target = wholePattern(withWrappers(node));
  const parent = target.parent!;
  if (parent.type === "UpdateExpression") return true;
  const assigns = /^(?:AssignmentExpression|ForInStatement|ForOfStatement)$/.test(parent.type);
  return assigns && (parent as { left?: Node }).left === target;
}

function roleInPattern(node: Identifier): Role {
  const pattern = wholePattern(node);
  const owner = pattern.parent!;
  if (owner.type === "VariableDeclarator" && owner.id === pattern) {
    const { kind } = owner.parent as NodeOf<"VariableDeclaration">;
    return declares(kind === "await using" ? "using" : kind, "value", owner);
  }
  const isParameter =
    ("params" in owner && (owner.params as unknown[]).includes(pattern)) ||
    (owner.type === "CatchClause" && owner.param === pattern);
  return isParameter ? declares("parameter", "value", owner) : uses("value", isAssignedTo(node));
}

/** The leftmost name of `A.B.C` or of `A`, in a type or a heritage clause. */
function roleInTypeName(name: Node): Role {
  const owner = name.parent!;
  if (owner.type === "TSQualifiedName") return owner.left === name ? roleInTypeName(owner) : undefined;
  if (owner.type === "TSImportType") return undefined;
  if (owner.type === "TSModuleDeclaration") return declares("namespace", "both", owner);
  if (owner.type === "TSImportEqualsDeclaration") return uses("both");
  return uses(owner.type === "TSTypeQuery" ? "value" : "type");
}

function roleInJsx(node: Identifier): Role {
  const parent = node.parent!;
  if (parent.type === "JSXMemberExpression") {
    return parent.object === node && node.name !== "this" ? uses("value") : undefined;
  }
  const namesElement = parent.type === "JSXOpeningElement" || parent.type === "JSXClosingElement";
  return namesElement && !/^[a-z]|-/.test(node.name) ? uses("value") : undefined;
}

function isHeritage(node: Node): boolean {
  const parent = node.parent!;
  if (parent.type === "MemberExpression") return isHeritage(parent);
  return parent.type === "TSInterfaceHeritage" || parent.type === "TSClassImplements";
}

export function roleOf(node: Identifier): Role {
  if (node.type === "JSXIdentifier") return roleInJsx(node);
  const parent = node.parent!;
  const isId = "id" in parent && parent.id === node;
  switch (parent.type) {
    case "ImportSpecifier":
    case "ImportDefaultSpecifier":
    case "ImportNamespaceSpecifier":
      return parent.local === node ? declares("import", "both", parent) : undefined;
    case "TSImportEqualsDeclaration":
      return isId ? declares("import", "both", parent) : uses("both");
    case "ExportSpecifier":
      return parent.local === node && !(parent.parent as NodeOf<"ExportNamedDeclaration">).source
        ? uses("both")
        : undefined;
    case "ExportDefaultDeclaration":
    case "TSExportAssignment":
      return uses("both");
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "TSDeclareFunction":
      return isId ? declares("function", "value", parent) : roleInPattern(node);
    case "ClassDeclaration":
    case "ClassExpression":
      return isId ? declares("class", "both", parent) : uses("value");
    case "TSEnumDeclaration":
      return declares("enum", "both", parent);
    case "TSEnumMember":
      return isId ? declares("enum-member", "value", parent) : uses("value");
    case "TSModuleDeclaration":
      return parent.kind === "global" ? undefined : roleInTypeName(node);
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
      return declares("type", "type", parent);
    case "TSTypeParameter":
    case "TSMappedType":
      return declares("type-parameter", "type", parent);
    case "TSTypeReference":
      return node.name === "const" ? undefined : uses("type");
    case "TSTypeQuery":
    case "TSQualifiedName":
    case "TSImportType":
      return node.name === "this" ? undefined : roleInTypeName(node);
    case "MemberExpression":
      if (parent.property === node && !parent.computed) return undefined;
      return uses(isHeritage(node) ? "type" : "value");
    case "TSInterfaceHeritage":
    case "TSClassImplements":
      return uses("type");
    case "LabeledStatement":
    case "BreakStatement":
    case "ContinueStatement":
    case "MetaProperty":
    case "ImportAttribute":
    case "ExportAllDeclaration":
    case "TSNamespaceExportDeclaration":
    case "TSNamedTupleMember":
    case "TSIndexSignature":
    case "TSTypePredicate":
      return undefined;
    default:
      if ("key" in parent && parent.key === node) return parent.computed ? uses("value") : undefined;
      // The label of `[...rest: T[]]`.
      return parent.parent?.type === "TSNamedTupleMember" ? undefined : roleInPattern(node);
  }
}
