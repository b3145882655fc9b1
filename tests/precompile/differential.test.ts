// Generates small modules of set-up statements, aliases, helpers and calls in any order, and compares each
// build with the plain run. None may differ in silence. TYPEFOLD_SEEDS=FIRST,COUNT tries other programs.
import { expect, test } from "vitest";
import { seeded, type Random } from "../support/random.ts";
import { compareAll, type Program } from "./compare.ts";

const [FIRST = 1, COUNT = 300] = process.env.TYPEFOLD_SEEDS?.split(",").map(Number) ?? [];

const HELPER = `let locale = "en", last = 0;
export const shared = [2, 1];
export const setLocale = (next) => { locale = next };
export const greet = () => locale;
export const nextId = () => ++last;
export const append = (list, item) => { list.push(item) };
export const size = (list) => list.length;
export function query() { const parts = []; const self = { where(x) { parts.push(x); return self }, text: () => parts.join() }; return self }`;

interface Thing {
  declare: string;
  /** An expression for the object, which changes and aliases start from. */
  object?: string;
  read(object: string): string;
  changes: ((object: string, value: string) => string)[];
}

const ofList: Thing["changes"] = [
  (o, v) => `${o}.push(${v})`,
  (o, v) => `${o}.unshift(${v})`,
  (o) => `${o}.reverse()`,
  (o) => `${o}.sort()`,
  (o, v) => `${o}[0] = ${v}`,
  (o, v) => `append(${o}, ${v})`,
  (o) => `[...${o}].pop()`,
  (o) => `size(${o})`,
  (o) => `${o}.map(String)`,
];
const json = (object: string) => `JSON.stringify(${object})`;

const things = (seed: number): Thing[] => [
  { declare: "const list = [3, 1];", object: "list", read: json, changes: ofList },
  {
    declare: "const deep = { items: [5, 4] };",
    object: "deep.items",
    read: () => json("deep"),
    changes: ofList,
  },
  { declare: "", object: "shared", read: json, changes: ofList },
  {
    declare: "const rows = [{ n: 1 }, { n: 2 }];",
    object: "rows",
    read: json,
    changes: [
      (o, v) => `${o}.forEach((row) => { row.n = ${v} })`,
      (o, v) => `${o}.find((row) => row).n = ${v}`,
      (o, v) => `Object.assign(${o}.at(-1), { m: ${v} })`,
      (o, v) => `${o}.map((row) => ({ ...row }))[0].n = ${v}`,
      (o, v) => `${o}.map((row) => row)[0].n = ${v}`,
    ],
  },
  {
    declare: "const map = new Map([['a', 1]]);",
    object: "map",
    read: (o) => json(`[...${o}]`),
    changes: [(o, v) => `${o}.set(${v}, 1)`, (o) => `${o}.delete('a')`, (o) => `${o}.has('a')`],
  },
  {
    declare:
      "class Box { n = 0; put(x) { this.n = x; return this } peek() { return this.n } } const box = new Box();",
    object: "box",
    read: (o) => `${o}.peek()`,
    changes: [(o, v) => `${o}.put(${v})`, (o, v) => `${o}.put(0).put(${v})`, (o) => `${o}.peek()`],
  },
  {
    declare: "function cell(x) { return { get: () => x, put(next) { x = next } } } const held = cell(1);",
    object: "held",
    read: (o) => `${o}.get()`,
    changes: [(o, v) => `${o}.put(${v})`, (o) => `${o}.get()`],
  },
  {
    declare: "const q = query();",
    object: "q",
    read: (o) => `${o}.text()`,
    changes: [(o, v) => `${o}.where(${v})`, (o) => `${o}.text()`],
  },
  { declare: "let total = 1;", read: () => "total", changes: [(_, v) => `total += ${v}`, () => "total++"] },
  { declare: "", read: () => "greet()", changes: [(_, v) => `setLocale(${v})`, () => "greet()"] },
  { declare: "const a = nextId(), b = nextId();", read: () => "b", changes: [() => "nextId()"] },
  {
    declare: "",
    read: () => `process.env.SEED_${seed}`,
    changes: [(_, v) => `process.env.SEED_${seed} = ${v}`],
  },
];

