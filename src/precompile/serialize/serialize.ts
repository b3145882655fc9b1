// Writes a value as an expression that builds it afresh. The kept libraries for this refuse a
// `__proto__` key or a registered symbol, and do not say which globals their code needs.
import { endianness } from "node:os";
import { MAX_VALUE_SIZE } from "../../source/limits.ts";
import { inspect, isIndex, tooLarge, type ValueShape } from "./inspect.ts";
import { symbolCode } from "./primitives.ts";
import { quote, numberCode, keyCode } from "../../source/literals.ts";
import { DECODER, DECODER_GLOBALS, MIN_BASE64_BYTES, toBase64 } from "./bytes.ts";
import { jsonLiteral, jsonSizes, MIN_JSON_SIZE } from "./json.ts";
import { childrenFirst } from "./order.ts";
import { deserializerName, type SerializerModule } from "./serializers.ts";

export interface Serialized {
  /** An expression. It needs parentheses in some positions. */
  code: string;
  /** The globals that it names. */
  globals: string[];
  /** The places in `precompile.serializers` of the modules whose `deserialize` it calls. */
  deserializers: number[];
}

/** Deeper objects get a variable, so that no parser's stack limits the value. */
const INLINE_DEPTH = 50;

/** Lets a bundler drop a value that nothing uses, as it would a literal. */
const PURE = "/* @__PURE__ */ ";

const isOrdinary = ({ writable, enumerable, configurable }: PropertyDescriptor): boolean =>
  Boolean(writable && enumerable && configurable);

/** V8 calls an array with no items frozen even if its length can change. */
const isFrozen = (value: object): boolean =>
  !ArrayBuffer.isView(value) &&
  Object.isFrozen(value) &&
  !Object.getOwnPropertyDescriptor(value, "length")?.writable;

/** The method of `Object` that locked a value, if one did. */
function lockOf(value: object): "freeze" | "seal" | "preventExtensions" | undefined {
  if (Object.isExtensible(value)) return undefined;
  return isFrozen(value)
    ? "freeze"
    : !ArrayBuffer.isView(value) && Object.isSealed(value)
      ? "seal"
      : "preventExtensions";
}

/** Whether one literal or constructor call, and at most one lock, gives all of the object. */
function fitsInline(value: object, { kind, properties, uses, depth }: ValueShape): boolean {
  if (uses > 1 || depth % INLINE_DEPTH === INLINE_DEPTH - 1) return false;
  if (kind === "instance") return true;
  const lock = lockOf(value);
  const fits = (descriptor: PropertyDescriptor): boolean =>
    lock === "freeze" || lock === "seal"
      ? Boolean(descriptor.enumerable && (lock === "freeze" || descriptor.writable))
      : isOrdinary(descriptor);
  if (!properties.every(([, descriptor]) => fits(descriptor))) return false;
  if (kind === "array")
    return properties.length === (value as unknown[]).length && properties.every(([key]) => isIndex(key));
  return kind === "object" || kind === "bare" || properties.length === 0;
}

class Writer {
  readonly globals = new Set<string>();
  readonly #shapes: Map<object, ValueShape>;
  readonly deserializers = new Set<number>();
  readonly #names = new Map<object, string>();
  /** The variable of each function that the code calls, by that function's code. */
  readonly #helpers = new Map<string, string>();
  readonly #jsonSizes: Map<unknown, number>;

  constructor(shapes: Map<object, ValueShape>) {
    this.#shapes = shapes;
    // Buffers come first, because a view is made from one.
    const named = [...shapes].filter(([value, shape]) => !fitsInline(value, shape));
    named.sort(([, a], [, b]) => Number(b.kind === "ArrayBuffer") - Number(a.kind === "ArrayBuffer"));
    for (const [value] of named) this.#names.set(value, `v${this.#names.size}`);
    this.#jsonSizes = jsonSizes(shapes, (value) => !this.#names.has(value) && Object.isExtensible(value));
  }

