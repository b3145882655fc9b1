// Reads one level of a checker's type as plain data.
import { FORMAT_FLAGS, type CheckerApi, type CheckerType, type TypeLink } from "./checker-api.ts";
import { readGenericMappedType } from "./mapped-types.ts";
import { mapSteps, wait, type Steps } from "./steps.ts";

export interface ListElement {
  kind: "required" | "optional" | "rest" | "variadic";
  type: CheckerType;
}

/** A type that waits for a type parameter, such as `keyof T`, or a template literal type. */
export interface TypeOperator {
  kind: "operator";
  /** Two operators with one name have operands that correspond. */
  name: string;
  /** Each with its step in a path. */
  operands: [step: string, type: CheckerType | undefined][];
  /** The type parameter that a mapped type declares. */
  declares?: CheckerType;
  /** Whether it is a key or a string, whatever its operands turn out to be. */
  isPrimitive?: boolean;
}

/** Stands for what this compiler's API does not show. */
export interface UnreadableType {
  kind: "unreadable";
  what: string;
  /** The type in full, where two types that read the same can be taken to be equal. */
  text?: string;
}

export type TypeStructure =
  /** A type with no parts. Two are equal if their keys are. */
  | { kind: "leaf"; key: string }
  | { kind: "parameter" }
  | { kind: "noInfer"; type: CheckerType }
  /** Another object for the same type, such as a union with one member that is not `never`. */
  | { kind: "same"; type: CheckerType }
  | { kind: "union"; members: readonly CheckerType[] }
  | { kind: "intersection"; parts: readonly CheckerType[] }
  | { kind: "list"; readonly: boolean; elements: ListElement[] }
  | { kind: "object" }
  | TypeOperator
  | UnreadableType;

const KEYWORDS = [
  "Any",
  "Unknown",
  "Never",
  "Undefined",
  "Null",
  "Void",
  "String",
  "Number",
  "BigInt",
  "ESSymbol",
  "NonPrimitive",
] as const;

/** Whether an intersection such as `{ k: 1 } & { k: 2 }` is `never`. Only printing it tells on every compiler. */
function* isImpossible({ checker, enums }: CheckerApi, type: CheckerType): Steps<boolean> {
  if (!(type.flags & enums.TypeFlags.Intersection)) return false;
  if ((yield* wait(checker.getPropertiesOfType(type))).length > 0) return false;
  return (yield* wait(checker.typeToString(type, undefined, FORMAT_FLAGS.InTypeAlias))) === "never";
}

function* readUnion(api: CheckerApi, type: CheckerType): Steps<TypeStructure> {
  const all = yield* wait(api.constituents(type));
  const impossible = yield* mapSteps(all, (member) => isImpossible(api, member));
  const members = all.filter((_, index) => !impossible[index]);
  if (members.length > 1) return { kind: "union", members };
  return members[0] ? { kind: "same", type: members[0] } : { kind: "leaf", key: "Never" };
}

function* readObject(api: CheckerApi, type: CheckerType): Steps<TypeStructure> {
  const { ObjectFlags, ElementFlags } = api.enums;
  const objectFlags = type.objectFlags ?? 0;
  if (objectFlags & ObjectFlags.Mapped)
    return (yield* readGenericMappedType(api, type)) ?? { kind: "object" };
  if (!(objectFlags & ObjectFlags.Reference)) return { kind: "object" };
  const target = (yield* wait(api.follow(type, "target")))!;
  const isTuple = Boolean(target.objectFlags! & ObjectFlags.Tuple);
  if (!isTuple && !(yield* wait(api.checker.isArrayType(type)))) return { kind: "object" };
  const types = yield* wait(api.checker.getTypeArguments(type));
  if (!isTuple) {
    const readonly = (yield* wait(api.symbolOf(type)))?.name === "ReadonlyArray";
    return { kind: "list", readonly, elements: [{ kind: "rest", type: types[0]! }] };
  }
  const kindOf = (flags: number): ListElement["kind"] => {
    if (flags & ElementFlags.Required) return "required";
    if (flags & ElementFlags.Optional) return "optional";
    return flags & ElementFlags.Rest ? "rest" : "variadic";
  };
  const elements = (target.elementFlags ?? []).map((flags, at) => ({
    kind: kindOf(flags),
    type: types[at]!,
  }));
  return { kind: "list", readonly: Boolean(target.readonly), elements };
}

