// The types that are computed from others: `&`, `keyof`, `T[K]` and conditional types.
import { walk, type Node, type NodeOf } from "../../source/syntax.ts";
import { alternativesOf, ANY_CHOICE, CHOSEN, OPAQUE, oneOf, STILL_OPEN, withVariables } from "./model.ts";
import type { Context, Lazy, Type, Types } from "./model.ts";
import { withoutParentheses } from "./references.ts";

const isEmptyObject = (node: Node): boolean =>
  node.type === "TSUnknownKeyword" || (node.type === "TSTypeLiteral" && node.members.length === 0);

/** Looks through `[T]`, which is how a conditional type tests `T` as a whole. */
function isOpen(type: Type, kind: "chosen" | "deferred"): boolean {
  return type.kind === kind || (type.kind === "global" && type.args.some((arg) => arg().kind === kind));
}

export function intersectionType(types: Types, node: NodeOf<"TSIntersectionType">, context: Context): Type {
  const parts = node.types
    .filter((each) => !isEmptyObject(withoutParentheses(each)))
    .map((each) => types.evaluate(each, context));
  // `X & {}` is X itself. An intersection inside another is spliced in, and loses its name.
  if (parts.length < 2)
    return parts[0]?.kind === "anonymous" || parts[0]?.kind === "instance" ? parts[0] : OPAQUE;
  return {
    kind: "intersection",
    parts: [...new Set(parts.flatMap((part) => (part.kind === "intersection" ? part.parts : part)))],
  };
}

export function operatorType(
  types: Types,
  { operator, typeAnnotation }: NodeOf<"TSTypeOperator">,
  context: Context,
): Type {
  const operand = types.evaluate(typeAnnotation, context);
  if (operator !== "keyof" || operand.kind === "chosen") return operand;
  if (operand.kind === "deferred") return STILL_OPEN();
  const keys = [...types.shapeOf(operand).properties.keys()];
  return oneOf(
    "union",
    keys.map((value) => ({ kind: "literal", value })),
  );
}

export function indexedType(types: Types, object: Type, indexNode: Node, context: Context): Type {
  const index = types.evaluate(indexNode, context);
  if (object.kind === "deferred" || index.kind === "deferred")
    return { kind: "deferred", parts: [() => object] };
  if (object.kind === "chosen") return CHOSEN;
  const found = alternativesOf(object).flatMap((part) => {
    const { properties, elements } = types.shapeOf(part);
    if (index.kind === "chosen") return [...properties.values(), ...elements];
    if (/^TS(?:Number|String)Keyword$/.test(indexNode.type)) return elements;
    return alternativesOf(index).flatMap((key) => {
      if (key.kind !== "literal") return [];
      return properties.get(key.value) ?? elements[elements.length > 1 ? Number(key.value) : 0] ?? [];
    });
  });
  return oneOf(
    index.kind === "chosen" ? "either" : "union",
    found.map((each) => each()),
  );
}

export function conditionalType(types: Types, node: NodeOf<"TSConditionalType">, context: Context): Type {
  const [tested, against] = [
    types.evaluate(node.checkType, context),
    types.evaluate(node.extendsType, context),
  ];
  const branches = (inferred: Lazy): Lazy[] => {
    const names: [string, Lazy][] = [];
    walk(node.extendsType, (each) => {
      if (each.type === "TSInferType") names.push([each.typeParameter.name.name, inferred]);
    });
    return [types.later(node.trueType, withVariables(context, names)), types.later(node.falseType, context)];
  };
  if (isOpen(tested, "deferred") || against.kind === "deferred") {
    return { kind: "deferred", parts: branches(STILL_OPEN) };
  }
  if (isOpen(tested, "chosen") || against.kind === "chosen") {
    return { kind: "either", parts: branches(ANY_CHOICE).map((branch) => branch()) };
  }
  if (tested.kind !== "literal" || against.kind !== "literal") return OPAQUE;
  return types.evaluate(tested.value === against.value ? node.trueType : node.falseType, context);
}
