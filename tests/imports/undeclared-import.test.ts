import { describe } from "vitest";
import { lines } from "../compiler/projects.ts";
import { DEBUG_PROFILES, rewrites, testCases, type Case } from "./cases.ts";
import { declaring, installedPackage, STYLE_PACKAGES } from "./packages.ts";

const fine = (text: string, others: Case["files"] = {}): Case => ({
  files: { "a.ts": text, ...others },
  found: [],
});
const reported = (text: string, ...at: number[]): Case => ({
  files: { "a.ts": text },
  left: at.map((line) => `a.ts:${line} undeclared-import`),
});
const simple = (name: string) =>
  installedPackage(name, { "index.d.ts": "export declare const x: 1;\nexport type T = 1;" });

describe("undeclared-import", () => {
  testCases(
    {
      profiles: DEBUG_PROFILES,
      options: { paths: { aliased: ["./src/local.ts"] } },
      files: {
        "package.json": declaring(["style-kit", "other-kit"], {
          exports: "./src/local.ts",
          devDependencies: { dev: "1", "@types/host": "1", "@types/hoisted": "1" },
          peerDependencies: { peer: "1" },
          optionalDependencies: { optional: "1" },
        }),
        "src/local.ts": "export const x = 1;",
        "src/globals.d.ts": 'declare function require(name: string): unknown;\ndeclare module "events";',
        ...STYLE_PACKAGES,
        ...installedPackage("other-kit", { "index.d.ts": "export declare const secret: 2;" }),
        ...installedPackage("hoisted", { "index.js": "" }),
        ...Object.assign(
          {},
          ...[
            "dev",
            "peer",
            "optional",
            "aliased",
            "events",
            "stray",
            "@scope/stray",
            "@types/host",
            "@types/hoisted",
            "@types/stray-types",
          ].map(simple),
        ),
      },
    },
    {
      "every way to import": reported(
        lines(
          'import "stray";',
          'import type { T } from "@scope/stray/index";',
          'export * from "stray";',
          'import s = require("stray");',
          'import("stray"), require(`stray`);',
          'type U = import("stray").T;',
        ),
        1,
        2,
        3,
        4,
        5,
        5,
        6,
      ),
      "every kind of dependency, the package itself, an alias and a module of Node": fine(
        lines(...["dev", "peer", "optional", "app", "aliased", "events"].map((name) => `import "${name}";`)),
      ),
      "a nearer package.json, and the one around it": fine('import "stray";\nimport "dev";', {
        "package.json": '{ "dependencies": { "stray": "1" } }',
      }),
      "comments, strings and a parameter named require": fine(
        lines(
          '// import "stray";',
          "export const a = `",
          'import "stray";`;',
          '(require: (name: string) => 1) => require("stray");',
        ),
      ),
      "declared types are enough for types, and for a host's module": fine(
        'import { x } from "host";\nimport type { T } from "hoisted";\nx;',
      ),
      "declared types are not enough for a value": reported('import { x } from "hoisted";\nx;', 1),
      "types that nothing declares": {
        ...reported('import type { T } from "stray-types";', 1),
        help: '"@types/stray-types"',
      },
      "only in the profiles that have it": {
        files: { "a.ts": lines("// #if DEBUG", 'import "stray";', "// #endif") },
        left: ["a.ts:2 undeclared-import@dev"],
      },
      "only the specifier changes": rewrites(
        "import {css as c,type Sheet}  from 'css-core' // why\n",
        "import {css as c,type Sheet}  from 'style-kit' // why\n",
      ),
      "a re-export": rewrites('export { css } from "css-core";', 'export { css } from "style-kit";'),
      "names that the declared package changes": rewrites(
        'import s, { keyframes } from "css-core";',
        'import { styled as s, frames as keyframes } from "style-kit";',
      ),
      "some names change": rewrites(
        'export { keyframes, css } from "css-core";\n',
        'export { css } from "style-kit";\nexport { frames as keyframes } from "style-kit";\n',
      ),
      "a namesake is not the same thing": reported('import { css, secret } from "css-core";', 1),
    },
  );
});
