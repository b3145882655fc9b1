// The first of the serializer's two passes: what a value holds, and whether all of it can be shipped.
import { types } from "node:util";
import { MAX_VALUE_SIZE, megabytes } from "../../source/limits.ts";
import { symbolCode } from "./primitives.ts";
import { isPlainName } from "../../source/literals.ts";
import type { SerializerModule } from "./serializers.ts";

/** The value cannot be written as code. */
export class UnserializableError extends Error {}

export type ValueKind =
  | "object"
  | "bare"
  | "array"
  | "Map"
  | "Set"
  | "Date"
  | "RegExp"
  | "URL"
  | "ArrayBuffer"
  | "DataView"
  | "Buffer"
  | "typed"
  | "instance";

export interface ValueShape {
  kind: ValueKind;
  /** Own properties, other than those that the kind itself brings. */
  properties: [key: string | symbol, descriptor: PropertyDescriptor][];
  /** What a module of `precompile.serializers` made of it, and that module's place in the list. */
  instance?: { serializer: number; data: unknown };
  /** How many places refer to it. */
  uses: number;
  depth: number;
  parent: ValueShape | undefined;
  /** The way here from the parent. Worked out only for a message. */
  step: () => string;
}

const TYPED_ARRAYS = [
  "Int8",
  "Uint8",
  "Uint8Clamped",
  "Int16",
  "Uint16",
  "Int32",
  "Uint32",
  "Float16",
  "Float32",
  "Float64",
  "BigInt64",
  "BigUint64",
];

const KINDS = new Map<unknown, [ValueKind, (value: object) => boolean]>([
  [Object.prototype, ["object", () => true]],
  [null, ["bare", () => true]],
  [Array.prototype, ["array", Array.isArray]],
  [Map.prototype, ["Map", types.isMap]],
  [Set.prototype, ["Set", types.isSet]],
  [Date.prototype, ["Date", types.isDate]],
  [RegExp.prototype, ["RegExp", types.isRegExp]],
  [URL.prototype, ["URL", () => true]],
  [
    ArrayBuffer.prototype,
    ["ArrayBuffer", (value) => types.isArrayBuffer(value) && !Reflect.get(value, "resizable")],
  ],
  [DataView.prototype, ["DataView", types.isDataView]],
  [Buffer.prototype, ["Buffer", types.isUint8Array]],
]);
for (const name of TYPED_ARRAYS) {
  const constructor = Reflect.get(globalThis, `${name}Array`) as { prototype: object } | undefined;
  if (constructor) KINDS.set(constructor.prototype, ["typed", types.isTypedArray]);
}

export const tooLarge = (): UnserializableError =>
  new UnserializableError(`The result is larger than the limit of ${megabytes(MAX_VALUE_SIZE)} of code.`);

export const isIndex = (key: string | symbol): boolean =>
  typeof key === "string" && /^(?:0|[1-9]\d{0,9})$/.test(key) && Number(key) < 2 ** 32 - 1;

