import { beforeAll, describe, expect, test } from "vitest";
import { checkProject, type Diagnostic } from "../../dist/src/api.js";
import { lines, tsconfig } from "../compiler/projects.ts";
import { createProject, runNode, runTsc } from "../support/project.ts";
import { DEBUG_PROFILES, testCases, type Case } from "./cases.ts";
import { declaring, STYLE_PACKAGES } from "./packages.ts";

const BARREL = lines(
  'export * from "./base";',
  'export * from "./tools";',
  'export * from "./box";',
  "export const own = 1;",
);
const PARTS = {
  "index.ts": BARREL,
  "base.ts": "export class Base {}\nexport interface Shape {}\nexport default class Hidden {}",
  "tools.ts": "export const tool = 1;",
};

/** `box.ts` starts with `from` and ends with `code`. */
function box(from: string, code: string, to?: string, others: Case["files"] = {}): Case {
  const text = (head: string) => `${head}\n${code}\n`;
  const files = { ...PARTS, "box.ts": text(from), ...others };
  return to === undefined ? { files, found: [] } : { files, fixed: { "box.ts": text(to) } };
}

const barrel = (...more: string[]) => ({ "index.ts": lines('export * from "./box";', ...more) });
const EXTENDS = "export class Box extends Base {}";

describe("barrel-cycle", () => {
  testCases(
    { profiles: DEBUG_PROFILES, files: { "package.json": declaring(["style-kit"]), ...STYLE_PACKAGES } },
    {
      "one name": {
        ...box("import { Base } from '.'", EXTENDS, "import { Base } from './base'"),
        found: ["box.ts:1 barrel-cycle"],
        help: '"./base"',
      },
      "names of several files": box(
        'import { Base, tool as t, type Shape } from "./index";',
        EXTENDS,
        'import { Base, type Shape } from "./base";\nimport { tool as t } from "./tools";',
      ),
      "a name of the barrel's own stays": box(
        'import {\n  own,\n  Base,\n} from ".";',
        `${EXTENDS} own;`,
        'import {\n  own,\n} from ".";\nimport { Base } from "./base";',
      ),
      "comments stay": box(
        'import { /* a */ Base, /* b */ tool } from ".";',
        EXTENDS,
        'import { /* a */ Base, /* b */  } from "./base";\nimport { tool } from "./tools";',
      ),
      "a renamed default": box(
        'import { Shown as Base } from ".";',
        EXTENDS,
        'import Base from "./base";',
        barrel('export { default as Shown } from "./base";'),
      ),
      "an import that is then exported": box(
        'import { Other as Base } from ".";',
        EXTENDS,
        'import { Base } from "./base";',
        barrel('import { Base } from "./base";', "export { Base as Other };"),
      ),
      "a whole module": box(
        'import { tools } from ".";',
        "export const a = tools.tool;",
        'import * as tools from "./tools";',
        barrel('export * as tools from "./tools";'),
      ),
      "a dependency's name": box(
        'import { css } from ".";',
        "css;",
        'import { css } from "style-kit";',
        barrel('export { css } from "style-kit";'),
      ),
      "a barrel of another name, through another barrel": {
        ...box('import { Base } from "./api";', EXTENDS, 'import { Base } from "./base";', {
          "api.ts": 'export { Base, Box } from "./index";',
        }),
        found: ["box.ts:1 barrel-cycle"],
      },
      "a barrel that leads back through plain code": box(
        'import { Base } from ".";',
        EXTENDS,
        'import { Base } from "./base";',
        {
          "index.ts": lines('export * from "./base";', 'export * from "./tools";'),
          "tools.ts": 'import { Box } from "./box";\nexport const tool = new Box();',
        },
      ),
      "a namespace import has no fix": {
        ...box('import * as all from ".";', "export class Box extends all.Base {}"),
        found: ["box.ts:1 barrel-cycle"],
        left: ["box.ts:1 barrel-cycle"],
      },
      "a name whose file depends on the profile has no fix": {
        ...box('import { Base } from ".";', EXTENDS, undefined, {
          ...barrel(
            "// #if DEBUG",
            'export * from "./base";',
            "// #else",
            'export * from "./lean";',
            "// #endif",
          ),
          "lean.ts": "export class Base {}",
        }),
        found: ["box.ts:1 barrel-cycle"],
        left: ["box.ts:1 barrel-cycle"],
      },
      "a cycle in one profile": {
        ...box('import { Base } from ".";', EXTENDS, 'import { Base } from "./base";', {
          "index.ts": lines('export * from "./base";', "// #if DEBUG", 'export * from "./box";', "// #endif"),
        }),
        found: ["box.ts:1 barrel-cycle@dev"],
      },
      "import type is fine": box('import type { Base } from ".";', "export let a: Base;"),
      "an import that the compiler erases is fine": box(
        'import { Base, Shape } from ".";',
        "export class Box implements Shape { a?: Base }",
      ),
      "a barrel that leads back only by types is fine": box(
        'import { Base } from ".";',
        `${EXTENDS}\nexport type T = 1;`,
        undefined,
        {
          "index.ts": lines(
            'export * from "./base";',
            'export type { Box } from "./box";',
            'export type * from "./box";',
          ),
        },
      ),
      "a barrel that leads back only lazily is fine": box('import { Base } from ".";', EXTENDS, undefined, {
        "index.ts": lines('export * from "./base";', 'export const load = () => import("./box");'),
      }),
      "a cycle with no name passed on is not reported": box(
        'import { own } from ".";',
        "export const a = () => own;",
      ),
      "an import in a comment leads nowhere": box('import { Base } from ".";', EXTENDS, undefined, {
        "index.ts": lines('export * from "./base";', "/*", 'export * from "./box";', "*/"),
      }),
    },
  );
});

