import assert from "node:assert";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { serialize } from "../../dist/src/precompile/serialize/serialize.js";
import { seeded, type Random } from "../support/random.ts";

const rebuild = (value: unknown) => new Function(`"use strict"; return (${serialize(value).code})`)();

const TEXTS = [
  "",
  "a",
  "__proto__",
  "constructor",
  "toString",
  "0",
  "-1",
  "01",
  "a b",
  "</script>",
  "<!--",
  "\u2028",
  "\uD83D",
  "🎈",
  "`${a}`",
  "\\",
  '"',
  "\0",
];
const PRIMITIVES = [
  undefined,
  null,
  true,
  false,
  0,
  -0,
  -1.5,
  NaN,
  Infinity,
  -Infinity,
  1e21,
  5e-324,
  -(2n ** 70n),
  Symbol.for("a'b"),
  Symbol.iterator,
  ...TEXTS,
];

function randomValue(random: Random) {
  const made: object[] = [];
  const keep = <T extends object>(value: T) => (made.push(value), value);
  const some = (depth: number) => Array.from({ length: random.below(4) }, () => next(depth - 1));
  const withKeys = (target: object, depth: number) => {
    for (const value of some(depth)) {
      const key = random.chance(0.1) ? Symbol.for("key") : random.pick(TEXTS);
      Object.defineProperty(target, key, {
        value,
        writable: random.chance(0.9),
        enumerable: random.chance(0.9),
        configurable: true,
      });
    }
    return random.chance(0.1)
      ? random.pick([Object.freeze, Object.seal, Object.preventExtensions])(target)
      : target;
  };
  const buffer = Uint8Array.from({ length: 16 }, () => random.below(256)).buffer;
  function next(depth: number): unknown {
    const makers = [
      () => random.pick(PRIMITIVES),
      () => (made.length > 0 ? random.pick(made) : 1),
      () =>
        keep(
          random.pick([
            new Date(random.below(1e12)),
            /a\/[</script>]/giu,
            Object.assign(/a/y, { lastIndex: 2 }),
            new URL("https://a.invalid/b c?d#e"),
          ]),
        ),
      () =>
        keep(
          random.pick([
            buffer,
            new Uint8Array(buffer, 2, 5),
            new Int32Array(buffer, 4),
            new DataView(buffer, 1, 3),
            Float64Array.of(-0, NaN),
            BigInt64Array.of(-1n),
            Buffer.from("hi"),
          ]),
        ),
      () => withKeys(keep(random.chance(0.3) ? Object.create(null) : {}), depth),
      () => {
        const array = keep<unknown[]>([]);
        for (const item of some(depth)) array[array.length + (random.chance(0.2) ? 2 : 0)] = item;
        if (random.chance(0.1)) array.length += 2;
        return random.chance(0.1) ? withKeys(array, depth) : array;
      },
      () => ((map) => (some(depth).forEach((key) => map.set(key, next(depth - 1))), map))(keep(new Map())),
      () => ((set) => (some(depth).forEach((item) => set.add(item)), set))(keep(new Set())),
    ];
    return random.pick(depth > 0 ? [...makers, ...makers.slice(4)] : makers.slice(0, 4))();
  }
  return next(4);
}

/** Walks both in step. Each object of one must stand for exactly one object of the other. */
function assertSame(a: any, b: any, pairs = new Map(), taken = new Set()) {
  if (typeof a !== "object" || a === null) return assert.strictEqual(b, a);
  if (pairs.has(a)) return assert.ok(pairs.get(a) === b, "a shared reference was split");
  assert.ok(a !== b && !taken.has(b), "two objects were joined");
  pairs.set(a, b);
  taken.add(b);
  assert.strictEqual(Object.getPrototypeOf(b), Object.getPrototypeOf(a));
  assert.strictEqual(Object.isExtensible(b), Object.isExtensible(a));
  assert.deepStrictEqual(Reflect.ownKeys(b), Reflect.ownKeys(a));
  for (const key of Reflect.ownKeys(a)) {
    const [{ value: x, ...flagsOfA }, { value: y, ...flagsOfB }] = [a, b].map((each) =>
      Object.getOwnPropertyDescriptor(each, key)!,
    );
    assert.deepStrictEqual(flagsOfB, flagsOfA);
    assertSame(x, y, pairs, taken);
  }
  if (a instanceof Map || a instanceof Set) assertSame([...a], [...b], pairs, taken);
  else if (a instanceof URL) assert.strictEqual(b.href, a.href);
  else if (a instanceof Date || a instanceof RegExp || a instanceof ArrayBuffer || a instanceof DataView)
    assert.deepStrictEqual(b, a);
}

test("random values survive the round trip, as text that a page cannot misread", () => {
  for (let seed = 1; seed <= Number(process.env.FUZZ_ROUNDS ?? 3000); seed++) {
    const value = randomValue(seeded(seed));
    const { code } = serialize(value);
    expect(code.isWellFormed() && !/<\/script|<!--|\u2028/.test(code), code).toBe(true);
    expect(() => assertSame(value, rebuild(value)), `seed ${seed}: ${code}`).not.toThrow();
  }
});

