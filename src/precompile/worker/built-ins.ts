// Tells the language's own functions from all others.
import { LANGUAGE_GLOBALS } from "../language.ts";

/** Node writes these in JavaScript, so their text does not give them away. */
const NOT_NATIVE =
  /^(?:URL|URLSearchParams|TextEncoder|TextDecoder|Buffer|structuredClone|atob|btoa|console)$/;

export const sourceOf = (fn: unknown): string => Function.prototype.toString.call(fn);

function collect(): Set<unknown> {
  const found = new Set<unknown>();
  const seen = new Set<unknown>();
  const visit = (value: unknown, isTrusted: boolean): void => {
    if (Object(value) !== value || seen.size === seen.add(value).size) return;
    if (typeof value === "function") {
      // A package may have added a function of its own.
      if (!isTrusted && !sourceOf(value).endsWith("{ [native code] }")) return;
      found.add(value);
    }
    for (const key of Reflect.ownKeys(value as object))
      visit(Reflect.getOwnPropertyDescriptor(value as object, key)!.value, isTrusted);
    visit(Object.getPrototypeOf(value), isTrusted);
  };
  const iterators = [
    [].values(),
    new Map().values(),
    new Set().values(),
    "".matchAll(/(?:)/g),
    (function* () {})(),
  ];
  for (const iterator of iterators) visit(iterator, false);
  for (const name of LANGUAGE_GLOBALS) visit(Reflect.get(globalThis, name), NOT_NATIVE.test(name));
  return found;
}

let builtIns: Set<unknown> | undefined;

export const isBuiltIn = (fn: unknown): boolean => (builtIns ??= collect()).has(fn);
