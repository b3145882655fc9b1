// Writes strings, numbers and plain data as JavaScript.

/** A string literal that also stays text inside a `<script>` element, and in any encoding. */
export const quote = (text: string): string =>
  JSON.stringify(text).replace(
    /<(?=[/!s])|[\u2028\u2029\uFEFF]/gi,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** Spelled without `NaN` and `Infinity`, which can be local names. */
export function numberCode(value: number | bigint): string {
  if (typeof value === "bigint") return `${value}n`;
  if (Number.isFinite(value)) return Object.is(value, -0) ? "-0" : String(value);
  return `${Math.sign(value) || 0}/0`;
}

export const isPlainName = (key: string): boolean => /^[A-Za-z_$][\w$]*$/.test(key);

/** A key of an object literal. Written plainly, `__proto__` would set the prototype. */
export const keyCode = (key: string): string =>
  key === "__proto__" ? `[${quote(key)}]` : isPlainName(key) ? key : quote(key);

/** For what a symbol can hold: JSON, any number, and `undefined`. */
export function dataCode(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number") return numberCode(value);
  if (typeof value !== "object" || value === null) return value === undefined ? "void 0" : String(value);
  if (Array.isArray(value)) return `[${Array.from(value, dataCode).join(",")}]`;
  return `{${Object.entries(value)
    .map(([key, item]) => `${keyCode(key)}:${dataCode(item)}`)
    .join(",")}}`;
}
