// Compares `missing-reexport` with what each compiler says about a real consumer, one form of type at a time.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { resolveSettings } from "../../dist/src/config/settings.js";
import { examine } from "../../dist/src/portability/examine.js";
import { openPackage } from "../../dist/src/portability/published/checked-package.js";
import {
  compilers,
  installed,
  link,
  runTsc,
  temporaryFolder,
  writeFiles,
  type CompilerVersion,
} from "../support/project.ts";
import { dependency, json } from "./library.ts";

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

// One type is one diagnostic, which lists only some of its entry points. The findings behind it list all.
async function warnedForms(version: CompilerVersion) {
  const home = path.join(temporaryFolder(), "app");
  fs.cpSync(dir, home, { recursive: true });
  link(path.join(home, "node_modules/typescript"), installed(compilers[version]));
  const subject = await openPackage(path.join(home, "node_modules/lib"));
  const settings = resolveSettings({ config: {}, root: home, files: [] }, {});
  const { findings } = await examine(
    { ...subject, origin: "project" },
    { settings, assume: [], deep: false },
  );
  const subpaths = findings.map(({ entries }) => entries?.[0]?.subpath);
  return FORMS.filter((_, index) => subpaths.includes(`./e${index}`));
}

test.each(["5.9", "7.1"] as const)(
  "typefold warns of every form that TypeScript %s refuses",
  async (version) => {
    const { stdout } = runTsc(version, dir);
    const refused = FORMS.filter((_, index) => new RegExp(`^c${index}\\.ts`, "m").test(stdout));
    expect(await warnedForms(version)).toEqual(expect.arrayContaining(refused));
    expect(refused.length).toBeGreaterThan(FORMS.length / 2);
  },
);