test("views of one buffer still share it, and a Buffer takes nothing else from its pool", () => {
  const whole = new Uint8Array(4);
  const [a, b] = rebuild([whole, whole.subarray(2)]);
  b[0] = 7;
  expect([...a]).toEqual([0, 0, 7, 0]);
  expect(serialize([Buffer.from("a"), Buffer.from("b")]).code).toBe("[Buffer.from([97]),Buffer.from([98])]");
});

test("no value is too deep or too sparse", () => {
  let list: any = null;
  for (let n = 0; n < 100_000; n++) list = { n, list };
  let [copy, length] = [rebuild(list), 0];
  for (; copy; copy = copy.list) length++;
  expect(length).toBe(100_000);
  expect(inspect(rebuild(Object.assign([], { 4e9: 1 })))).toBe("[ <4000000000 empty items>, 1 ]");
});

test("a large table goes through JSON.parse, wherever that is exact", () => {
  const rows = () =>
    Array.from({ length: 600 }, (_, id) =>
      JSON.parse(JSON.stringify({ id, [TEXTS[id % TEXTS.length]]: [`${TEXTS[id % 7]}'\\\\'"`, null, 1e21] })),
    );
  expect(serialize({ made: new Date(0), rows: rows() }).code).toMatch(
    /^\{made:new Date\(0\),rows:\S+ \S+ \S+ JSON\.parse\('/,
  );
  const shared = {};
  for (const odd of [
    1,
    -0,
    NaN,
    undefined,
    1n,
    Object.freeze({}),
    Object.create(null),
    [shared, shared],
    Array(1),
    { [Symbol.for("a")]: 1 },
  ]) {
    const value = [...rows(), odd];
    expect(serialize(value).code.includes("JSON.parse")).toBe(odd === 1);
    expect(serialize(value).code).not.toMatch(/<\/script|<!--|\u2028/);
    assertSame(value, rebuild(value));
  }
});

test.each<[string, (bytes: Uint8Array) => ArrayBufferView | ArrayBuffer]>([
  ["Uint8Array", (bytes) => bytes.subarray(1)],
  ["Int8Array", (bytes) => new Int8Array(bytes.buffer, 2)],
  ["Uint32Array", (bytes) => new Uint32Array(bytes.buffer)],
  ["BigInt64Array", (bytes) => new BigInt64Array(bytes.buffer)],
  ["Buffer", (bytes) => Buffer.from(bytes)],
  ["DataView", (bytes) => new DataView(bytes.buffer)],
  ["ArrayBuffer", (bytes) => bytes.buffer as ArrayBuffer],
])("a long %s ships in under 1.5 times its size", (_, make) => {
  const value = make(
    Uint8Array.from({ length: 8000 }, (_item, index) => Math.imul(index + 1, 2654435761) >>> 24),
  );
  expect(serialize(value).code.length).toBeLessThan(8000 * 1.5);
  assert.deepStrictEqual(rebuild(value), value);
});

test("frozen rows ship at about the size of plain ones", () => {
  const rows = Array.from({ length: 2000 }, (_, id) => ({ id, name: `row ${id}` }));
  const plainSize = serialize(rows).code.length;
  const frozen = Object.freeze(rows.map((row) => Object.freeze(row)));
  expect(serialize(frozen).code.length).toBeLessThan(plainSize * 1.1);
  assertSame(frozen, rebuild(frozen));
});

test("hidden helpers are left out, as JSON leaves them out, and hidden data stays", () => {
  const value = { a: 1, child: {} };
  Object.defineProperties(value, {
    call: { value() {} },
    tools: { value: { deep: [() => 1] } },
    lazy: { get: () => 1 },
    count: { value: 2 },
  });
  Object.defineProperty(value.child, "parent", { value });
  const copy = rebuild(value);
  expect([Reflect.ownKeys(copy), copy.child.parent === copy]).toEqual([["a", "child", "count"], true]);
  expect(() => serialize({ shown() {} })).toThrow("a function at .shown");
});

class Box {
  readonly #content: unknown;
  constructor(content: unknown) {
    // A copy, so that data which is not complete yet would show.
    this.#content = Array.isArray(content) ? [...content] : content;
  }
  open() {
    return this.#content;
  }
}
const boxes = {
  serialize: (value: object) => (value instanceof Box ? value.open() : undefined),
  deserialize: (data: unknown) => new Box(data),
};

test("a serializer ships instances, nested and shared", () => {
  const [inner, plain] = [new Box("a"), { n: 1 }];
  const list = new Box([inner, plain]);
  const { code, deserializers } = serialize(
    [list, inner, plain, list, list.open()],
    [{ ...boxes, serialize: () => undefined }, boxes],
  );
  const [a, b, c, d] = new Function("__typefold_deserialize1", `return ${code}`)(boxes.deserialize);
  expect([deserializers, a === d, a.open()[0] === b, a.open()[1] === c, b.open(), c]).toEqual([
    [1],
    true,
    true,
    true,
    "a",
    { n: 1 },
  ]);
});

test("an instance is refused without a serializer, and on a cycle", () => {
  expect(() => serialize({ a: new Box(1) })).toThrow(/an instance of Box at \.a\..*precompile\.serializers/);
  const parent: any = { sibling: {} };
  parent.sibling.parent = parent;
  expect(serialize([parent, new Box(parent)], [boxes]).deserializers).toEqual([0]);
  parent.child = new Box(parent.sibling);
  expect(() => serialize(parent, [boxes])).toThrow("leads back to it at .child");
});
