// The rule for set-up statements: each is replayed, fails the build, or is warned about. The oracle is the plain run.
import { beforeAll, describe, expect, test } from "vitest";
import { compareAll, packageFiles, type Comparison } from "./compare.ts";

const LIST = "const a = [{ n: 1 }];";
const COUNTER =
  "class C { n = 0; read() { return this.n } bump() { return ++this.n } twice() { return this.bump() * 2 } }";
const NEXT = "function make() { let n = 0; return () => ++n }";
const STORE =
  "function make(all = [1]) { const put = (x) => all.push(x); return { size: () => all.length, add(x) { return put(x) }, twice() { return this.add(2) }, limit: 3 } }";
const GENERATOR = "function* make() { yield 1; yield 2 }";
const JSON_OF_A = "show(precompile(JSON.stringify(a)));";

const FILES = {
  "data.js":
    "export const all = [3, 1, 2]; export const config = { name: 'n', deep: { n: 1 } }; export const getConfig = () => config; export const describe = () => config.name; export const mode = process.env.MODE_OF_DATA;",
  "pure.js":
    "const up = (x) => x.toUpperCase(); export const shout = (x) => up(x); export const total = (list) => list.length; export class Money { constructor(n) { this.n = n } add(m) { return new Money(this.n + m.n) } } export const schema = { parse(x) { if (!x) throw 1; return x } }; const cache = new Map(); export function square(n) { if (!cache.has(n)) cache.set(n, n * n); return cache.get(n) }",
  "fill.js": "export const fill = (all) => all.push(1); export const first = (all) => all[0];",
  "locale.js":
    "let locale = 'en'; export const setLocale = (next) => { locale = next }; const look = (key) => locale + key; export const t = (key) => look(key);",
  "german.js": "import { setLocale } from './locale.js'; export const useGerman = () => setLocale('de');",
  "setup.js": "import { setLocale } from './locale.js'; setLocale('de'); export const ready = true;",
  "unrelated.js": "import { all } from './data.js'; all.push(1); globalThis.unrelated = 1;",
  "polyfill.js": "globalThis.polyfilled = 1;",
  "ids.js": "let last = 0; const step = () => ++last; export const nextId = () => step();",
  "query.js":
    "export function query() { const parts = []; const put = (x) => parts.push(x); const self = { where(x) { put(x); return self }, text: () => parts.join() }; return self }",
  "region.js": "export const region = () => process.env.REGION_OF_HELPER;",
  "db.js":
    "import fs from 'node:fs'; const mark = () => { if (!process.argv[1].endsWith('run.js')) throw new Error('RAN AT BUILD TIME') }; export const db = { name: 'db', n: 0, async reset() { mark(); this.n++ }, clear() { mark(); this.n++; return 1 } };",
  ...packageFiles(
    "render",
    "const steps = []; let last = 0; export const uid = () => ++last; export const use = (step) => { steps.push(step) }; const apply = (text) => steps.reduce((t, step) => step(t), text); export const render = (text) => apply(text); export const renderer = { use: (step) => use(step), render }; export function defaults(o) { o.extra = 1; return o } export const host = () => process.env.READ_BY_PACKAGE; const off = (rules, name) => { rules.off = name }; export class Md { rules = {}; disable(name) { off(this.rules, name); return this } } export class Cli { names = []; command(name) { const sub = this.create(); this.attach(name); return sub } create() { return new Cli() } attach(name) { this.register(name) } register(name) { this.names.push(name) } help(n = 1) { return n ? this.help(0) : this.list() } list() { return this.names.join() } later() { return () => this.register(1) } } export const kit = { size: () => kit.n, extend(plugin) { return plugin(kit), kit }, pick(key) { if (apply(key)) return key; return kit } }; export class Bound { n = 0; constructor() { this.next = this.next.bind(this) } next() { return ++this.n } } export const createApp = (o) => ({ o });",
  ),
  ...packageFiles("render-upper", "import { use } from 'render'; use((t) => t.toUpperCase());"),
  ...packageFiles("load-env", "process.env.FROM_BARE_PACKAGE ??= 'set';"),
  ...packageFiles(
    "load-env-later",
    "export const config = () => { process.env.FROM_PACKAGE_CALL ??= 'set' };",
  ),
  ...packageFiles("load-env-for-package", "process.env.READ_BY_PACKAGE ??= 'set';"),
  ...packageFiles("bystander", "export const log = () => {};"),
};

