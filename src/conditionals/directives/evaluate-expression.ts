// Interprets the expression of a directive. Nothing in it is ever run as code.
import { isFeatureTable } from "../../config/features.ts";
import type { Symbols } from "../../config/settings.ts";
import { messageOf, FindingError } from "../../source/errors.ts";
import { nearest, suggest } from "../../source/nearest.ts";
import { memberName, stringValue, unwrap, type Node, type NodeOf } from "../../source/syntax.ts";
import { COMPARISONS, ownMember, pureMethod, shortCircuits } from "../operators.ts";
import { PREFIX, readExpression } from "./read-expression.ts";

const errorAt = (node: Node, rule: string, message: string, help?: string): FindingError =>
  new FindingError({ rule, offset: node.start - PREFIX.length, message, help });

export function unknownSymbolHelp(name: string, symbols: Symbols): string {
  const others = Object.entries(symbols.profiles ?? {}).filter(
    ([, profile]) => profile?.define?.[name] !== undefined,
  );
  if (others.length > 0) {
    const names = others.map(([profile]) => JSON.stringify(profile)).join(", ");
    return `Only these profiles define it: ${names}. Choose one with \`profile\`, --profile or TYPEFOLD_PROFILE, or give it a value in the shared \`define\`.`;
  }
  const meant = nearest(name, symbols.values.keys());
  return `${meant ? `Did you mean ${JSON.stringify(meant)}? If not, define` : "Define"} it in the configuration, the plugin's options or with -D.`;
}

/** `a.b.c` as one name, since a symbol may be called "process.env.NODE_ENV". */
export function dottedName(node: Node): string | undefined {
  if (node.type !== "MemberExpression") return node.type === "Identifier" ? node.name : undefined;
  const [object, member] = [dottedName(node.object), memberName(node)];
  return object === undefined || member === undefined ? undefined : `${object}.${member}`;
}

/** Is told of each symbol that holds text and is taken as true or false. */
type OnTest = (name: string, value: unknown, offset: number) => void;

class Interpreter {
  readonly #symbols: Symbols;
  readonly #onTest: OnTest | undefined;

  constructor(symbols: Symbols, onTest?: OnTest) {
    this.#symbols = symbols;
    this.#onTest = onTest;
  }

  isTrue(node: Node): boolean {
    const inner = unwrap(node);
    if (inner.type === "LogicalExpression" && inner.operator === "&&")
      return this.isTrue(inner.left) && this.isTrue(inner.right);
    if (inner.type === "LogicalExpression" && inner.operator === "||")
      return this.isTrue(inner.left) || this.isTrue(inner.right);
    const value = this.value(inner);
    const name = typeof value === "string" ? dottedName(inner) : undefined;
    if (name !== undefined) this.#onTest?.(name, value, inner.start - PREFIX.length);
    return Boolean(value);
  }

  /** With `probing`, as under `typeof`, `defined` and `??`, what is missing is undefined and no mistake. */
  value(node: Node, probing = false): unknown {
    switch (node.type) {
      case "Identifier":
        return this.#symbol(node, probing);
      case "MemberExpression":
        return this.#member(node, probing);
      case "CallExpression":
        return this.#call(node);
      case "ParenthesizedExpression":
      case "ChainExpression":
        return this.value(node.expression, probing);
      case "ArrayExpression":
        return node.elements.map((element) => this.value(element!));
      case "ConditionalExpression":
        return this.value(this.isTrue(node.test) ? node.consequent : node.alternate);
      case "LogicalExpression": {
        const left = this.value(node.left, node.operator === "??");
        return shortCircuits(node.operator, left) ? left : this.value(node.right, probing);
      }
      case "BinaryExpression": {
        const [left, right] = [this.value(node.left), this.value(node.right)];
        return this.#guarded(node, () => COMPARISONS[node.operator]!(left, right));
      }
      case "UnaryExpression": {
        if (node.operator === "!") return !this.isTrue(node.argument);
        const operand = this.value(node.argument, node.operator === "typeof");
        if (node.operator === "typeof") return typeof operand;
        return this.#guarded(node, () => Number(operand) * (node.operator === "-" ? -1 : 1));
      }
      default:
        return node.type === "Literal" ? node.value : stringValue(node);
    }
  }

