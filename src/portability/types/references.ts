// What a type's name means, and when the compiler remembers an alias.
import type { Declared } from "../../modules/module-table.ts";
import type { Node } from "../../source/syntax.ts";
import {
  alternativesOf,
  CHOSEN,
  instantiate,
  OPAQUE,
  oneOf,
  UNKNOWABLE,
  withOpenParameters,
} from "./model.ts";
import type { Context, Lazy, Mention, Signature, Type, Types } from "./model.ts";

export const withoutParentheses = (node: Node): Node =>
  node.type === "TSParenthesizedType" ? withoutParentheses(node.typeAnnotation) : node;

/** The `T` of `{ [K in keyof T]: … }`, if it is a type parameter. */
function mappedOver(node: Node, context: Context): Lazy | undefined {
  const keys = node.type === "TSMappedType" ? node.constraint : undefined;
  const operand =
    keys?.type === "TSTypeOperator" && keys.operator === "keyof" ? keys.typeAnnotation : undefined;
  const name = operand?.type === "TSTypeReference" ? operand.typeName : undefined;
  return name?.type === "Identifier" ? context.variables.get(name.name) : undefined;
}

/** Whether `body` makes a new type, and so can give it a name. */
function createsType(body: Node, type: Type, context: Context): boolean {
  if (type.kind === "deferred") return type.parts.length > 0;
  switch (body.type) {
    case "TSTypeLiteral":
    case "TSFunctionType":
    case "TSConstructorType":
    case "TSArrayType":
    case "TSTupleType":
      return true;
    case "TSTypeOperator":
      return body.operator === "readonly";
    case "TSUnionType":
    case "TSIntersectionType":
      return body.types.length > 1 && (type.kind === "union" || type.kind === "intersection") && !type.alias;
    case "TSMappedType":
      return !/^(?:opaque|literal|global)$/.test(mappedOver(body, context)?.().kind ?? "");
    case "TSTypeReference":
    case "TSImportType":
      if (body.type === "TSTypeReference" && body.typeName.type === "Identifier") {
        if (context.variables.has(body.typeName.name)) return false;
      }
      if (type.alias) return type.alias.args.length > 0 && !type.alias.sticks;
      return (type.kind === "instance" || type.kind === "global") && type.args.length > 0;
    default:
      return false;
  }
}

/** Recursive conditional types would never end without the checker's help. */
const expanding = new Set<Declared>();
const MAX_ALIAS_CHAIN = 50;

export function declaredType(types: Types, mention: Mention, given: Lazy[]): Type {
  const { declared } = mention;
  const node = declared.declarations.find((each) =>
    /^(?:Class|TS(?:Interface|TypeAlias|Enum))Decl/.test(each.type),
  );
  if (!node) return OPAQUE;
  const context = instantiate(types, declared, node, given);
  const args = [...context.variables.values()];
  if (node.type !== "TSTypeAliasDeclaration") return { kind: "instance", mention, args };
  if (expanding.has(declared) || expanding.size > MAX_ALIAS_CHAIN) return OPAQUE;
  expanding.add(declared);
  try {
    const body = withoutParentheses(node.typeAnnotation);
    const type = types.evaluate(body, context);
    const sticks = mappedOver(body, context) !== undefined || type.alias?.sticks === true;
    return createsType(body, type, context) ? { ...type, alias: { mention, args, sticks } } : type;
  } finally {
    expanding.delete(declared);
  }
}

function resultOf(signatures: readonly Signature[]): Type {
  const last = signatures.at(-1);
  return last ? last.result(withOpenParameters(last, UNKNOWABLE)) : OPAQUE;
}

function awaited(type: Type, depth = 0): Type {
  const isPromise = (each: Type): each is Type & { args: Lazy[] } =>
    each.kind === "global" && /^Promise(?:Like)?$/.test(each.name);
  const parts = alternativesOf(type);
  if (depth > 8 || !parts.some(isPromise)) return type;
  const unwrapped = parts.map((each) =>
    isPromise(each) ? awaited(each.args[0]?.() ?? OPAQUE, depth + 1) : each,
  );
  return oneOf("union", unwrapped);
}

/** A name that no module declares. The compiler's own utility types mostly leave no trace of their arguments. */
export function globalType(types: Types, name: string, args: Lazy[]): Type {
  const first = args[0] ?? UNKNOWABLE;
  const ifKnown = (compute: (type: Type) => Type): Type => {
    const { kind } = first();
    return kind === "chosen" ? CHOSEN : kind === "deferred" ? { kind, parts: args } : compute(first());
  };
  switch (name) {
    case "NoInfer":
      return first();
    case "NonNullable":
      return ifKnown((type) => (type.kind === "union" ? oneOf("either", alternativesOf(type)) : type));
    case "Awaited":
      return ifKnown(awaited);
    case "ReturnType":
      return ifKnown((type) => resultOf(types.shapeOf(type).calls));
    case "InstanceType":
      return ifKnown((type) => resultOf(types.shapeOf(type).constructs));
    case "Partial":
    case "Required":
    case "Readonly":
      return { kind: "global", name, args, alias: { args, sticks: true } };
    default:
      return /^(?:Exclude|Extract|\w*Parameters?(?:Type)?|(?:Upp|Low)ercase|(?:C|Unc)apitalize)$/.test(name)
        ? ifKnown(() => OPAQUE)
        : { kind: "global", name, args };
  }
}
