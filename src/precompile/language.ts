// The language's own operations, by name. The analysis uses the names to choose what to ask the worker,
// and the worker looks at the real functions.

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** The globals that are the same at build time and at run time. */
export const LANGUAGE_GLOBALS: ReadonlySet<string> = words(`
  undefined NaN Infinity Object Function Array String Number Boolean BigInt Symbol Math JSON Reflect RegExp Date
  Map Set WeakMap WeakSet Promise Iterator Intl ArrayBuffer DataView Int8Array Uint8Array Uint8ClampedArray
  Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array BigInt64Array BigUint64Array
  Error TypeError RangeError SyntaxError parseInt parseFloat isNaN isFinite encodeURI decodeURI
  encodeURIComponent decodeURIComponent URL URLSearchParams TextEncoder TextDecoder Buffer structuredClone
  atob btoa console`);

/** The names of the built-in methods that change their receiver. */
export const isMutatorName = (name: string | null | undefined): boolean =>
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|append|delete|clear|next|set(?:[A-Z]\w*)?|write(?:[A-Z]\w*)?)$/.test(
    name ?? "",
  );

/** These change their first argument. */
export const MUTATING_FUNCTIONS: ReadonlySet<string> = words(`
  Object.assign Object.defineProperty Object.defineProperties Object.setPrototypeOf
  Reflect.set Reflect.defineProperty Reflect.deleteProperty Reflect.setPrototypeOf`);

/** Built-in methods that call the function that they are given before they return, and never after. */
export const CALLS_BACK: ReadonlySet<string> = words(`
  forEach map flatMap filter find findLast findIndex findLastIndex some every reduce reduceRight sort toSorted
  from groupBy replace replaceAll`);

/** Built-in methods that return one item of their receiver. */
export const GIVES_ITEM: ReadonlySet<string> = words("at get find findLast pop shift");

/** Built-in methods that return a new collection of their receiver's items. */
export const GIVES_ITEMS: ReadonlySet<string> = words(
  "filter slice splice concat flat toSorted toReversed toSpliced with keys values",
);

const PROTOTYPES = [Array, String, Number, Map, Set, RegExp, Date, Function, DataView, URLSearchParams];

export const isBuiltInMethodName = (name: string): boolean =>
  name === "next" || PROTOTYPES.some(({ prototype }) => name in prototype);

/** One step from an object to a part of it: a property's name, or `null` for any item or property. */
export type PathKey = string | null;