  /** An object that cannot be turned into text makes JavaScript's own operators throw. */
  #guarded(node: Node, operation: () => unknown): unknown {
    try {
      return operation();
    } catch (error) {
      throw errorAt(node, "invalid-expression", `This cannot be evaluated: ${messageOf(error)}.`);
    }
  }

  #symbol(node: NodeOf<"Identifier">, probing: boolean): unknown {
    const { values, unknown } = this.#symbols;
    if (probing || values.has(node.name) || node.name === "undefined") return values.get(node.name);
    if (unknown === "false") return false;
    const help = `${unknownSymbolHelp(node.name, this.#symbols)} To ask whether it is there, write defined(${node.name}).`;
    throw errorAt(node, "unknown-symbol", `Unknown symbol "${node.name}".`, help);
  }

  /** Whether `node` starts with an unknown symbol that counts as false. All that is asked of it is false too. */
  #isWaived(node: Node): boolean {
    const inner = unwrap(node);
    if (inner.type === "CallExpression")
      return inner.callee.type === "MemberExpression" && this.#isWaived(inner.callee.object);
    if (this.#symbols.unknown !== "false" || this.#symbols.values.has(dottedName(inner) ?? "")) return false;
    return inner.type === "MemberExpression" ? this.#isWaived(inner.object) : inner.type === "Identifier";
  }

  #member(node: NodeOf<"MemberExpression">, probing: boolean): unknown {
    const name = dottedName(node);
    if (name !== undefined && this.#symbols.values.has(name)) return this.#symbols.values.get(name);
    if (!probing && this.#isWaived(node)) return false;
    const target = this.value(node.object, probing);
    if ((target === undefined || target === null) && (probing || isOptional(node))) return undefined;
    const computed = memberName(node) ?? this.value(node.property);
    const key = this.#guarded(node, () => String(computed)) as string;
    if (target === undefined || target === null) {
      throw errorAt(
        node.property,
        "invalid-expression",
        `Cannot read "${key}" of ${target}.`,
        "Write ?. if it may be missing.",
      );
    }
    if (!probing && isFeatureTable(target) && !Object.hasOwn(target, key)) {
      throw errorAt(
        node.property,
        "unknown-symbol",
        `Unknown feature "${key}".`,
        suggest(key, Object.keys(target)),
      );
    }
    return ownMember(target, key);
  }

  #call(node: NodeOf<"CallExpression">): unknown {
    const { callee } = node;
    if (callee.type !== "MemberExpression") {
      const argument = node.arguments[0]!;
      const name = stringValue(argument);
      return (name === undefined ? this.value(argument, true) : this.#symbols.values.get(name)) !== undefined;
    }
    if (this.#isWaived(node)) return false;
    const target = this.value(callee.object);
    if ((target === undefined || target === null) && isOptional(node)) return undefined;
    const name = memberName(callee)!;
    const method = pureMethod(target, name);
    if (!method) {
      const kind = target === null ? "null" : Array.isArray(target) ? "array" : typeof target;
      throw errorAt(
        callee.property,
        "invalid-expression",
        `A value of type ${kind} has no method ${name}().`,
      );
    }
    const values = node.arguments.map((argument) => this.value(argument));
    return this.#guarded(node, () => method(...values));
  }
}

/** Whether this link of a chain, or an earlier one, is written with `?.`. */
function isOptional(node: Node): boolean {
  if (node.type === "MemberExpression") return node.optional || isOptional(node.object);
  return node.type === "CallExpression" && (node.optional || isOptional(node.callee));
}

/** Most expressions are one whole number or one known symbol, and those need no parser. */
function plainValue(source: string, { values }: Symbols): unknown {
  if (/^(?:0|[1-9]\d*)$/.test(source)) return Number(source);
  return /^[A-Z_][\w$]*$/.test(source) ? values.get(source) : undefined;
}

/** Throws a `FindingError` whose offset counts from the expression's start. */
export const evaluateExpression = (source: string, symbols: Symbols): unknown =>
  plainValue(source, symbols) ?? new Interpreter(symbols).value(readExpression(source));

/** The same, for the condition of an `#if`. */
export function testExpression(source: string, symbols: Symbols, onTest: OnTest): boolean {
  const plain = plainValue(source, symbols);
  if (typeof plain === "boolean" || typeof plain === "number") return Boolean(plain);
  return new Interpreter(symbols, onTest).isTrue(readExpression(source));
}