function stepTo(key: string | symbol): string {
  if (typeof key === "symbol" || isIndex(key)) return `[${String(key)}]`;
  return isPlainName(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

export function refuse(what: string, parent: ValueShape | undefined, step: () => string, advice = ""): never {
  let path = step();
  for (let shape = parent; shape && path.length < 300; shape = shape.parent) path = shape.step() + path;
  throw new UnserializableError(
    (path ? `The result holds ${what} at ${path}.` : `The result is ${what}.`) + advice,
  );
}

function describe(value: object): string {
  if (types.isProxy(value)) return "a proxy";
  if (types.isPromise(value)) return "a promise";
  const prototype = Object.getPrototypeOf(value) as object;
  const name: unknown = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value?.name;
  return name ? `an instance of ${String(name)}` : "an object with a prototype of its own";
}

function ownKeys(value: object, kind: ValueKind): (string | symbol)[] {
  if (kind === "URL") return Object.keys(value);
  if (kind === "typed" || kind === "Buffer") {
    const { length } = value as Uint8Array;
    // Listing the keys of a long array takes far longer than writing it.
    return length > 100_000 ? [] : Reflect.ownKeys(value).slice(length);
  }
  const keys = Reflect.ownKeys(value);
  if (kind === "RegExp")
    return keys.filter((key) => key !== "lastIndex" || (value as RegExp).lastIndex !== 0);
  return kind === "array" ? keys.filter((key) => key !== "length") : keys;
}

/** The new objects that a property leads to. Undefined if it is, or visibly holds, a function or a getter. */
function dataBehind(
  descriptor: PropertyDescriptor,
  isKnownData: (value: object) => boolean,
): Set<object> | undefined {
  const found = new Set<object>();
  const descriptors = [descriptor];
  for (const each of descriptors) {
    const value: unknown = each.value;
    if (!("value" in each) || typeof value === "function") return undefined;
    if (typeof value !== "object" || value === null || isKnownData(value) || found.has(value)) continue;
    found.add(value);
    if (types.isProxy(value) || ArrayBuffer.isView(value)) continue;
    for (const key of Object.keys(value)) descriptors.push(Object.getOwnPropertyDescriptor(value, key)!);
  }
  return found;
}

/** Every object in `root`, parents first. It uses no recursion, so no value is too deep. */
export function inspect(root: unknown, serializers: readonly SerializerModule[]): Map<object, ValueShape> {
  const shapes = new Map<object, ValueShape>();
  const withoutCode = new Set<object>();
  const isKnownData = (value: object): boolean => shapes.has(value) || withoutCode.has(value);
  let leastSize = 0;
  const grow = (characters: number): void => {
    if ((leastSize += characters) > MAX_VALUE_SIZE) throw tooLarge();
  };
  const meet = (value: unknown, parent: ValueShape | undefined, step: () => string): void => {
    grow(typeof value === "string" ? value.length : 2);
    if (typeof value === "function") refuse("a function", parent, step);
    if (typeof value === "symbol" && !symbolCode(value))
      refuse("a symbol that is not from Symbol.for()", parent, step);
    if (typeof value !== "object" || value === null) return;
    const known = shapes.get(value);
    if (known) return void known.uses++;
    const [kind, isGenuine] = (!types.isProxy(value) && KINDS.get(Object.getPrototypeOf(value))) || [];
    const shape = { properties: [], uses: 1, depth: parent ? parent.depth + 1 : 0, parent, step };
    if (kind && isGenuine!(value)) return void shapes.set(value, { kind, ...shape });
    for (const [serializer, module] of serializers.entries()) {
      const data = module.serialize(value);
      if (data !== undefined)
        return void shapes.set(value, { kind: "instance", instance: { serializer, data }, ...shape });
    }
    const isInstance = !types.isProxy(value) && !types.isPromise(value);
    refuse(
      describe(value),
      parent,
      step,
      isInstance ? " A module in `precompile.serializers` can ship instances of a class." : "",
    );
  };

  meet(root, undefined, () => "");
  for (const [value, shape] of shapes) {
    if (shape.instance) {
      meet(shape.instance.data, shape, () => ".serialize()");
      continue;
    }
    if (shape.kind === "array" && (value as unknown[]).length * 2 > MAX_VALUE_SIZE && 0 in value)
      throw tooLarge();
    if (ArrayBuffer.isView(value) || shape.kind === "ArrayBuffer")
      grow((value as ArrayBuffer).byteLength / 4);
    for (const key of ownKeys(value, shape.kind)) {
      const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
      const step = (): string => stepTo(key);
      // As in JSON: libraries hang helpers on their results where listing the keys does not show them.
      if (!descriptor.enumerable && !isIndex(key)) {
        const data = dataBehind(descriptor, isKnownData);
        if (!data) continue;
        for (const each of data) withoutCode.add(each);
      }
      if (!("value" in descriptor)) refuse("a getter or a setter", shape, step);
      if (typeof key === "symbol") meet(key, shape, step);
      meet(descriptor.value, shape, step);
      shape.properties.push([key, descriptor]);
    }
    if (shape.kind !== "Map" && shape.kind !== "Set") continue;
    for (const [index, [key, item]] of [...(value as Map<unknown, unknown>).entries()].entries()) {
      meet(key, shape, () => (shape.kind === "Map" ? `.keys()[${index}]` : `.values()[${index}]`));
      if (shape.kind === "Map")
        meet(item, shape, () =>
          typeof key === "string" ? `.get(${JSON.stringify(key)})` : `.values()[${index}]`,
        );
    }
  }
  shareBuffers(shapes);
  return shapes;
}

/** Views of one buffer must still see each other's writes. A lone view, or a pooled Buffer, is copied. */
function shareBuffers(shapes: Map<object, ValueShape>): void {
  const viewed = new Map<object, ValueShape>();
  for (const [value, shape] of shapes) {
    if (shape.kind !== "typed" && shape.kind !== "DataView") continue;
    const { buffer } = value as DataView;
    if (!types.isArrayBuffer(buffer)) refuse("a view of shared memory", shape.parent, shape.step);
    const known = shapes.get(buffer) ?? viewed.get(buffer);
    if (known) shapes.set(buffer, known).get(buffer)!.uses++;
    else viewed.set(buffer, { ...shape, kind: "ArrayBuffer", properties: [], uses: 1 });
  }
}
