// Writes a value as an expression that builds it afresh. The kept libraries for this refuse a
// `__proto__` key or a registered symbol, and do not say which globals their code needs.
import { MAX_VALUE_SIZE } from "../../source/limits.ts";
import { inspect, isIndex, tooLarge, type ValueShape } from "./inspect.ts";
import { symbolCode } from "./primitives.ts";
import { quote, numberCode, isPlainName } from "../../source/literals.ts";

export interface Serialized {
  /** An expression. It needs parentheses in some positions. */
  code: string;
  /** The globals that it names. */
  globals: string[];
}

/** Deeper objects get a variable, so that no parser's stack limits the value. */
const INLINE_DEPTH = 50;

const isOrdinary = ({ writable, enumerable, configurable }: PropertyDescriptor): boolean =>
  Boolean(writable && enumerable && configurable);

/** Whether one literal or constructor call gives all of the object. */
function fitsInline(value: object, { kind, properties, uses, depth }: ValueShape): boolean {
  if (uses > 1 || depth % INLINE_DEPTH === INLINE_DEPTH - 1 || !Object.isExtensible(value)) return false;
  if (!properties.every(([, descriptor]) => isOrdinary(descriptor))) return false;
  if (kind === "array")
    return properties.length === (value as unknown[]).length && properties.every(([key]) => isIndex(key));
  return kind === "object" || kind === "bare" || properties.length === 0;
}

class Writer {
  readonly globals = new Set<string>();
  readonly #shapes: Map<object, ValueShape>;
  readonly #names = new Map<object, string>();

  constructor(shapes: Map<object, ValueShape>) {
    this.#shapes = shapes;
    // Buffers come first, because a view is made from one.
    const named = [...shapes].filter(([value, shape]) => !fitsInline(value, shape));
    named.sort(([, a], [, b]) => Number(b.kind === "ArrayBuffer") - Number(a.kind === "ArrayBuffer"));
    for (const [value] of named) this.#names.set(value, `v${this.#names.size}`);
  }

  /** Objects that need a variable are made empty first and filled afterwards, which allows any cycle. */
  write(root: unknown): string {
    if (this.#names.size === 0) return this.#expression(root);
    const named = [...this.#names];
    const creations = named.map(([value, name]) => `var ${name} = ${this.#create(value, true)};`);
    const fillings = named.flatMap(([value, name]) => this.#fill(value, name));
    return `(function () { ${[...creations, ...fillings].join(" ")} return ${this.#expression(root)}; })()`;
  }

  #global(name: string): string {
    this.globals.add(name);
    return name;
  }

  #expression(value: unknown): string {
    switch (typeof value) {
      case "string":
        return quote(value);
      case "number":
      case "bigint":
        return numberCode(value);
      case "undefined":
        return "void 0";
      case "symbol":
        this.#global("Symbol");
        return symbolCode(value)!;
      case "object":
        return value === null ? "null" : (this.#names.get(value) ?? this.#create(value, false));
      default:
        return String(value);
    }
  }

  #list(values: Iterable<unknown>): string {
    return Array.from(values, (value) => this.#expression(value)).join(",");
  }

  #bytes(view: ArrayBufferView): string {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    return `new ${this.#global("Uint8Array")}([${bytes.join(",")}])`;
  }

  #view(view: ArrayBufferView, name: string): string {
    const { length = view.byteLength } = view as { length?: number };
    const shared = this.#names.get(view.buffer);
    if (shared) return `new ${name}(${shared},${view.byteOffset},${length})`;
    return `new ${name}(${view instanceof DataView ? `${this.#bytes(view)}.buffer` : `[${this.#list(view as Uint8Array)}]`})`;
  }

  #key(key: string | symbol): string {
    // In a literal, a plain `__proto__:` would set the prototype.
    if (typeof key === "symbol" || key === "__proto__") return `[${this.#expression(key)}]`;
    return isPlainName(key) ? key : quote(key);
  }

  #create(value: object, empty: boolean): string {
    const { kind, properties } = this.#shapes.get(value)!;
    const fields = (): string =>
      `{${(empty ? [] : properties).map(([key, field]) => `${this.#key(key)}:${this.#expression(field.value)}`).join(",")}}`;
    switch (kind) {
      case "object":
        return fields();
      case "bare":
        return `${this.#global("Object")}.setPrototypeOf(${fields()},null)`;
      case "array":
        return `[${empty ? "" : this.#list(value as unknown[])}]`;
      case "Set":
        return `new ${this.#global(kind)}([${empty ? "" : this.#list(value as Set<unknown>)}])`;
      case "Map": {
        const entries = empty
          ? []
          : Array.from(value as Map<unknown, unknown>, (entry) => `[${this.#list(entry)}]`);
        return `new ${this.#global(kind)}([${entries.join(",")}])`;
      }
      case "Date":
        return `new ${this.#global(kind)}(${numberCode(Date.prototype.getTime.call(value))})`;
      case "RegExp":
        return `new ${this.#global(kind)}(${this.#list([(value as RegExp).source, (value as RegExp).flags])})`;
      case "URL":
        return `new ${this.#global(kind)}(${quote((value as URL).href)})`;
      case "ArrayBuffer":
        return `${this.#bytes(new Uint8Array(value as ArrayBuffer))}.buffer`;
      case "Buffer":
        return `${this.#global(kind)}.from([${(value as Buffer).join(",")}])`;
      case "DataView":
      case "typed":
        return this.#view(
          value as ArrayBufferView,
          this.#global((Object.getPrototypeOf(value) as object).constructor.name),
        );
    }
  }

  #fill(value: object, name: string): string[] {
    const { kind, properties } = this.#shapes.get(value)!;
    // V8 calls an array with no items frozen even if its length can change.
    const frozen =
      !ArrayBuffer.isView(value) &&
      Object.isFrozen(value) &&
      !Object.getOwnPropertyDescriptor(value, "length")?.writable;
    const statements = properties.map(([key, descriptor]) => {
      const [keyCode, code] = [
        isIndex(key) ? String(key) : this.#expression(key),
        this.#expression(descriptor.value),
      ];
      const isPlain = frozen ? descriptor.enumerable : isOrdinary(descriptor);
      // An inherited setter, or a frozen prototype, would get in the way of an assignment.
      if (isPlain && !(key in (Object.getPrototypeOf(value) ?? {}))) return `${name}[${keyCode}] = ${code};`;
      const { writable, enumerable, configurable } = descriptor;
      const fields = `value:${code},writable:${writable},enumerable:${enumerable},configurable:${configurable}`;
      return `${this.#global("Object")}.defineProperty(${name},${keyCode},{${fields}});`;
    });
    if (kind === "array") statements.push(`${name}.length = ${(value as unknown[]).length};`);
    if (kind === "Set")
      for (const item of value as Set<unknown>) statements.push(`${name}.add(${this.#expression(item)});`);
    if (kind === "Map")
      for (const entry of value as Map<unknown, unknown>)
        statements.push(`${name}.set(${this.#list(entry)});`);
    if (!Object.isExtensible(value))
      statements.push(`${this.#global("Object")}.${frozen ? "freeze" : "preventExtensions"}(${name});`);
    return statements;
  }
}

/** Throws an `UnserializableError` that names the path of what cannot be written. */
export function serialize(value: unknown): Serialized {
  const writer = new Writer(inspect(value));
  const code = writer.write(value);
  if (code.length > MAX_VALUE_SIZE) throw tooLarge();
  return { code, globals: [...writer.globals] };
}