function* readOperator(
  api: CheckerApi,
  type: CheckerType,
  name: string,
  links: Record<string, TypeLink>,
): Steps<TypeStructure> {
  const operands: TypeOperator["operands"] = [];
  for (const [step, link] of Object.entries(links)) {
    const operand = yield* wait(api.follow(type, link));
    if (!operand) return { kind: "unreadable", what: name };
    operands.push([step, operand]);
  }
  const { Index, StringMapping } = api.enums.TypeFlags;
  return { kind: "operator", name, operands, isPrimitive: Boolean(type.flags & (Index | StringMapping)) };
}

/**
 * `T["a"] extends X ? ...` distributes if it came from an alias that tests a bare parameter. 7.0 has no
 * field for that, but it prints such a type with an added `infer` when asked to rename.
 */
function* isDistributive(api: CheckerApi, type: CheckerType): Steps<boolean> {
  const checked = yield* wait(api.follow(type, "checkType"));
  if (checked!.flags & api.enums.TypeFlags.TypeParameter) return true;
  const told = yield* wait(api.isDistributive(type));
  if (told !== undefined) return told;
  const flags = FORMAT_FLAGS.InTypeAlias | FORMAT_FLAGS.NoTruncation;
  const counts = yield* mapSteps([flags, flags | FORMAT_FLAGS.RenameShadowed], function* (each) {
    return (yield* wait(api.checker.typeToString(type, undefined, each))).split(" extends infer ").length;
  });
  return counts[0] !== counts[1];
}

function* readDeferred(api: CheckerApi, type: CheckerType): Steps<TypeStructure> {
  const { TypeFlags } = api.enums;
  const { flags } = type;
  if (flags & TypeFlags.Index) return yield* readOperator(api, type, "keyof", { "(keyof)": "operand" });
  if (flags & TypeFlags.IndexedAccess)
    return yield* readOperator(api, type, "an indexed access", {
      "(object)": "objectType",
      "(index)": "indexType",
    });
  if (flags & TypeFlags.StringMapping) {
    const { name } = (yield* wait(api.symbolOf(type)))!;
    return yield* readOperator(api, type, name, { [`(${name})`]: "operand" });
  }
  if (flags & TypeFlags.TemplateLiteral) {
    const holes = yield* wait(api.constituents(type));
    const name = `a template of ${JSON.stringify(type.texts)}`;
    const operands = holes.map((hole, index): [string, CheckerType] => [`(hole ${index})`, hole]);
    return { kind: "operator", name, operands, isPrimitive: true };
  }
  if (!(flags & TypeFlags.Conditional)) return { kind: "unreadable", what: "a new kind of type" };
  const name = `a ${(yield* isDistributive(api, type)) ? "distributive " : ""}conditional type`;
  return yield* readOperator(api, type, name, {
    "(checked)": "checkType",
    "(extends)": "extendsType",
    "(then)": "trueType",
    "(else)": "falseType",
  });
}

export function* readStructure(api: CheckerApi, type: CheckerType): Steps<TypeStructure> {
  const { TypeFlags } = api.enums;
  const { flags } = type;
  if (flags & TypeFlags.Any && (type.intrinsicName === "error" || type.intrinsicName === "unresolved"))
    return { kind: "unreadable", what: "a type that does not resolve" };
  if (flags & TypeFlags.Union) return yield* readUnion(api, type);
  const keyword = KEYWORDS.find((name) => flags & TypeFlags[name]);
  if (keyword) return { kind: "leaf", key: keyword };
  if (flags & (TypeFlags.Literal | TypeFlags.EnumLike | TypeFlags.UniqueESSymbol))
    return { kind: "leaf", key: String(api.literalId(type)) };
  if (flags & TypeFlags.Object) return yield* readObject(api, type);
  if (flags & TypeFlags.TypeParameter) return { kind: "parameter" };
  if (flags & TypeFlags.Intersection) {
    if (yield* isImpossible(api, type)) return { kind: "leaf", key: "Never" };
    return { kind: "intersection", parts: yield* wait(api.constituents(type)) };
  }
  if (flags & TypeFlags.Substitution) {
    // The checker also substitutes in the true branch of a conditional type, there with a real constraint.
    const constraint = yield* wait(api.follow(type, "substitutionConstraint"));
    const kind = constraint!.flags & TypeFlags.Unknown ? "noInfer" : "same";
    return { kind, type: (yield* wait(api.follow(type, "baseType")))! };
  }
  return yield* readDeferred(api, type);
}
