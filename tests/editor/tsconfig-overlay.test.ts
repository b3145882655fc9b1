import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { tsconfigOverlay } from "../../dist/src/editor/lsp/tsconfig-overlay.js";

const outline = (options: object, rootFiles: string[]) =>
  ({
    request: { tsconfig: { fileNames: ["/a.ts", "/b.ts"], options: {} }, options, rootFiles },
    files: new Set(rootFiles),
  }) as never;

test.each([
  ["an empty file", "", {}],
  ["only a comment", "// Nothing yet.\n", {}],
  ["no options", '{ "extends": "./base.json" }', {}],
  ["null options", '{ "compilerOptions": null }', {}],
  [
    "options to replace",
    '{\r\n"include": ["src"], // why\r\n"compilerOptions": {\r\n"lib": [\r\n"dom"],\r\n"strict": true,},}',
    { strict: true },
  ],
  [
    "the last option to replace",
    '{ "compilerOptions": { "strict": true, /* } */ "lib": ["dom"] }, "files": [] }',
    { strict: true },
  ],
])("lays a profile over a tsconfig with %s", (_name, text, kept) => {
  const overlay = tsconfigOverlay(text, outline({ lib: ["es2022"] }, ["/a.ts"]))!;
  const errors: never[] = [];
  const { compilerOptions, files, include } = parse(overlay, errors, { allowTrailingComma: true });
  expect([errors, compilerOptions, files, include]).toEqual([
    [],
    { ...kept, lib: ["es2022"] },
    ["/a.ts"],
    [],
  ]);
  if (text.includes("{")) expect(overlay.split("\n")).toHaveLength(text.split("\n").length);
});

test("leaves a tsconfig alone if the profile changes nothing", () => {
  expect(tsconfigOverlay("{}", outline({}, ["/a.ts", "/b.ts"]))).toBeUndefined();
});
