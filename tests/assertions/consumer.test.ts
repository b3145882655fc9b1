// What a project that installs typefold sees.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { createProject, runNode } from "../support/project.ts";
import { compile, families } from "./compile.ts";

const imports = `import { expectTypeOf, type Diff, type Expect } from "typefold/test"; import type { Broken } from "./broken.js";`;

/** An assertion, and the text that its one error must hold. */
const failures = [
  [
    "expectTypeOf<{ user: { roles: number[] } }>().toEqualTypeOf<{ user: { roles: string[] } }>();",
    ".user.roles[number]: expected string, got number",
  ],
  ["expectTypeOf<{ id: 1 }>().toEqualTypeOf<{ readonly id: 1 }>();", ".id: readonly in expected only"],
  ["expectTypeOf({ id: 1 }).toEqualTypeOf({ id: 'a' });", ".id: expected string, got number"],
  [
    "expectTypeOf(() => ({ id: 1 })).returns.toEqualTypeOf<{ id?: number }>();",
    ".id: optional in expected only",
  ],
  ["expectTypeOf<string>().toEqualTypeOf<any>();", "expected any, got string"],
  ["expectTypeOf<string>().toEqualTypeOf<never>();", "expected never, got string"],
  ["expectTypeOf<{ a: 1 } & { b: 2 }>().not.toEqualTypeOf<{ a: 1; b: 2 }>();", "the types are equal"],
  ["type Check = Expect<Diff<{ a: [1] }, { a: [2] }>>;", ".a[0]: expected 2, got 1"],
  ["expectTypeOf<Broken>().toEqualTypeOf<{ id: string }>();", "a type that does not resolve"],
  ["expectTypeOf<Broken>().not.toEqualTypeOf<{ id: string }>();", "a type that does not resolve"],
  [
    "expectTypeOf<{ a?: 1 }>().toEqualTypeOf<{ a?: 1 | undefined }>();",
    ".a: an explicit undefined in expected only",
  ],
  ["expectTypeOf<[1?]>().toEqualTypeOf<[(1 | undefined)?]>();", "explicit undefined"],
  ["expectTypeOf<1>().toEqualTypeOf();", "needs the expected type"],
  ["expectTypeOf(Promise.resolve({ a: 1 })).toEqualTypeOf<{ a: number }>();", "is .resolves missing?"],
] as const;

const exported = `
import { expectTypeOf, type Diff, type Equal, type ExpectTypeOf } from "typefold/test";
import { redeclare, type Placeholder } from "typefold";
export const start = expectTypeOf({ a: 1 });
export const { not, branded, toEqualTypeOf } = start;
export const step = expectTypeOf(() => 1).returns;
export const negated = (value: 1): ExpectTypeOf<1, { positive: false }> => expectTypeOf(value).not;
export const again = expectTypeOf;
export const assertion = redeclare;
export const about = <T>(value: T) => expectTypeOf(value);
export const verdict = <A, B>() => true as Equal<A, B>;
export const reason = <A, B>() => "" as Diff<A, B>;

export declare function write(data: Placeholder<"Buffer", Uint8Array>): void;
write(Buffer.from("a"));
write(Buffer.concat([]));
write(Buffer.alloc(1) as Buffer);
// @ts-expect-error
write(new Uint8Array());
expectTypeOf(write).parameter(0).not.toBeAny();
`;

describe.each(families)("on TypeScript %s", (version) => {
  test("an error names the path and the kind of the difference", () => {
    const files = {
      "broken.d.ts": "export interface Broken { id: Missing }",
      "cases.ts": [imports, ...failures.map(([source]) => source)].join("\n"),
    };
    const { errors } = compile(version, files, { exactOptionalPropertyTypes: true });
    expect(errors).toEqual(failures.map(([, text]) => expect.stringContaining(text)));
  });

  test("declarations name what it hands out through its entry points, and Placeholder finds Node's Buffer", () => {
    const options = { noEmit: false, declaration: true, emitDeclarationOnly: true, types: ["node"] };
    const { dir, errors } = compile(version, { "index.ts": exported }, options, ["@types/node"]);
    expect(errors).toEqual([]);
    const declarations = fs.readFileSync(path.join(dir, "index.d.ts"), "utf8");
    expect(declarations).toContain("start: expectTypeOf.Positive<");
    expect(declarations).not.toMatch(/expect-type|dist\//);
  });
});

test("at run time, assertions do nothing", () => {
  const dir = createProject({
    "main.mjs": `
      import { redeclare } from "typefold";
      import * as assertions from "typefold/test";
      const passed = assertions.expectTypeOf(() => 1).returns.not.toEqualTypeOf("a");
      console.log(JSON.stringify([Object.keys(assertions), passed, typeof redeclare(1)]));`,
  });
  expect(JSON.parse(runNode(dir, ["main.mjs"]).stdout)).toEqual([["expectTypeOf"], true, "undefined"]);
});
