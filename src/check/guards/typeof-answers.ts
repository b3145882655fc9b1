// The value of `typeof window`, and of the other tests for a global, where the environment is known.
import type { GlobalKind } from "../../compiler/compiler.ts";
import type { Conditions, Oracle } from "../../conditionals/flags/conditions.ts";
import { COMPARISONS } from "../../conditionals/operators.ts";
import type { Scopes } from "../../source/scopes.ts";
import { stringValue, unwrap, type Node, type NodeOf } from "../../source/syntax.ts";
import {
  GLOBAL_OBJECTS,
  GLOBAL_THIS,
  globalIdentifier,
  globalProperty,
  isGlobalObject,
} from "./global-access.ts";

export interface Environment {
  kindOf(name: string): GlobalKind;
  /** A global that is taken to be missing, whatever declares it. */
  absent: string | undefined;
}

export function typeofOracle(
  scopes: Scopes,
  { kindOf, absent }: Environment,
  conditions: () => Conditions,
): Oracle {
  /** `"ontouchstart" in window` asks about the device, so only `globalThis` tells the environment. */
  function kindOfProperty(object: Node, name: string | undefined): GlobalKind {
    if (name === undefined) return "unknown";
    if (name === absent) return isGlobalObject(object, scopes, GLOBAL_OBJECTS) ? "undefined" : "unknown";
    return isGlobalObject(object, scopes, GLOBAL_THIS) ? kindOf(name) : "unknown";
  }

  function kindOfOperand(node: Node): GlobalKind {
    if (node.type === "MemberExpression")
      return kindOfProperty(node.object, globalProperty(node, scopes, GLOBAL_OBJECTS));
    const name = globalIdentifier(node, scopes);
    if (name === undefined) return "unknown";
    if (name === absent) return "undefined";
    // The file's own `declare const` says nothing of the environment, which may or may not have it.
    return scopes.bindingOf(node) && kindOf(name) === "undefined" ? "unknown" : kindOf(name);
  }

  function kindOfTypeof(wrapped: Node): GlobalKind {
    const node = unwrap(wrapped);
    return node.type === "UnaryExpression" && node.operator === "typeof"
      ? kindOfOperand(unwrap(node.argument))
      : "unknown";
  }

  function binary({ operator, left, right }: NodeOf<"BinaryExpression">): ReturnType<Oracle> {
    if (operator === "in") {
      const kind = kindOfProperty(right, stringValue(left));
      return kind === "unknown" ? undefined : { value: kind !== "undefined" };
    }
    // Of a global typed `any`, all that is known is that it is there.
    const other =
      kindOfTypeof(left) === "defined" ? right : kindOfTypeof(right) === "defined" ? left : undefined;
    if (!other || !/^[=!]=/.test(operator) || conditions().valueOf(other)?.value !== "undefined")
      return undefined;
    return { value: COMPARISONS[operator]!("defined", "undefined") };
  }

  function member(node: NodeOf<"MemberExpression">): ReturnType<Oracle> {
    const object = node.optional ? conditions().valueOf(node.object) : undefined;
    const isMissing = kindOfOperand(node) === "undefined" || (object?.decided && object.value === undefined);
    return isMissing ? { value: undefined } : undefined;
  }

  return (node) => {
    if (node.type === "BinaryExpression") return binary(node);
    if (node.type === "MemberExpression") return member(node);
    const kind = kindOfTypeof(node);
    return kind === "unknown" || kind === "defined" ? undefined : { value: kind };
  };
}