const REPLAYED = [
  ...[
    "const [b] = [a]; b.push(2);",
    "let b; b = a; b.pop();",
    "const h = { x: 1 }; h.list = a; h.list.pop();",
    "const h = { a }; const { a: b } = h; b.pop();",
    "const get = () => a; get().pop();",
    "Array.prototype.push.call(a, 2);",
    "[].push.apply(a, [2]);",
    "class W { constructor(x) { x.pop() } } new W(a);",
    "class W { constructor(x) { this.x = x } drop() { this.x.pop() } } const w = new W(a); w.drop();",
    "const tools = { empty(x) { x.length = 0 } }; tools.empty(a);",
    "function all(...lists) { lists[1].pop() } all([], a);",
    "function f(x = a) { x.pop() } f();",
    "for (const o of [...a]) o.n = 2;",
    "a.slice().sort()[0].n = 2;",
    "a.filter(Boolean).forEach((o) => o.n++);",
    "for (const [, o] of a.entries()) o.n = 2;",
    "for (const [, o] of Object.entries(a)) delete o.n;",
    "const byKey = new Map(a.map((o) => ['k', o])); byKey.get('k').n = 2;",
    "const byKey = Object.fromEntries(a.map((o) => ['k', o])); byKey.k.n = 2;",
    "const method = 'push'; a[method](2);",
    "function* each() { yield a } for (const list of each()) list.push(2);",
    "const o = { drop() { this.list.pop() }, list: a }; o.drop();",
    "function drop() { this.pop() } drop.call(a);",
    "const first = a.shift();",
    "const first = a.shift(); a.push(first, first);",
    "for (let i = 0; i < 3; i++) { if (i === 1) continue; a.push(i) }",
    "const m = new Map([['k', a]]); m.get('k')?.push(1); m.get('other')?.at(0).push(2);",
    "show(a.pop());",
  ].map((statement) => `${LIST} ${statement} ${JSON_OF_A}`),
  `const a = [3, 1]; a.sort((x, y) => x - y); ${JSON_OF_A}`,
  `const a = {}; for (const w of ['ab', 'ac']) (a[w[0]] ??= []).push(w.toUpperCase()); ${JSON_OF_A}`,
  `const a = {}; ['x'].reduce((o, k) => { o[k] = 1; return o }, a); ${JSON_OF_A}`,
  `const a = { inner: { n: 1 } }; const copy = { ...a }; copy.inner.n = 2; ${JSON_OF_A}`,
  `const a = new URL('https://a.test'); a.searchParams.set('q', '1'); a.pathname = '/p'; ${JSON_OF_A}`,
  `let a = 0; for (const n of [1, 2]) a += n; ${JSON_OF_A}`,
  `let a; if (2 > 1) a = 'x'; else a = 'y'; ${JSON_OF_A}`,
  `${COUNTER} const a = new C(); show(a.twice()); ${JSON_OF_A}`,
  `${COUNTER} class D extends C { bump() { return super.bump() } } const a = new D(); a.bump(); ${JSON_OF_A}`,
  "class a { static all = [1]; static take() { return this.all.pop() } } a.take(); show(precompile(a.all.length));",
  `${NEXT} const a = make(); a(); show(precompile(a()));`,
  `${STORE} const { size, add } = make(); add(1); show(precompile(size()));`,
  `${GENERATOR} const a = make(); a.next(); show(precompile(a.next().value));`,
  "const a = []; show(precompile(a.length)); a.push(1); { show(precompile(a.length)) } a.push(2); show(precompile(a.length));",
  "const a = [1, 2]; { show(precompile(a.length)) } const last = a.pop(); show(precompile(last));",
  "function size() { return precompile(a.length) } const a = []; a.push(1); show(size());",
  "function f() { const a = []; a.push(1); return precompile(a.length) } show(f(), f());",
  "import { all } from './data.js'; all.sort(); show(precompile(all.join()));",
  "import { all } from './data.js'; const m = new Map(); all.forEach((n, i) => m.set(n, i)); show(precompile(m.get(2)));",
  "process.env.REPLAYED_REGION ??= 'eu'; show(precompile(process.env.REPLAYED_REGION));",
  "const { env } = process; Object.assign(env, { REPLAYED_ALIAS: 'x' }); show(precompile(process.env.REPLAYED_ALIAS));",
  "import { region } from './region.js'; process.env.REGION_OF_HELPER = 'us'; show(precompile(region()));",
  "process.env.TZ = 'Asia/Tokyo'; show(precompile(new Date(0).getHours()));",
  "globalThis.replayedGlobal = [1]; replayedGlobal.push(2); show(precompile(replayedGlobal.length));",
  "Array.prototype.replayedLast = function () { return this.at(-1) }; show(precompile([1, 2].replayedLast())); delete Array.prototype.replayedLast;",
];

