// Looks at the real object behind a use that the build does not run, to tell whether the use can change it.
import { types } from "node:util";
import { isMutatorName, type PathKey } from "../language.ts";
import type { ProbeAnswer, ProbeRequest } from "../protocol.ts";
import { isAsset } from "./assets.ts";
import { isBuiltIn, sourceOf } from "./built-ins.ts";

const MOST_SOURCES = 8;
const MOST_METHODS = 32;

const isObject = (value: unknown): value is object => Object(value) === value && !isAsset(value);

/** The pairs that iterating over a map gives. They are new each time, so only what is in them counts. */
const pairs = new WeakSet<object>();

function partsOf(object: object, key: PathKey): unknown[] {
  if (key !== null) return [Reflect.get(object, key)];
  if (types.isMap(object)) return [...object].flatMap((pair) => (pairs.add(pair), [pair, ...pair]));
  if (types.isSet(object)) return [...object];
  if (ArrayBuffer.isView(object)) return [];
  if (types.isModuleNamespaceObject(object)) return Object.values(object);
  return Object.keys(object).map((name): unknown => Reflect.getOwnPropertyDescriptor(object, name)?.value);
}

function objectsAt(origin: () => unknown, path: readonly PathKey[]): object[] {
  try {
    const step = (objects: object[], key: PathKey): object[] => [
      ...new Set(objects.flatMap((object) => partsOf(object, key)).filter(isObject)),
    ];
    return path.reduce(step, [origin()].filter(isObject)).filter((object) => !pairs.has(object));
  } catch {
    // The variable has no value yet, or a getter refuses. Either way there is nothing to change.
    return [];
  }
}

function canChange(value: unknown, seen = new Set<unknown>()): boolean {
  if (!isObject(value) || typeof value === "function" || seen.size === seen.add(value).size) return false;
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return !isPlain || !Object.isFrozen(value) || Object.values(value).some((part) => canChange(part, seen));
}

const isEmpty = (object: object): boolean =>
  types.isMap(object) || types.isSet(object)
    ? object.size === 0
    : (Array.isArray(object) || Object.getPrototypeOf(object) === Object.prototype) &&
      Object.keys(object).length === 0;

function changesReceiver(object: object, method: PathKey | undefined): boolean {
  if (types.isRegExp(object)) return (object.global || object.sticky) && /^(?:test|exec)$/.test(method ?? "");
  return isMutatorName(method) && typeof object !== "function";
}

/** Looks a property up without running a getter. */
function dataProperty(object: object | null, name: string): unknown {
  if (object === null) return undefined;
  const descriptor = Reflect.getOwnPropertyDescriptor(object, name);
  return descriptor ? descriptor.value : dataProperty(Reflect.getPrototypeOf(object), name);
}

/** A bound function has no text. After `this.run = this.run.bind(this)`, the prototype has the original. */
function unbound(object: object, fn: object): object {
  const name = dataProperty(fn, "name");
  if (typeof name !== "string" || !name.startsWith("bound ")) return fn;
  const original = dataProperty(Reflect.getPrototypeOf(object), name.slice("bound ".length));
  return typeof original === "function" ? original : fn;
}

/** Adds the methods that `source` seems to call on `this`, nearest first. The parser later drops false matches. */
function addMethods(object: object, source: string, methods: Map<string, string>): void {
  const queue = [source];
  for (const text of queue) {
    for (const [name] of text.matchAll(/(?<=\bthis\s*\.)[\w$]+(?=\()/g)) {
      if (methods.has(name) || methods.size >= MOST_METHODS) continue;
      const method = dataProperty(object, name);
      if (typeof method !== "function" || isBuiltIn(method)) continue;
      methods.set(name, sourceOf(method));
      queue.push(sourceOf(method));
    }
  }
}

export function probe(origin: () => unknown, request: Omit<ProbeRequest, "id">): ProbeAnswer | undefined {
  const { kind, path, method } = request;
  const objects = objectsAt(origin, path);
  const answer: ProbeAnswer = {
    isChange: kind === "write" && objects.length > 0,
    sources: [],
    methods: [],
    isEmpty: false,
  };
  if (kind === "hand")
    return objects.some((each) => canChange(each))
      ? { ...answer, isEmpty: objects.some(isEmpty) }
      : undefined;
  // The method is that of a view of the buffer.
  answer.isChange ||= kind === "call" && isMutatorName(method) && objects.some(types.isArrayBuffer);
  const sources = new Set<string>();
  const methods = new Map<string, string>();
  for (const object of kind === "call" ? objects : []) {
    for (const fn of method === undefined
      ? [object]
      : objectsAt(() => object, [method]).map((each) => unbound(object, each))) {
      if (isBuiltIn(fn)) answer.isChange ||= changesReceiver(object, method);
      else if (typeof fn === "function" && sources.size < MOST_SOURCES && !sources.has(sourceOf(fn))) {
        sources.add(sourceOf(fn));
        if (method !== undefined) addMethods(object, sourceOf(fn), methods);
      }
    }
  }
  return answer.isChange || sources.size > 0
    ? { ...answer, sources: [...sources], methods: [...methods] }
    : undefined;
}

export const isChange = (origin: () => unknown, request: ProbeRequest): boolean =>
  probe(origin, request)?.isChange ?? false;
