// Finds the parts of a value that JSON gives exactly. Engines read a large one faster through JSON.parse.
import { quote } from "../../source/literals.ts";
import type { ValueShape } from "./inspect.ts";

/** Below this many characters a literal is as fast, and a bundler can see into it. */
export const MIN_JSON_SIZE = 10_000;

function primitiveSize(value: unknown): number | undefined {
  if (typeof value === "string") return value.length + 2;
  const isExact =
    value === null || typeof value === "boolean" || (Number.isFinite(value) && !Object.is(value, -0));
  return isExact ? 3 : undefined;
}

/** The rough size of each object that is plain JSON all the way down. `isLiteral` tells those with nothing special. */
export function jsonSizes(
  shapes: ReadonlyMap<object, ValueShape>,
  isLiteral: (value: object) => boolean,
): Map<unknown, number> {
  const sizes = new Map<unknown, number>();
  // Children first.
  for (const [value, { kind, properties }] of [...shapes].reverse()) {
    if ((kind !== "object" && kind !== "array") || !isLiteral(value)) continue;
    let size = 2;
    for (const [key, { value: item }] of properties) {
      const itemSize = primitiveSize(item) ?? sizes.get(item) ?? Number.NaN;
      size += typeof key === "symbol" ? Number.NaN : itemSize + (kind === "array" ? 1 : key.length + 4);
    }
    if (!Number.isNaN(size)) sizes.set(value, size);
  }
  return sizes;
}

/** Not JSON.stringify, which would call a `toJSON` that is inherited or left out. */
function jsonText(value: unknown, shapes: ReadonlyMap<object, ValueShape>): string {
  const shape = shapes.get(value as object);
  if (!shape) return JSON.stringify(value);
  const isArray = shape.kind === "array";
  const items = shape.properties.map(
    ([key, field]) => (isArray ? "" : `${JSON.stringify(key)}:`) + jsonText(field.value, shapes),
  );
  return isArray ? `[${items.join(",")}]` : `{${items.join(",")}}`;
}

/** In single quotes, so that JSON's own need no escape. */
export function jsonLiteral(value: object, shapes: ReadonlyMap<object, ValueShape>): string {
  const escaped = quote(jsonText(value, shapes)).slice(1, -1);
  return `'${escaped.replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
}