const HARMLESS = [
  "import { kit } from 'render'; show(kit.pick('a')); show(precompile(kit.size()));",
  "import { Cli } from 'render'; const cli = new Cli(); show(cli.help(), typeof cli.later()); show(precompile(cli.list()));",
  ...[
    "[...a].sort(); a.slice().reverse(); a.filter(Boolean).push(Math.random()); Array.from(a).pop();",
    "const copy = [...a]; copy.push({ n: Date.now() }); copy[0] = { n: Math.random() };",
    "const h = { a, other: [1] }; h.other.push(Math.random()); h.a = [process.pid];",
    "function wrap(x) { return wrap([x]) }",
    "export function later() { a.push(Math.random()) }",
    "setTimeout(() => a.push(Math.random()));",
    "show(a, Object.keys(a), a.map((o) => o.n));",
    "import { total } from './pure.js'; total(a);",
    "import { createApp } from 'render'; const app = createApp(a);",
    "import { log } from 'bystander'; log(a.length, a[0].n);",
  ].map((statement) => `${LIST} ${statement} ${JSON_OF_A}`),
  `${LIST} ${JSON_OF_A} a.push(Math.random());`,
  `let a = 1; ${JSON_OF_A} a = Math.random();`,
  `${LIST} function main() { ${JSON_OF_A} a.push(Math.random()) } main();`,
  `const a = { theme: 1 }; const state = { ...a, log: [] }; state.log.push(process.pid); state.theme = Math.random(); ${JSON_OF_A}`,
  `${STORE} const a = make(); show(a.size(), a.limit, precompile(a.size()));`,
  `${NEXT} const a = make(), b = make(); b(); show(precompile(a()));`,
  "import path from 'node:path'; show(path.join('a', 'b')); path.join('c'); show(precompile(path.join('c', 'd')));",
  "import { Money } from './pure.js'; const fee = new Money(5); const more = fee.add(new Money(1)); show(precompile(fee.n));",
  "import { schema, shout, square } from './pure.js'; schema.parse(1); shout('a'); show(square(2), precompile([schema.parse(2), shout('b'), square(3)]));",
  "import { t, setLocale } from './locale.js'; const title = t('a'); show(precompile(t('b'))); setLocale('de');",
  "import { all, config } from './data.js'; import { log } from 'bystander'; all.forEach((n) => log(n)); log(config.name); show(precompile([all.length, config.name]));",
  "import { query } from './query.js'; const q = query(), other = query(); const text = q.text(); show(precompile(q.text()));",
  "import { render } from 'render'; import 'bystander'; import './unrelated.js'; const html = render('a'); show(precompile(render('b')));",
  "import { renderer } from 'render'; renderer.use((t) => t + '!'); show(precompile(() => { renderer.use((t) => t + '!'); return renderer.render('a').slice(0, 2) }));",
  "import './setup.js'; import { t } from './locale.js'; show(await precompile(async () => { await import('./setup.js'); return t('a') }));",
  "const a = [1]; globalThis.notNeeded = Math.random(); process.env.NOT_NEEDED = String(process.pid); show(precompile(a.length));",
];

