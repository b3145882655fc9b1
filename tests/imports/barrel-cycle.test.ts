import { describe } from "vitest";
import { lines } from "../compiler/projects.ts";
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
      "a cycle with no name passed on is not this fault": box(
        'import { own } from ".";',
        "export const a = () => own;",
      ),
      "an import in a comment leads nowhere": box('import { Base } from ".";', EXTENDS, undefined, {
        "index.ts": lines('export * from "./base";', "/*", 'export * from "./box";', "*/"),
      }),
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
