import path from "node:path";
import ts from "ts6";
import { expect, test } from "vitest";
import { ModuleGraph } from "../../src/modules/module-graph.ts";
import { TypeResolver } from "../../src/resolution/type-resolver.ts";
import { temporaryFolder, writeFiles } from "../support/project.ts";

const files = {
  "ambient.d.ts": "interface Implicit {} export declare const stated: 1;",
  "listed.d.ts": "interface Hidden {} interface Shown {} export { Shown as Renamed };",
  "source.ts":
    "export const { a, b: [c] } = { a: 1, b: [2] }; const d = 1; export default function named() {}",
  "assigned.d.cts": "declare function f(): void; declare namespace f { interface Options {} } export = f;",
  "dotted.d.ts": "export declare namespace A.B { class C {} } export import Alias = A.B.C;",
  "loop-a.ts": 'export * from "./loop-b"; export const inA = 1; export const stated = 2;',
  "loop-b.ts": 'export * from "./loop-a"; export type * from "./ambient"; export * from "./source";',
  "index.ts": `export * from "./loop-a"; export { default as run } from "./source"; export * from "./dotted";
    import type { Renamed } from "./listed"; export { Renamed as Again }; export type { Options } from "./assigned.cjs";`,
};
const dir = temporaryFolder();
writeFiles(dir, files);
const resolver = new TypeResolver();
const graph = new ModuleGraph({
  read: resolver.files.read,
  resolve: ({ specifier, mode }, from) => resolver.resolve(specifier, from, { mode }).file,
});
const roots = Object.keys(files).map((name) => path.join(dir, name));
const program = ts.createProgram(roots, { module: ts.ModuleKind.Preserve, noLib: true, types: [] });
const checker = program.getTypeChecker();

test.each(Object.keys(files))("%s exports what the compiler says, from the same declarations", (name) => {
  const file = path.join(dir, name);
  const theirs = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!)
    .map((symbol) => {
      const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const declaration = target.declarations![0]!;
      return `${symbol.name} ${path.resolve(declaration.getSourceFile().fileName)} ${ts.getNameOfDeclaration(declaration)!.getText()}`;
    });
  const ours = [...graph.exportsOf(file)].flatMap(([exported, found]) =>
    found.map(({ declared }) => `${exported} ${declared.file} ${declared.name}`),
  );
  expect(ours.sort()).toEqual(theirs.sort());
});

test("a name is type-only if any step to it is", () => {
  const typeOnly = [...graph.exportsOf(path.join(dir, "index.ts"))].filter(([, [first]]) => first!.typeOnly);
  expect(typeOnly.map(([name]) => name).sort()).toEqual(["Again", "Implicit", "Options"]);
});