const REFUSED: [string, RegExp][] = [
  [
    `${LIST} import { db } from './db.js'; const o = [db]; { a.pop(); Promise.resolve().then(() => o[0].clear()) } show(precompile(a.length + db.name));`,
    /calls `then`, which is asynchronous/,
  ],
  [
    `${LIST} a.push(Math.random()); ${JSON_OF_A}`,
    /needs `a`.*changed on line 1, by a statement that depends on `Math.random`/,
  ],
  [`${LIST} if (process.argv[2]) a[0].n = 2; ${JSON_OF_A}`, /depends on `process.argv`/],
  [`${LIST} a.push(new Date()); ${JSON_OF_A}`, /depends on `Date.now`/],
  [`${LIST} a.push(await 1); ${JSON_OF_A}`, /cannot run by itself/],
  [
    `${LIST} export function add(x) { a.push(x) } export const size = () => precompile(a.length);`,
    /changed on line 1/,
  ],
  [
    `${LIST} const size = () => precompile(a.length); show(size()); a.push(1); show(size());`,
    /changed on line 1/,
  ],
  [`${LIST} for (const n of [1, 2]) { show(precompile(a.length)); a.push(n) }`, /changed on line 1/],
  [
    `${LIST} const handlers = []; handlers.push(() => a.pop()); handlers[0](); ${JSON_OF_A}`,
    /changed on line 1/,
  ],
  [`${LIST} show(precompile(a.pop()), a);`, /while run-time code uses it too/],
  [`let a = 1; a = process.pid; ${JSON_OF_A}`, /reassigned on line 1/],
  [
    `${NEXT} const a = make(); export const next = () => a(); export const first = () => precompile(a());`,
    /holds state/,
  ],
  [`${LIST} import { shout } from './pure.js'; a.push(shout('x')); ${JSON_OF_A}`, /calls `shout`/],
  [
    `${LIST} import { mode } from './data.js'; a.push(mode); ${JSON_OF_A}`,
    /depends on `process.env.MODE_OF_DATA`/,
  ],
  [
    `${LIST} import { db } from './db.js'; a.push(db.clear()); ${JSON_OF_A}`,
    /by a statement that (?:calls `clear`|depends on)/,
  ],
  [
    `${LIST} import { db } from './db.js'; const o = [db]; try { a.push(o[0].clear()) } catch {} show(precompile(a.length + db.name));`,
    /calls `clear`/,
  ],
  [
    "import { all } from './data.js'; all.push(process.pid); show(precompile(all.length));",
    /needs `all`.*changed/,
  ],
  [
    "process.env.REFUSED_PID = String(process.pid); show(precompile(process.env.REFUSED_PID));",
    /needs `process.env.REFUSED_PID`/,
  ],
];

const WARNED: [statement: string, program: string][] = [
  [
    "renderer.use((t) => t + 1)",
    "import { renderer } from 'render'; STATEMENT; show(precompile(renderer.render('a')));",
  ],
  ["use((t) => t + 1)", "import { use, render } from 'render'; STATEMENT; show(precompile(render('a')));"],
  [
    "all.use((t) => t + 1)",
    "import * as all from 'render'; function start() { STATEMENT } start(); show(precompile(all.render('a')));",
  ],
  ["uid()", "import { uid } from 'render'; const a = STATEMENT, b = uid(); show(precompile(b));"],
  ["nextId()", "import { nextId } from './ids.js'; const a = STATEMENT, b = nextId(); show(precompile(b));"],
  [
    "setLocale('de')",
    "import { setLocale, t } from './locale.js'; const done = STATEMENT; show(precompile(t('a')));",
  ],
  [
    "useGerman()",
    "import { useGerman } from './german.js'; import { t } from './locale.js'; STATEMENT; show(precompile(t('a')));",
  ],
  [
    "['de'].forEach(setLocale)",
    "import { setLocale, t } from './locale.js'; STATEMENT; show(precompile(t('a')));",
  ],
  [
    "q.where('a').where('b')",
    "import { query } from './query.js'; const q = query(); process.pid && void STATEMENT; show(precompile(q.text()));",
  ],
  [
    "q.where('a')",
    "import { query } from './query.js'; const q = query(); const same = STATEMENT; show(precompile(q.text()));",
  ],
  ["fill(a)", `import { fill } from './fill.js'; ${LIST} const n = STATEMENT; ${JSON_OF_A}`],
  ["defaults(a)", `import { defaults } from 'render'; const a = { n: 1 }; const b = STATEMENT; ${JSON_OF_A}`],
  [
    "md.disable('a')",
    "import { Md } from 'render'; const md = new Md(); const same = STATEMENT; show(precompile(md.rules.off));",
  ],
  [
    "cli.command('a')",
    "import { Cli } from 'render'; const cli = new Cli(); const sub = STATEMENT; show(precompile(cli.help()));",
  ],
  [
    "kit.extend((k) => k.n = 1)",
    "import { kit } from 'render'; const same = STATEMENT; show(precompile(kit.size()));",
  ],
  [
    "ids.next()",
    "import { Bound } from 'render'; const ids = new Bound(); const id = STATEMENT; show(precompile(ids.n));",
  ],
  ["import 'load-env-for-package'", "STATEMENT; import { host } from 'render'; show(precompile(host()));"],
  [
    "fs.writeFileSync(new URL('./made', import.meta.url), '')",
    "import fs from 'node:fs'; STATEMENT; show(precompile(fs.existsSync(new URL('./made', import.meta.url))));",
  ],
  [
    "f('de')",
    "import { setLocale, t } from './locale.js'; function apply(f) { STATEMENT } apply(setLocale); show(precompile(t('a')));",
  ],
  [
    "Promise.resolve('de').then(setLocale)",
    "import { setLocale, t } from './locale.js'; await STATEMENT; show(precompile(t('a')));",
  ],
  ["first(a)", `import { first } from './fill.js'; ${LIST} const o = STATEMENT; o.n = 2; ${JSON_OF_A}`],
  ["db.reset()", "import { db } from './db.js'; await STATEMENT; show(precompile(db.n));"],
  ["db.clear()", "import { db } from './db.js'; STATEMENT; show(precompile(db.n));"],
  [
    "config.name = 'm'",
    "import { config, describe } from './data.js'; STATEMENT; show(precompile(describe()));",
  ],
  [
    "getConfig()",
    "import { getConfig } from './data.js'; const c = STATEMENT; c.name = 'm'; show(precompile(getConfig().name));",
  ],
  [
    "getConfig()",
    "import { getConfig, config } from './data.js'; STATEMENT.name = 'm'; show(precompile(config.name));",
  ],
  [
    "config()",
    "import { config } from 'load-env-later'; STATEMENT; show(precompile(process.env.FROM_PACKAGE_CALL));",
  ],
  ["import './setup.js'", "STATEMENT; import { t } from './locale.js'; show(precompile(t('a')));"],
  [
    "import { ready } from './setup.js'",
    "STATEMENT; import { t } from './locale.js'; show(ready, precompile(t('a')));",
  ],
  ["await import('./setup.js')", "import { t } from './locale.js'; STATEMENT; show(precompile(t('a')));"],
  ["import './polyfill.js'", "STATEMENT; show(precompile(typeof globalThis.polyfilled));"],
  ["import 'render-upper'", "STATEMENT; import { render } from 'render'; show(precompile(render('a')));"],
  ["import 'load-env'", "STATEMENT; show(precompile(process.env.FROM_BARE_PACKAGE));"],
];

