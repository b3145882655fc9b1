// TypeScript 7.1 is given the consumer's files ahead of time, and 7.0 asks about each. Both must see the same.
import { expect, test } from "vitest";
import type { Files } from "../support/project.ts";
import { check, dependency, library, needs, SHAPE, shapes } from "./library.ts";

const RE_EXPORT = 'export type { Shape } from "shapes";';

/** "dep" declares no dependency, and finds "shapes" only because that is installed. */
test.each<[string, string | Files, object?]>([
  ["an import", RE_EXPORT],
  ["an import type with a comment", 'export type Shape = import(/* lazy */ "shapes").Shape;'],
  ["an `imports` map", 'export type { Shape } from "#shapes";', { imports: { "#shapes": "shapes" } }],
  [
    "a file in a nested node_modules",
    {
      "index.d.ts": 'export type { Shape } from "./dist/node_modules/inner/index.js";',
      "dist/node_modules/inner/index.d.ts": RE_EXPORT,
    },
  ],
  [
    "JSON in a folder without declarations",
    {
      "index.d.ts": 'import data from "./data/shape.json"; export type Shape = typeof data;',
      "data/shape.json": '{ "sides": 3 }',
    },
  ],
  [
    "a package with very many folders",
    {
      "index.d.ts": RE_EXPORT,
      ...Object.fromEntries(Array.from({ length: 250 }, (_, at) => [`f${at}/index.js`, ""])),
    },
  ],
  ["a source file", { "index.d.ts": 'export * from "./src/shape.js";', "src/shape.ts": SHAPE }],
])("a dependency's type arrives through %s", async (_, files, manifest) => {
  const all = {
    // A type that failed to arrive would be `any`, for which this is no error.
    "dist/index.d.ts": 'import type { Shape } from "dep"; export type Corners = Shape["corners"];',
    ...dependency("dep", files, manifest),
    ...shapes,
  };
  for (const compiler of ["7.0", "7.1"] as const) {
    const diagnostics = await check(library(all, { dependencies: needs("dep") }, compiler));
    expect(diagnostics.map(({ message }) => /TS\d+/.exec(message)?.[0])).toEqual(["TS2339"]);
  }
});

test("a package that is asked about as a whole is checked, and a re-export is tried in it", async () => {
  const files = {
    "dist/index.d.ts": 'import type { Shape } from "shapes"; export declare function draw(): Shape;',
    ...Object.fromEntries(Array.from({ length: 250 }, (_, at) => [`dist/f${at}/index.js`, ""])),
    ...shapes,
  };
  expect(await check(library(files, { dependencies: needs("shapes") }))).toMatchObject([
    { rule: "missing-reexport", help: expect.stringContaining('export type { Shape } from "shapes"') },
  ]);
});
