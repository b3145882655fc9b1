// How `typefold check` overrules the compiler on type assertions.
import { describe, expect, test } from "vitest";
import { checkProject } from "../../dist/src/api.js";
import { createProject, type CompilerVersion, type Files } from "../support/project.ts";
import { strict } from "./compile.ts";

async function check(version: CompilerVersion, files: Files, config: object = {}) {
  const compilerOptions = { ...strict, exactOptionalPropertyTypes: true };
  const dir = createProject(
    {
      ...files,
      "package.json": JSON.stringify({ devDependencies: { typefold: "*" } }),
      "tsconfig.json": JSON.stringify({ compilerOptions }),
      "typefold.config.json": JSON.stringify(config),
    },
    { typescript: version },
  );
  return (await checkProject({ dir })).diagnostics;
}

const header = `import { expectTypeOf, type Diff, type Equal as Same, type Expect } from "typefold/test";
import * as library from "typefold/test";
type Const = <const T>(x: T) => T; type Plain = <T>(x: T) => T;
type Split = <T>(x: T, o: { a: 1 } & { b: 2 }) => T; type Merged = <T>(x: T, o: { a: 1; b: 2 }) => T;
declare const plain: Plain, split: Split, merged: Merged;
declare function pick(a: 1): Merged; declare function pick(a: 2): Merged;
interface User { readonly id: 1 } interface Draft { id: 1 }
type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9; type Thousand = \`\${Digit}\${Digit}\${Digit}\`;
interface Left<T> { item: T; more: Left<T[]> } interface Right<T, U> { item: T; more: Right<T[], U> }
`;

// A line that ends in `//! rule text` has that diagnostic, and no other line has one.
const cases = `${header}
expectTypeOf(split).toEqualTypeOf<Merged>();
expectTypeOf(split).toEqualTypeOf(merged);
expectTypeOf(() => split).returns.toEqualTypeOf<Merged>();
expectTypeOf(plain).not.toEqualTypeOf<Const>();
export type Passing = [Expect<Same<Split, Merged>>, library.Expect<Diff<Split, Merged>>];
export const generic = <T,>(value: T) => expectTypeOf(value).toEqualTypeOf<T>();
expectTypeOf<true>().toEqualTypeOf(true);

expectTypeOf(plain).toEqualTypeOf<Const>(); //! type-assertion <T>: const in expected only
expectTypeOf<Const>().toEqualTypeOf(plain); //! type-assertion <T>: const in actual only
expectTypeOf(split).not.toEqualTypeOf(merged); //! type-assertion both are Merged
export type Failing = Expect<Same<Const, Plain>>; //! type-assertion const in actual only
expectTypeOf<{ o: Draft }>().toEqualTypeOf<{ o: User }>(); //! type-assertion .o.id: readonly in expected only (expected User, got Draft)
expectTypeOf<1>().toEqualTypeOf<any>(); //! type-assertion expected any, got 1
expectTypeOf<{ a?: 1 | undefined }>().toEqualTypeOf<{ a?: 1 }>(); //! type-assertion .a: an explicit undefined in actual only
expectTypeOf<Exclude<Thousand, "500">>().toEqualTypeOf<Thousand>(); //! type-assertion member "500" is in expected only
expectTypeOf<Left<1>>().toEqualTypeOf<Right<1, 0>>(); //! type-assertion could not be checked exactly

// @ts-expect-error
expectTypeOf(plain).toEqualTypeOf<Const>();
// @ts-ignore
expectTypeOf(plain).toEqualTypeOf<Const>();
expectTypeOf(plain)
  /* @ts-expect-error */

  // Other comments may stand between.
  .toEqualTypeOf<Const>();
// @ts-expect-error
expectTypeOf<1>().toEqualTypeOf<2>();
// @ts-expect-error //! TS2578 Unused
expectTypeOf(split).toEqualTypeOf<Merged>();
// @ts-expect-error //! TS2578 Unused
expectTypeOf<1>().toEqualTypeOf<1>();
// @ts-expect-error The comment is for the argument.
expectTypeOf(pick(3)).toEqualTypeOf(merged);
export const text = "// @ts-expect-error";
expectTypeOf(plain).toEqualTypeOf<Const>(); //! type-assertion const

// Errors that are not the assertion's stay.
expectTypeOf(merged).toEqualTypeOf(pick(3)); //! TS2769 No overload
expectTypeOf<1>().toEqualTypeOf(); //! TS2684 needs the expected type
declare const other: { toEqualTypeOf<T extends 1>(): void };
other.toEqualTypeOf<2>(); //! TS2344 constraint
`;

describe.each(["5.9", "7.0", "7.1"] as const)("on TypeScript %s", (version) => {
  test("the exact answer wins both ways, and @ts-expect-error follows it", async () => {
    const expected = cases.split("\n").flatMap((text, index) => {
      const [, rule, message] = /\/\/! (\S+) (.*)$/.exec(text) ?? [];
      return rule ? [[index + 1, rule, expect.stringContaining(message!)]] : [];
    });
    const unchecked = `// @ts-nocheck\n${header}expectTypeOf(plain).toEqualTypeOf<Const>();`;
    const diagnostics = await check(version, {
      "cases.ts": `\uFEFF/* é😀 */${cases}`,
      "unchecked.ts": unchecked,
    });
    expect(diagnostics.map(({ line, rule, message }) => [line, rule, message])).toEqual(expected);
  });
});

const profiled = `${header}
// #if LITERAL
type Identity = Const;
// #else
type Identity = Plain;
// #endif
expectTypeOf<Identity>().toEqualTypeOf<Const>();
`;

test("each profile decides an assertion for itself", async () => {
  const profiles = { literal: { define: { LITERAL: true } }, wide: { define: { LITERAL: false } } };
  const diagnostics = await check("7.1", { "a.ts": profiled.replaceAll("\n", "\r\n") }, { profiles });
  expect(diagnostics).toMatchObject([{ rule: "type-assertion", severity: "error", profiles: ["wide"] }]);
});

test("with the rule off, the compiler's answer stands", async () => {
  const source = `${header}expectTypeOf(plain).toEqualTypeOf<Const>(); expectTypeOf(split).toEqualTypeOf<Merged>();`;
  const diagnostics = await check("7.1", { "a.ts": source }, { rules: { "type-assertion": "off" } });
  expect(diagnostics.map(({ rule }) => rule)).toEqual(["TS2344"]);
});
