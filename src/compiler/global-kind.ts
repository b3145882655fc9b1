// What `typeof` gives for a global, from its declared type. The two APIs number their flags differently.
import type { GlobalKind } from "./compiler.ts";

type FlagName = "Undefined" | "Void" | "StringLike" | "NumberLike" | "BooleanLike";
export type TypeFlagValues = Record<FlagName | "Object" | "Intersection" | "NonPrimitive" | "Null", number>;

/** A type, or one member of a union. */
export interface TypeFacts {
  flags: number;
  name: string | undefined;
  /** How many call and construct signatures it has. */
  signatures: number;
}

function kindOfMember({ flags, name, signatures }: TypeFacts, is: TypeFlagValues): GlobalKind {
  if (flags & (is.Undefined | is.Void)) return "unknown";
  if (flags & is.StringLike) return "string";
  if (flags & is.NumberLike) return "number";
  if (flags & is.BooleanLike) return "boolean";
  if (flags & is.Null) return "defined";
  if (signatures > 0 || name === "Function") return "function";
  return flags & (is.Object | is.Intersection | is.NonPrimitive) ? "object" : "defined";
}

export function kindOfType(members: readonly TypeFacts[], flags: TypeFlagValues): GlobalKind {
  const kinds = new Set(members.map((member) => kindOfMember(member, flags)));
  if (kinds.has("unknown")) return "unknown";
  return kinds.size === 1 ? [...kinds][0]! : "defined";
}
