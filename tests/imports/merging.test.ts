// The two fixes that lean on how the compiler merges names, so each runs on every compiler.
import { describe } from "vitest";
import { lines, versions } from "../compiler/projects.ts";
import { DEBUG_PROFILES, rewrites, testCases, type Case } from "./cases.ts";

const NAMESPACE = 'import * as R from "./r";';

function clash(declared: string, alias: string, use: string, from = 'import type { R } from "./r";'): Case {
  const module = `${declared}\nexport type Other = 1;\nexport const ok = 1;`;
  const text = (second: string) => lines(NAMESPACE, second, `export let a: ${use}, b: R.Other = R.ok;`);
  return rewrites(text(from), text(alias), { "r.ts": module, "far.ts": "export interface Far {}" });
}

const exported = (name: string, ...members: string[]) => [
  `declare namespace ${name} {`,
  ...members.map((each) => `  export ${each};`),
  "}",
];

function mixed(before: string[], after: string[], consumer: string): Case {
  const others = {
    "use.cts": `import m = require("./a.cjs");\n${consumer}`,
    "t.ts": "export type Far<A = Near> = [A];\nexport type Near = 1;",
  };
  return rewrites(lines(...before), lines(...after), others, "a.cts");
}

describe.each(versions)("TypeScript %s", (typescript) => {
  testCases(
    { typescript, profiles: DEBUG_PROFILES },
    {
      "type parameters and defaults": clash(
        "export type R<E, V = string> = [E, V];",
        "type R<E, V = string> = R.R<E, V>;",
        "R<1>",
      ),
      "no type parameters": clash("export interface R {}", "type R = R.R;", "R"),
      "a class, with modifiers": clash(
        "export class R<const in out A extends object> { a?: (a: A) => A }",
        "type R<A extends object> = R.R<A>;",
        "R<{}>",
      ),
      "names in constraints and defaults": clash(
        'import type { Far } from "./far";\ntype Local = Other | 2;\nexport type R<A extends Local = Other, B = Far | Promise<A>> = [A, B];',
        'type R<A extends (R.Other | 2) = R.Other, B = import("./far").Far | Promise<A>> = R.R<A, B>;',
        "R",
      ),
      "a renamed type among other names": clash(
        "export type Either<A> = [A];",
        'import { ok } from "./r";\ntype R<A> = R.Either<A>;',
        "R<typeof ok>",
        'import { type Either as R, ok } from "./r";',
      ),
      "a default that is out of reach has no fix": {
        files: {
          "a.ts": lines(NAMESPACE, 'import type { R } from "./r";'),
          "r.ts": "interface Own {}\nexport type R<A = Own> = [A];",
        },
        left: ["a.ts:1 TS2300", "a.ts:2 TS2300"],
        help: "type R = R.R",
      },
      "export = of a function": {
        ...mixed(
          [
            "/** Docs. */",
            "export interface Options<A> { a: A }",
            "export type Size = 1;",
            "function f(o: Options<Size>) {}",
            "export = f;",
          ],
          [
            "/** Docs. */",
            "interface Options<A> { a: A }",
            "type Size = 1;",
            ...exported("f", "type { Options, Size }"),
            "function f(o: Options<Size>) {}",
            "export = f;",
          ],
          "const o: m.Options<m.Size> = { a: 1 };\nm(o);",
        ),
      },
      "export = of a const, with lists": mixed(
        [
          "type A = 1;",
          "const v = { a: 1 };",
          "export type { A as B };",
          'export type { Far } from "./t";',
          "export = v;",
        ],
        [
          "type A = 1;",
          "const v = { a: 1 };",
          ...exported("v", "type { A as B }"),
          ...exported("v", 'type Far<A = import("./t").Near> = import("./t").Far<A>'),
          "export = v;",
        ],
        "const b: m.Far<m.B> = [1], a: number = m.a;",
      ),
      "export = of an expression": mixed(
        ["export type A = 1;", "export = { a: 1 };"],
        [
          "type A = 1;",
          ...exported("aModule", "type { A }"),
          "const aModule = { a: 1 };",
          "export = aModule;",
        ],
        "const b: m.A = 1, a: number = m.a;",
      ),
      "export = of a class expression": mixed(
        ["export type A = 1;", "export = class C {};"],
        ["type A = 1;", ...exported("C", "type { A }"), "class C {}", "export = C;"],
        "const b: m.A = 1, c: m = new m();",
      ),
      "types under directives": mixed(
        [
          "// #if DEBUG",
          "export type A = 1;",
          "// #else",
          "export type A = 2;",
          "// #endif",
          "function f() {}",
          "export = f;",
        ],
        [
          "// #if DEBUG",
          "type A = 1;",
          ...exported("f", "type { A }"),
          "// #else",
          "type A = 2;",
          ...exported("f", "type { A }"),
          "// #endif",
          "function f() {}",
          "export = f;",
        ],
        "let a: m.A;",
      ),
      "it is reported once": {
        files: { "a.cts": "export type A = 1;\nclass v {}\nexport = v;" },
        fixed: { "a.cts": lines("type A = 1;", ...exported("v", "type { A }")) + "class v {}\nexport = v;" },
        found: ["a.cts:3 mixed-export-assignment"],
      },
      "an exported value is the compiler's to report": {
        files: { "a.cts": "export const a = 1;\nexport = a;" },
        left: ["a.cts:2 TS2309"],
      },
    },
  );
});