  /** Objects that need a variable are made empty first and filled afterwards, which allows any cycle. */
  write(root: unknown): string {
    const hasInstances = [...this.#shapes.values()].some(({ instance }) => instance);
    const order = hasInstances ? childrenFirst(root as object, this.#shapes) : [...this.#names.keys()];
    const creations = [...this.#names]
      .filter(([value]) => !this.#shapes.get(value)!.instance)
      .map(([value, name]) => `var ${name} = ${this.#create(value, true)};`);
    const fillings = order.flatMap((value) => {
      const name = this.#names.get(value);
      if (name === undefined) return [];
      return this.#shapes.get(value)!.instance
        ? `var ${name} = ${this.#create(value, false)};`
        : this.#fill(value, name);
    });
    const result = this.#expression(root);
    const helpers = Array.from(this.#helpers, ([code, name]) => `var ${name} = ${code};`);
    const statements = [...helpers, ...creations, ...fillings];
    return statements.length === 0
      ? result
      : `${PURE}(function () { ${statements.join(" ")} return ${result}; })()`;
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
        return value === null ? "null" : (this.#names.get(value) ?? this.#inline(value));
      default:
        return String(value);
    }
  }

  #inline(value: object): string {
    if ((this.#jsonSizes.get(value) ?? 0) >= MIN_JSON_SIZE)
      return `${PURE}${this.#global("JSON")}.parse(${jsonLiteral(value, this.#shapes)})`;
    const code = this.#create(value, false);
    const lock = this.#shapes.get(value)!.instance ? undefined : lockOf(value);
    return lock ? `${this.#helper(`${this.#global("Object")}.${lock}`)}(${code})` : code;
  }

  #helper(code: string): string {
    if (!this.#helpers.has(code)) this.#helpers.set(code, `h${this.#helpers.size}`);
    return this.#helpers.get(code)!;
  }

  #list(values: Iterable<unknown>): string {
    return Array.from(values, (value) => this.#expression(value)).join(",");
  }

  /** A Uint8Array of the view's bytes. */
  #bytes(view: ArrayBufferView, width = 1): string {
    if (view.byteLength >= MIN_BASE64_BYTES) {
      for (const name of DECODER_GLOBALS) this.#global(name);
      return `${this.#helper(DECODER)}("${toBase64(view)}",${view.byteLength},${width})`;
    }
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    return `new ${this.#global("Uint8Array")}([${bytes.join(",")}])`;
  }

  #view(view: ArrayBufferView, name: string): string {
    const { length = view.byteLength } = view as { length?: number };
    const shared = this.#names.get(view.buffer);
    if (shared) return `new ${name}(${shared},${view.byteOffset},${length})`;
    const width = view.byteLength / length || 1;
    const isLong = view.byteLength >= MIN_BASE64_BYTES;
    // Wide numbers that are small can be shorter as a list.
    const list =
      view instanceof DataView || (isLong && width === 1) ? undefined : `[${this.#list(view as Uint8Array)}]`;
    const isListBetter =
      list !== undefined && (!isLong || list.length < view.byteLength * 1.4 || endianness() === "BE");
    return `new ${name}(${isListBetter ? list : `${this.#bytes(view, width)}.buffer`})`;
  }

  #key(key: string | symbol): string {
    return typeof key === "symbol" ? `[${this.#expression(key)}]` : keyCode(key);
  }

  #create(value: object, empty: boolean): string {
    const { kind, properties, instance } = this.#shapes.get(value)!;
    const fields = (): string =>
      `{${(empty ? [] : properties).map(([key, field]) => `${this.#key(key)}:${this.#expression(field.value)}`).join(",")}}`;
    switch (kind) {
      case "instance":
        this.deserializers.add(instance!.serializer);
        return `${deserializerName(instance!.serializer)}(${this.#expression(instance!.data)})`;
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
        return `${this.#global(kind)}.from(${(value as Buffer).length < MIN_BASE64_BYTES ? `[${(value as Buffer).join(",")}]` : this.#bytes(value as Buffer)})`;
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
    const frozen = isFrozen(value);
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
export function serialize(value: unknown, serializers: readonly SerializerModule[] = []): Serialized {
  const writer = new Writer(inspect(value, serializers));
  const code = writer.write(value);
  if (code.length > MAX_VALUE_SIZE) throw tooLarge();
  return { code, globals: [...writer.globals], deserializers: [...writer.deserializers] };
}
