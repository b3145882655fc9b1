// Writes symbols as code.
import { quote } from "../../source/literals.ts";

/** Code for a symbol that is the same in every program, if this is one. */
export function symbolCode(value: symbol): string | undefined {
  const key = Symbol.keyFor(value);
  if (key !== undefined) return `Symbol.for(${quote(key)})`;
  const name = /^Symbol\.(\w+)$/.exec(value.description ?? "")?.[1];
  return name && Reflect.get(Symbol, name) === value ? `Symbol.${name}` : undefined;
}
