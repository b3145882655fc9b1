// The pure operations that `#if` and the conditions around `flag()` share. They are JavaScript's own.

type Ordered = number | string;

export const COMPARISONS: Readonly<Record<string, (left: unknown, right: unknown) => boolean>> = {
  "===": (left, right) => left === right,
  "!==": (left, right) => left !== right,
  "==": (left, right) => left == right,
  "!=": (left, right) => left != right,
  "<": (left, right) => (left as Ordered) < (right as Ordered),
  "<=": (left, right) => (left as Ordered) <= (right as Ordered),
  ">": (left, right) => (left as Ordered) > (right as Ordered),
  ">=": (left, right) => (left as Ordered) >= (right as Ordered),
};

/** Whether `&&`, `||` or `??` gives its left side without looking at the right. */
export function shortCircuits(operator: string, left: unknown): boolean {
  if (operator === "??") return left !== undefined && left !== null;
  return operator === "||" ? Boolean(left) : !left;
}

const OF_BOTH = ["at", "concat", "includes", "indexOf", "lastIndexOf", "slice"];
const OF_STRINGS = [
  ...OF_BOTH,
  "charAt",
  "endsWith",
  "split",
  "startsWith",
  "substring",
  "toLowerCase",
  "toUpperCase",
  "trim",
  "trimEnd",
  "trimStart",
];
const OF_ARRAYS = [...OF_BOTH, "join"];

export const PURE_METHODS: readonly string[] = [...new Set([...OF_STRINGS, ...OF_ARRAYS])];

/** The method `name` of `target`, if it is one that can neither change nor run anything. */
export function pureMethod(target: unknown, name: string): ((...args: unknown[]) => unknown) | undefined {
  const [prototype, allowed] =
    typeof target === "string"
      ? [String.prototype, OF_STRINGS]
      : [Array.prototype, Array.isArray(target) ? OF_ARRAYS : []];
  if (!allowed.includes(name)) return undefined;
  return (Reflect.get(prototype, name) as (...args: unknown[]) => unknown).bind(target);
}

/** An own property, so that no expression reaches a prototype. */
export const ownMember = (target: NonNullable<unknown>, key: string): unknown =>
  Object.hasOwn(Object(target), key) ? (target as Record<string, unknown>)[key] : undefined;
