// A value that generated consumer code goes on from, and the object types that it may have.
import {
  SYMBOL_FLAGS,
  type SignatureShape,
  type SymbolFacts,
  type TypeShape,
} from "../../compiler/shapes/type-shape.ts";
import type { Usage } from "./usage-code.ts";

/** A usage whose value is followed further. */
export interface FollowedValue {
  usage: Usage;
  shape(): Promise<TypeShape>;
  /** "member" is an export or a property: calling it is part of the same step. An "argument" is the consumer's own. */
  role: "member" | "result" | "argument";
  /** For an argument: the call as a consumer writes it, around the text of that argument. */
  around?: (inner: string) => string;
  /** How many promises and collections in a row it was taken out of. */
  nesting?: number;
  /** It is a member that consumers take out of a result and export, even if it is a function. */
  isDestructured?: boolean;
  /** For a default export: the named exports, which CommonJS shows again as its members. */
  siblings?: ReadonlySet<string>;
}

/** Usages that are exported if their type could hold a name, and has not been tried yet. */
export interface ExportedUsages {
  usages: Usage[];
  type: TypeShape | undefined;
}

/** One of the object types that a value may have. */
export interface Receiver {
  value: FollowedValue;
  object: TypeShape;
  symbol: SymbolFacts | undefined;
  /** The value may also be something else. */
  isPart: boolean;
  signatures: [calls: SignatureShape[], constructs: SignatureShape[]];
}

export const isNamespace = (symbol: SymbolFacts | undefined): boolean =>
  !!(symbol && symbol.flags & SYMBOL_FLAGS.namespace);
export const isNamed = (symbol: SymbolFacts | undefined): symbol is SymbolFacts =>
  !!(symbol && symbol.flags & SYMBOL_FLAGS.classOrInterface);
export const isCallable = ({ signatures }: Receiver): boolean => signatures.some((list) => list.length > 0);

export async function objectsIn(shape: TypeShape): Promise<Omit<Receiver, "value">[]> {
  return Promise.all(
    (await shape.objects()).map(async (object) => {
      const [symbol, ...signatures] = await Promise.all([
        object.symbol(),
        object.calls(),
        object.constructs(),
      ]);
      return { object, symbol, isPart: object !== shape, signatures };
    }),
  );
}
