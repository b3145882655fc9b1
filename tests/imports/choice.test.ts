// Which import `--fix` adds where several are possible, and which it leaves to the author.
import { describe } from "vitest";
import { lines } from "../compiler/projects.ts";
import { prepends, rewrites, testCases, type Case } from "./cases.ts";
import { declaring, installedPackage } from "./packages.ts";

const unfixed = (code: string, others: Case["files"] = {}, name = "a.ts"): Case => ({
  files: { [name]: `export const a = ${code};\n`, ...others },
  left: [`${name}:1 TS2304`],
});

const importers = (count: number, statement: string, suffix = ".ts") =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [
      `user-${statement.replace(/\W/g, "")}${at}${suffix}`,
      statement,
    ]),
  );

describe("the choice of an import", () => {
  testCases(
    {
      typescript: "7.1",
      options: { types: ["node"] },
      packages: ["@types/node"],
      files: {
        "package.json": declaring(["runner", "vitest"]),
        ...installedPackage("runner", { "index.d.ts": "export declare function it(): void;" }),
        ...installedPackage("vitest", { "index.d.ts": "export declare const vi: 1;" }),
      },
    },
    {
      "not from a test": unfixed("retries", { "a.spec.ts": "export const retries = 1;" }),
      "not from a mock": unfixed("charge", {
        "__mocks__/pay.ts": "export const charge = 1;",
        "pay.mock.ts": "export const charge = 1;",
      }),
      "not from a folder of tests, even through a barrel": unfixed("seed", {
        "test/seed.ts": "export const seed = 1;",
        "all.ts": 'export * from "./test/seed";',
      }),
      "not from a file that uses the test runner": unfixed("spy", {
        "x.ts": 'import { vi } from "vitest";\nexport const spy = vi;',
      }),
      "not from the test runner": unfixed("vi"),
      "the real thing beside its mock": prepends(
        'import { refund } from "./pay";\n',
        "export const a = refund;\n",
        {
          "pay.ts": "export const refund = 1;",
          "__mocks__/pay.ts": "export const refund = 2;",
        },
      ),
      "a helper into a test": prepends(
        'import { fake } from "./test/fake";\n',
        "export const a = fake;\n",
        { "test/fake.ts": "export const fake = 1;" },
        "a.test.ts",
      ),
      "no test into a test": unfixed("shared", { "b.test.ts": "export const shared = 1;" }, "a.test.ts"),
      "not a forgotten variable from node:os": {
        ...unfixed("`on ${hostname}`", { "b.ts": 'import { hostname } from "node:os";' }),
        help: 'It could be imported:\n  import { hostname } from "node:os";',
      },
      "not even where the file imports from node:os": {
        files: { "a.ts": 'import { tmpdir } from "node:os";\nexport const a = [tmpdir(), userInfo.name];\n' },
        left: ["a.ts:2 TS2304"],
      },
      "not an everyday word that is not called": unfixed("relative + 1"),
      "not a module for a forgotten string": unfixed("path.length"),
      "a function of node:os that is called": prepends(
        'import { homedir } from "node:os";\n',
        "export const a = homedir();\n",
      ),
      "the project's habit over a module of Node": prepends(
        'import { it } from "runner";\n',
        "export const a = it();\n",
        importers(1, 'import { it } from "runner";', ".test.ts"),
        "a.test.ts",
      ),
      "the project's habit among its own files": prepends(
        'import { logger } from "./y";\n',
        "export const a = logger;\n",
        {
          "x.ts": "export const logger = 1;",
          "y.ts": "export const logger = 2;",
          ...importers(2, 'import { logger } from "./y";'),
        },
      ),
      "not the habit where its import would not compile": {
        ...unfixed("limit.toFixed()", {
          "x.ts": "export const limit = 1;",
          "y.ts": 'export const limit = "";',
          ...importers(2, 'import { limit } from "./y";'),
        }),
      },
      "not the habit of other folders over a neighbour": unfixed(
        "theme",
        {
          "part/own.ts": "export const theme = 1;",
          "y.ts": "export const theme = 2;",
          ...importers(2, 'import { theme } from "./y";'),
        },
        "part/a.ts",
      ),
      "no habit where the project is divided": unfixed("store", {
        "x.ts": "export const store = 1;",
        "y.ts": "export const store = 2;",
        ...importers(2, 'import { store } from "./x";'),
        ...importers(3, 'import { store } from "./y";'),
      }),
      "the module that the project takes it from": prepends(
        'import { Chip } from "./kit/all";\n',
        "export const a = Chip;\n",
        {
          "chip.ts": "export const Chip = 1;",
          "kit/all.ts": 'export * from "../chip";',
          ...importers(2, 'import { Chip } from "./kit/all";'),
        },
      ),
    },
  );
});

describe("the marking of types", () => {
  const files = {
    "src/t.ts": "export interface Shape {}\nexport class Kind {}\nexport const unit = 1;",
    "src/u.ts": "export interface Size {}",
    "src/v.ts": 'import type { Size } from "./u";',
  };
  const adds = (head: string[], added: string, code: string) =>
    rewrites(lines(...head, code), lines(...head, added, code));
  const [statement, inline, plain] = ["type { Size }", "{ type Size }", "{ Size }"].map(
    (clause) => `import ${clause} from "../u";`,
  );
  testCases(
    { typescript: "7.1", files },
    {
      "import type, also for a class": adds(
        [statement!],
        'import type { Shape, Kind } from "../t";',
        "let a: Shape | Kind | Size;",
      ),
      "import type beside a list of values": adds(
        [statement!, 'import { unit } from "../t";'],
        'import type { Shape } from "../t";',
        "let a: Shape = unit;",
      ),
      "inside the braces": adds(
        [inline!],
        'import { type Shape, unit } from "../t";',
        "let a: Shape = unit;",
      ),
      "none where the file marks none": adds(
        [plain!],
        'import { Shape } from "../t";',
        "let a: Shape | Size;",
      ),
      "the project's where the file shows none": prepends(
        'import type { Shape } from "../t";\n',
        "export let a: Shape;\n",
      ),
    },
  );
});

describe("moduleSuffixes and rootDirs", () => {
  testCases(
    {
      typescript: "7.1",
      options: { moduleSuffixes: [".ios", ""], rootDirs: ["src", "src/generated"] },
      files: { "src/generated/c1/routes.ts": "export const routes = 1;" },
    },
    {
      "the suffix is left out": prepends(
        'import { haptics } from "./native";\n',
        "export const a = haptics;\n",
        {
          "native.ios.ts": "export const haptics = 1;",
          "native.ts": "export const haptics = 2;",
        },
      ),
      "another root is named as if it were this one": prepends(
        'import { routes } from "./routes";\n',
        "export const a = routes;\n",
      ),
    },
  );
});