describe("the level of barrel-cycle", () => {
  const uses = (code: string, more: Record<string, string> = {}) => ({
    "index.mts": lines('export * from "./box.mjs";', 'export * from "./base.mjs";', 'import "./last.mjs";'),
    "base.mts": "export class Base {}\nexport const unit = 1;",
    "box.mts": `import { Base, unit } from "./index.mjs";\n${code}`,
    "last.mts": "export {};",
    ...more,
  });
  const early = (code: string) => ({
    "index.mts": lines('export * from "./box.mjs";', 'import "./last.mjs";', 'export * from "./base.mjs";'),
    "last.mts": code,
  });
  const cases = {
    "in a function": uses("export const make = () => new Base();"),
    "in members": uses(
      "export class Box { size = unit; make() { return new Base(); } }\nexport class Big extends Box {}",
    ),
    "in an object's method": uses(
      "const size = () => unit;\nexport default { size, make() { return new Base(); } };",
    ),
    "after the barrel has loaded it": uses(EXTENDS, {
      "index.mts": lines('export * from "./base.mjs";', 'export * from "./box.mjs";'),
    }),
    "as a base class": uses(EXTENDS),
    "in a static field": uses("export class Box { static size = unit; }"),
    "in a function that is called": uses(
      "function size() { return unit; }\nconst get = () => size();\nget();",
    ),
    "in a callback": uses("export const sizes = [1].map(() => unit);"),
    "in an instance made at once": uses("class Box { size = unit; }\nexport const box = new Box();"),
    "in a static block's call": uses(
      "export class Box { static size() { return unit; } static { this.size(); } }",
    ),
    "in a function that another file calls": uses(
      "export const size = () => unit;",
      early('import { size } from "./box.mjs";\nsize();'),
    ),
    "in a class that another file makes": uses(
      "class Box { size = unit; }\nexport class Big extends Box {}",
      early('import * as box from "./box.mjs";\nnew box.Big();'),
    ),
  };
  const files = Object.values(cases).flatMap((each, at) =>
    Object.entries(each).map(([name, text]) => [`src/c${at}/${name}`, text]),
  );
  let dir: string, diagnostics: Diagnostic[];
  beforeAll(async () => {
    const options = { module: "nodenext", outDir: "out", rootDir: "src" };
    dir = createProject(
      { ...Object.fromEntries(files), "tsconfig.json": tsconfig(options) },
      { typescript: "7.1" },
    );
    ({ diagnostics } = await checkProject({ dir }));
    runTsc("7.1", dir);
  });

  test.each(Object.keys(cases).map((title, at) => [title, at] as const))(
    "a use %s is an error only if Node throws",
    (_, at) => {
      const throws = ["index", "box"].some((entry) =>
        runNode(dir, [`out/c${at}/${entry}.mjs`]).stderr.includes("ReferenceError"),
      );
      const found = diagnostics.filter(
        ({ file, rule }) => file === `src/c${at}/box.mts` && rule === "barrel-cycle",
      );
      expect(throws).toBe(at >= 4);
      expect(found.map(({ severity }) => severity)).toEqual([throws ? "error" : "warning"]);
    },
  );
});

describe("barrel-cycle under verbatimModuleSyntax and nodenext", () => {
  const files = {
    "index.ts": lines('export * from "./base.js";', 'export * from "./box.js";'),
    "base.ts": "export class Base {}",
  };
  testCases(
    { options: { module: "nodenext", verbatimModuleSyntax: true } },
    {
      "an import of types in braces still loads the barrel": {
        files: { ...files, "box.ts": 'import { type Base } from "./index.js";\nexport let a: Base;' },
        fixed: { "box.ts": 'import { type Base } from "./base.js";\nexport let a: Base;' },
      },
    },
  );
});
