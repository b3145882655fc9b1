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

/** Code for a symbol that is the same in every program, if this is one. */
export function symbolCode(value: symbol): string | undefined {
  const key = Symbol.keyFor(value);
  if (key !== undefined) return `Symbol.for(${quote(key)})`;
  const name = /^Symbol\.(\w+)$/.exec(value.description ?? "")?.[1];
  return name && Reflect.get(Symbol, name) === value ? `Symbol.${name}` : undefined;
}