/** Differs between the worker and the running program, and is the same in the plain run and the built one. */
const RUN_TIME = "process.argv.length";

function generate(random: Random, seed: number): Program {
  const chosen = [...new Set([0, 1, 2].map(() => random.below(12)))].map((index) => things(seed)[index]!);
  const names = chosen.map(({ object = "" }) => [object]);
  const lines = chosen.map(({ declare }) => declare);
  const functions: string[] = [];
  const call = (index: number) => `show(precompile(${chosen[index]!.read(random.pick(names[index]!))}))`;
  for (let step = 0, count = 3 + random.below(5); step < count; step++) {
    const index = random.below(chosen.length);
    const { object, changes } = chosen[index]!;
    const from = random.pick(names[index]!);
    const value = random.chance(0.08) ? RUN_TIME : String(step + 6);
    const change = random.pick(changes);
    const code = random.chance(0.35) ? call(index) : change(from, value);
    const kind = random.below(14);
    if (kind === 0 && object) {
      const [declare, name] = random.pick([
        [`const x${step} = ${from};`, `x${step}`],
        [`const x${step} = { it: ${from} };`, `x${step}.it`],
        [`const [x${step}] = [${from}];`, `x${step}`],
        [`const x${step} = () => ${from};`, `x${step}()`],
        [`const x${step} = {}; x${step}.it = ${from};`, `x${step}.it`],
      ] as const);
      lines.push(declare);
      names[index]!.push(name);
    } else if (kind === 1 && object)
      lines.push(`function g${step}(it) { ${change("it", value)} } g${step}(${from});`);
    else if (kind === 2 || kind === 3) {
      lines.push(random.pick([`function f${step}() { ${code} }`, `const f${step} = () => ${code};`]));
      functions.push(`f${step}()`);
    } else if (kind === 4) {
      lines.push(`const o${step} = { run() { ${code} }, idle() {} };`);
      functions.push(`o${step}.run()`, `o${step}.idle()`);
    } else if (kind === 5)
      lines.push(`if (${random.pick(["1 < 2", "2 < 1", `${RUN_TIME} > 3`])}) { ${code} }`);
    else if (kind === 6)
      lines.push(random.pick([`for (const n of [1, 2]) ${code};`, `[1, 2].forEach(() => ${code});`]));
    else if (kind === 7) lines.push(`const r${step} = ${code};`);
    else lines.push(`${code};`);
    if (functions.length > 0 && random.chance(0.4)) lines.push(`${random.pick(functions)};`);
  }
  lines.push(`${call(random.below(chosen.length))};`);
  const imports = "import { shared, setLocale, greet, nextId, append, size, query } from './helper.js';";
  return { main: [imports, ...lines].join("\n"), files: { "helper.js": HELPER } };
}

test(
  "a generated module is equal to its plain run, refused, or warned about",
  { timeout: 300_000 },
  async () => {
    const programs = Array.from({ length: COUNT }, (_, index) =>
      generate(seeded(FIRST + index), FIRST + index),
    );
    const results = await compareAll(programs);
    const having = (...outcomes: string[]) =>
      results.flatMap((result, index) =>
        outcomes.includes(result.outcome) ? { seed: FIRST + index, ...programs[index]!, ...result } : [],
      );
    const share = (...outcomes: string[]) => having(...outcomes).length / COUNT;
    if (process.env.TYPEFOLD_SEEDS)
      console.log(
        Object.fromEntries(
          ["equal", "refused", "warned", "noisy", "wrong"].map((each) => [each, having(each).length]),
        ),
      );

    expect(
      having("wrong").map(
        ({ seed, main, plain, built }) => `seed ${seed}\n${main}\nplain ${plain}\nbuilt ${built}`,
      ),
    ).toEqual([]);
    expect(results.filter(({ plain }) => plain.includes("threw"))).toEqual([]);
    expect(having("refused").filter(({ messages }) => !messages.includes("[run-time-value]"))).toEqual([]);
    expect(share("refused", "warned", "noisy")).toBeLessThan(0.4);
    expect(share("noisy")).toBeLessThan(0.05);
  },
);
