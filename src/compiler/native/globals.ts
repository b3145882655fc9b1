// Asks a TypeScript 7 server about the type of a global.
import type { SymbolResponse, TypeResponse } from "ts70/unstable/proto";
import type { GlobalKind } from "../compiler.ts";
import { kindOfType, type TypeFacts } from "../global-kind.ts";

export type Ask = <Result>(method: string, params?: object) => Promise<Result>;

const VALUE_SYMBOLS = 111_551;
const [CALL, CONSTRUCT] = [0, 1];
const TYPE_FLAGS = {
  Undefined: 4,
  Null: 8,
  Void: 16,
  BooleanLike: 8448,
  NumberLike: 67_648,
  NonPrimitive: 131_072,
  Object: 1_048_576,
  StringLike: 12_583_968,
  Union: 134_217_728,
  Intersection: 268_435_456,
};

async function factsOf(ask: Ask, { id, flags, symbol }: TypeResponse): Promise<TypeFacts> {
  const [named, ...signatures] = await Promise.all([
    symbol ? ask<SymbolResponse>("getSymbolOfType", { objectId: id }) : undefined,
    ...[CALL, CONSTRUCT].map((kind) => ask<unknown[]>("getSignaturesOfType", { type: id, kind })),
  ]);
  return { flags, name: named?.name as string | undefined, signatures: signatures.flat().length };
}

export async function kindOfGlobal(ask: Ask, name: string): Promise<GlobalKind> {
  const symbol = await ask<(SymbolResponse & { reference?: object }) | null>("resolveName", {
    name,
    meaning: VALUE_SYMBOLS,
  });
  if (!symbol) return "undefined";
  // 7.0 names a symbol by its number, and 7.1 by a reference.
  const type = await ask<TypeResponse>("getTypeOfSymbol", { symbol: symbol.reference ?? symbol.id });
  const members =
    type.flags & TYPE_FLAGS.Union
      ? await ask<TypeResponse[]>("getTypesOfType", { objectId: type.id })
      : [type];
  return kindOfType(await Promise.all(members.map((member) => factsOf(ask, member))), TYPE_FLAGS);
}
