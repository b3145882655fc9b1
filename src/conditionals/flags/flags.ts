// What each `flag()` call is worth in one build.
import type { Symbols } from "../../config/settings.ts";
import type { Finding } from "../../source/diagnostic.ts";
import type { Range } from "../../source/lines.ts";
import type { Scopes } from "../../source/scopes.ts";
import type { Node, NodeOf } from "../../source/syntax.ts";
import { Conditions, type Oracle } from "./conditions.ts";
import { unknownSymbolHelp } from "../directives/evaluate-expression.ts";
import type { Markers } from "./markers.ts";

export type FlagResult =
  | { kind: "value"; value: unknown }
  | { kind: "fallback"; fallback: Node }
  | { kind: "error"; finding: Finding };

export type FlagResults = Map<NodeOf<"CallExpression">, FlagResult>;

function resolveFlag(call: NodeOf<"CallExpression">, constants: Conditions, symbols: Symbols): FlagResult {
  const [first, fallback, ...extra] = call.arguments;
  const name = first && constants.valueOf(first)?.value;
  if (typeof name !== "string" || fallback?.type === "SpreadElement" || extra.length > 0) {
    const message =
      "flag() takes the name of a symbol, as a string known at build time, and at most a fallback.";
    return {
      kind: "error",
      finding: {
        rule: "invalid-flag",
        offset: call.start,
        message,
        help: 'For example: flag("DEBUG", false)',
      },
    };
  }
  const value = symbols.values.get(name);
  if (value !== undefined) return { kind: "value", value };
  if (fallback) return { kind: "fallback", fallback };
  const message = `The symbol ${JSON.stringify(name)} is not defined, and this flag() has no fallback.`;
  const others = { ...symbols, values: new Map([...symbols.values].filter(([other]) => other !== name)) };
  return {
    kind: "error",
    finding: { rule: "unknown-symbol", offset: call.start, message, help: unknownSymbolHelp(name, others) },
  };
}

/** An error counts only if its call is not in dead code. */
export function resolveFlags(
  markers: Markers,
  scopes: Scopes,
  symbolsAt: (offset: number) => Symbols,
): FlagResults {
  const constants = new Conditions(scopes, () => undefined);
  const results: FlagResults = new Map();
  for (const [call, marker] of markers.calls) {
    if (marker === "flag") results.set(call, resolveFlag(call, constants, symbolsAt(call.start)));
  }
  return results;
}

/** The `Conditions` of a file. `other` may know more expressions, such as `typeof window`. */
export function flagConditions(flags: FlagResults, scopes: Scopes, other?: Oracle): Conditions {
  const conditions: Conditions = new Conditions(scopes, (node) => {
    const result = node.type === "CallExpression" ? flags.get(node) : undefined;
    if (result?.kind === "fallback") return conditions.valueOf(result.fallback);
    return result?.kind === "value" ? result : other?.(node);
  });
  return conditions;
}

/** The fallbacks that a defined symbol makes dead. */
export const deadFallbacks = (flags: FlagResults): Range[] =>
  [...flags].flatMap(([call, { kind }]) => (kind === "value" ? call.arguments.slice(1) : []));
