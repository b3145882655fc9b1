// Compares `missing-reexport` with what each compiler says about a real consumer, one form of type at a time.
import path from "node:path";
import { expect, test } from "vitest";
import { runTsc, temporaryFolder, writeFiles } from "../support/project.ts";
import { check, dependency, json } from "./library.ts";

const HIDDEN = `
export interface Face { a: 1 } export interface Open { p: 1; q: 2 } export type OpenBox<T> = { value: T };
export type Text = string; export type One = "a"; export type Union = "a" | "b"; export type List = string[];
export type Pair = [1, 2]; export type Call = () => void; export type Same = Open; export type Later = Promise<1>;
export type Keys = keyof Open; export type Choice<T> = T extends string ? { a: 1 } : { b: 1 };
export type Some = Partial<Open>; export type Rest = Omit<Open, "p">; export type Table = Record<string, 1>;
export type Box<T> = { value: T }; export type Boxed = Box<string>; export type Brand = string & { b: 1 };
export type Flat<T> = { [K in keyof T]: T[K] } & {}; export type Itself<T> = T; export type Via = OpenBox<1>;
export enum Color { Red, Blue } export declare function run(): void; export declare class Thing { c: 1 }
export declare namespace Space { interface Inner { n: 1 } } export default interface Default { d: 1 }`;

const LOCAL = `
import type * as h from "./hidden.js"; import type Default from "./hidden.js";
export type { Open, OpenBox } from "./hidden.js";
declare class Plain { a: 1 } declare class Guarded { private a } declare enum Level { A, B }
interface Local { a: 1 } type Tree = { next: Tree }; type Wider = h.Union | "c"; type Renamed = h.Boxed;
type Filled = h.Box<1>; export type Shown = h.Box<2>; export type Mere = h.Face; export type Faces = h.Face[];
export interface Defaulted<T = h.Face> { x: 1 } declare namespace Inside { interface X { a: 1 } }
declare function make(): h.Face; declare function load(): Promise<h.Face>;`;

const FORMS =
  `h.Face, h.Text, h.One, h.Union, h.Union | undefined, h.List, h.Pair, h.Call, h.Same, h.Later, h.Keys,
  h.Choice<string>, h.Some, h.Rest, h.Table, h.Boxed, h.Brand, h.Brand & { c: 1 }, h.Flat<{ a: 1 }>, h.Flat<{ a: h.Face }>,
  h.Itself<{ a: 1 }>, h.Itself<h.Face>, h.Via, h.Color, h.Color.Red, typeof h.run, typeof h.Thing, h.Thing, h.Space.Inner,
  Default, Plain, Guarded, typeof Plain, Level, Local, Tree, Wider, Renamed, Filled, Shown, Mere, Defaulted, Inside.X,
  { a: h.Text }, { a?: h.Union }, { a(x: h.Face): void }, { a<T>(x: T): h.Choice<T> }, (x: h.Face) => void,
  keyof h.Face, h.Face["a"], Faces[number], Partial<h.Face>, Pick<h.Face,"a">, NonNullable<h.Face | null>,
  h.Face | unknown, { [K in h.Union]: 1 }, { [K in "a"]: h.Face }, ReturnType<typeof make>, Promise<[h.Face]>,
  Awaited<ReturnType<typeof load>>, import("./hidden.js").Face`.split(/,\s+/);

const dir = temporaryFolder();
const entries = FORMS.map((form, index) => [
  `e${index}.d.ts`,
  `${LOCAL}\nexport declare function f(): ${form};`,
]);
writeFiles(dir, {
  "package.json": json({ type: "module", dependencies: { lib: "1" } }),
  "tsconfig.json": json({
    compilerOptions: {
      strict: true,
      module: "nodenext",
      declaration: true,
      noEmit: true,
      skipLibCheck: true,
      lib: ["es2022"],
      types: [],
    },
  }),
  ...dependency(
    "lib",
    { "hidden.d.ts": HIDDEN, ...Object.fromEntries(entries) },
    { type: "module", exports: { "./e*": "./e*.js" } },
  ),
  ...Object.fromEntries(
    FORMS.map((_, index) => [`c${index}.ts`, `import { f } from "lib/e${index}"; export const x = f();`]),
  ),
});

// Equal faults are one diagnostic, so each form is checked in a package of its own.
const warned: string[] = [];
for (const [index, form] of FORMS.entries()) {
  const alone = temporaryFolder();
  const files = { "hidden.d.ts": HIDDEN, "index.d.ts": entries[index]![1]! };
  writeFiles(alone, dependency("lib", files, { type: "module", exports: "./index.js" }));
  if ((await check(path.join(alone, "node_modules/lib"))).length > 0) warned.push(form);
}

test.each(["5.9", "6.0", "7.0"] as const)(
  "typefold warns of exactly the forms that TypeScript %s refuses",
  (version) => {
    const { stdout } = runTsc(version, dir);
    expect(warned).toEqual(FORMS.filter((_, index) => new RegExp(`^c${index}\\.ts`, "m").test(stdout)));
    expect(warned.length).toBeGreaterThan(FORMS.length / 2);
  },
);