const warned = WARNED.map(
  ([statement, program]) => [statement, program.replace("STATEMENT", () => statement)] as const,
);
const DROPPED =
  "const GONE = new Map(); for (const k of ['GONE', 'b']) GONE.set(k, k.length); show(precompile(GONE.get('b')));";
const KEPT = "const m = new Map(); m.set('a', 1); show(precompile(m.size), m.size);";
const ALL = [
  ...REPLAYED,
  ...HARMLESS,
  ...REFUSED.map(([main]) => main),
  ...warned.map(([, main]) => main),
  DROPPED,
  KEPT,
];

let results: Map<string, Comparison>;

beforeAll(async () => {
  const isUsed =
    (main: string) =>
    ([name]: [string, string]) =>
      /import/.test(main.replace(/import path/, "")) &&
      (!name.startsWith("node_modules") || /'(?:render|load-env|bystander)/.test(main));
  const programs = ALL.map((main) => ({
    main,
    files: Object.fromEntries(Object.entries(FILES).filter(isUsed(main))),
  }));
  // The programs share one realm, which is not what is tested here.
  const compared = await compareAll(programs, { rules: { "order-dependent-value": "off" } });
  results = new Map(ALL.map((main, index) => [main, compared[index]!]));
}, 120_000);

describe.each([
  ["is replayed", REPLAYED],
  ["is no concern", HARMLESS],
])("%s", (_, programs) => {
  test.each(programs)("%s", (main) => {
    const { outcome, messages, plain, built } = results.get(main)!;
    expect([outcome, messages.split("\n")[0], built].join()).toBe(`equal,,${plain}`);
    expect(plain).not.toMatch(/^$|threw/);
  });
});

test.each(REFUSED)("fails: %s", (main, message) => {
  const { outcome, messages } = results.get(main)!;
  expect(messages).toMatch(message);
  expect(messages).not.toContain("RAN AT BUILD TIME");
  expect(outcome).toBe("refused");
});

test.each(warned)("warns of %s in %s", (statement, main) => {
  const { outcome, messages } = results.get(main)!;
  expect(messages).toContain(`\`${statement}\` may change what precompile() on line 1 reads`);
  expect(messages.match(/skipped-setup/g)).toHaveLength(1);
  expect(outcome).toBe("warned");
});

test("a replayed statement leaves the bundle with the table that it fills, and stays with one that ships", () => {
  expect(results.get(DROPPED)).toMatchObject({ outcome: "equal", code: expect.not.stringContaining("GONE") });
  expect(results.get(KEPT)).toMatchObject({ outcome: "equal", code: expect.stringContaining("m.set") });
});

test.each([
  ["off", "wrong"],
  ["error", "refused"],
])("the level %s applies in a build", async (level, outcome) => {
  const [result] = await compareAll([{ main: warned[0]![1], files: FILES }], {
    rules: { "skipped-setup": level },
  });
  expect(result!.outcome).toBe(outcome);
});
