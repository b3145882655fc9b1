// Which uses of an object count as changing it. Each program declares `a`, which build-time code then reads.
import { describe, expect, test } from "vitest";
import { transformFile } from "../../dist/src/transform/transform-file.js";

async function faultsOf(program: string, ending = "console.log(a, precompile(a));") {
  const source = `import { precompile } from "typefold";\n${program}\n${ending}`;
  const symbols = { values: new Map(), unknown: "error" };
  const request = { file: "/main.ts", name: "main.ts", language: "ts", symbols, runner: undefined };
  return (await transformFile(source, request)).diagnostics.map(({ message }) => message).join("\n");
}

const LIST = "const a = [{ n: 1 }];";
const COUNTER =
  "class C { n = 0; read() { return this.n } bump() { return ++this.n } twice() { return this.bump() * 2 } }";

describe("a change is seen", () => {
  test.each([
    `${LIST} const [b] = [a]; b.push(2);`,
    `${LIST} let b; b = a; b.pop();`,
    `${LIST} let b; [b] = a; b.n = 2;`,
    `${LIST} const h = { x: 1 }; h.list = a; h.list.pop();`,
    `${LIST} const h = { a }; const { a: b } = h; b.pop();`,
    `${LIST} const get = () => a; get().pop();`,
    `${LIST} async function get() { if (1) return a } (await get()).length = 0;`,
    `${LIST} Array.prototype.push.call(a, 2);`,
    `${LIST} [].push.apply(a, [2]);`,
    `${LIST} class W { constructor(private x: any) { x.pop() } } new W(a);`,
    `${LIST} const tools = { empty(x) { x.length = 0 } }; tools.empty(a);`,
    `${LIST} function all(...lists) { lists[1].pop() } all([], a);`,
    `${LIST} function f(this: void, x) { x.pop() } f(a);`,
    `${LIST} function f(x = a) { x.pop() } f();`,
    `${LIST} for (const o of [...a]) o.n = 2;`,
    `${LIST} a.slice().sort()[0].n = 2;`,
    `${LIST} a.filter(Boolean).forEach((o) => o.n++);`,
    `${LIST} for (const [, o] of a.entries()) o.n = 2;`,
    `${LIST} for (const [, o] of Object.entries(a)) delete o.n;`,
    "const a = { inner: { n: 1 } }; const copy = { ...a }; copy.inner.n = 2;",
    "const a = { n: 1, bump() { return ++this.n } }; console.log(a.bump());",
    `${COUNTER} const a = new C(); console.log(a.twice());`,
    `${COUNTER} class D extends C {} const a = new D(); console.log(a.bump());`,
    "class a { static all = [1]; static take() { return this.all.pop() } } console.log(a.take());",
    "class C { #n = 0; #bump() { return this.#n++ } #read() { return 1 } next() { return this.#bump() } } const a = new C(); console.log(a.next());",
    `${COUNTER} class D extends C { bump() { return super.bump() } } const a = new D(); a.bump();`,
    "const a = { all: [{ n: 1 }], get(at) { return this.all[at] } }; a.get(0).n = 2;",
    "const a = { all: [{ n: 1 }], map(f) { return this.all.map(f) } }; console.log(a.map((o) => o.n++));",
    "import { insert } from './h'; const a = { add(x) { return insert(this, x) } }; console.log(a.add(1));",
    "const a = /x/g; a.lastIndex = 1;",
  ])("%s", async (program) => {
    expect(await faultsOf(program)).toMatch(/needs `a`.*changed on line 2/);
  });
});

describe("a copy or a read is no change", () => {
  test.each([
    `${LIST} [...a].sort(); a.slice().reverse(); a.filter(Boolean).push(1); Array.from(a).pop();`,
    `${LIST} const copy = [...a]; copy.push({ n: 2 }); copy[0] = { n: 3 };`,
    `${LIST} const lists = [a]; lists.push([]); lists.length = 0;`,
    `${LIST} const [first, ...rest] = a; rest.pop();`,
    `${LIST} const keys = Object.entries(a).sort(); keys[0][0] = "k";`,
    `${LIST} const h = { a, other: [1] }; h.other.pop(); h.a = [];`,
    `${LIST} let b = a; b = [];`,
    `${LIST} const seen = new Set(a); seen.add(1);`,
    "const a = { n: 1 }; const copy = { ...a }; copy.n = 2; const { ...rest } = a; rest.n = 3;",
    "const a = {};",
    "const a = { all: [1], forEach(f) { this.all.forEach(f) } }; a.forEach(console.log);",
    "const a = 5; for (const each of [a, { n: 1 }]) each.n = 2;",
    "const a = { add: (x, y) => x + y, set(o) { return o } }; console.log(a.add(1, 2), a.set(1));",
    `${COUNTER} const a = new C(); console.log(a.read());`,
    `${LIST} function wrap(x) { return wrap([x]) } wrap(a);`,
  ])("%s", async (program) => {
    expect(await faultsOf(program)).toBe("");
  });
});

describe("state in a closure or an iterator", () => {
  const NEXT = "function make() { let n = 0; return () => ++n }";
  const STORE =
    "function make(all = [1]) { const put = (x) => all.push(x); return { size: () => all.length, add(x) { return put(x) }, twice() { return this.add(2) }, limit: 3 } }";
  const GENERATOR = "function* make() { yield 1; yield 2 }";
  const ending = "console.log(precompile(use(a)));";

  test.each([
    `${NEXT} const a = make(); a();`,
    `${NEXT} const a = make(); console.log([1, 2].map(a));`,
    `${NEXT} const a = make(); const b = a; b();`,
    "const a = (() => { let n = 0; return function () { return n += 1 } })(); console.log(a());",
    "const make = (n) => () => n--; const a = make(3); console.log(a());",
    "async function make() { const seen = new Set(); function see(x) { return seen.add(x) } return see } const a = await make(); a(1);",
    `${STORE} const a = make(); const size = a.twice();`,
    `${STORE} const { size: a, add } = make(); add(1);`,
    "function make(v) { return [() => v, (next) => { v = next }] } const [a, set] = make(1); set(2);",
    `${GENERATOR} const a = make(); console.log(a.next());`,
    `${GENERATOR} const a = make(); const [first] = a;`,
    `${GENERATOR} const a = make(); for (const each of a) break;`,
    "const a = new Set([1, 2]).values(); const first = a.next().value;",
  ])("is changed by %s", async (program) => {
    expect(await faultsOf(program, ending)).toMatch(/needs `a`.*holds state that can be changed on line 2/);
  });

  test.each([
    `${NEXT} const a = make();`,
    `${NEXT} export const a = make();`,
    `${NEXT} const a = make(), b = make(); b();`,
    `${STORE} const a = make(); console.log(a.size(), a.limit);`,
    `${STORE} const { size: a, limit } = make(); console.log(a(), limit);`,
    "function make(n) { const all = []; while (n--) all.push(n); return (at) => all[at] } const a = make(3); a(1);",
    "const make = (k) => (x) => { let sum = 0; sum += k * x; return sum }; const a = make(2); a(1);",
    "function make(v) { return [() => v, (next) => { v = next }] } const [a] = make(1); a();",
    "const a = Object.values({ k: 1 }); console.log([...a]);",
    `${GENERATOR} const a = [...make()]; console.log([...a]);`,
  ])("is left alone by %s", async (program) => {
    expect(await faultsOf(program, ending)).toBe("");
  });
});
