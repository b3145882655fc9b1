import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import type { Diagnostic } from "../../dist/src/api.js";
import { checkProject } from "../../dist/src/check/index.js";
import { contentsOf, lines, tsconfig, versions } from "../compiler/projects.ts";
import { createProject, repository, runCli } from "../support/project.ts";
import { GUARDS, OPTIONAL, SUPPORT } from "./guard-cases.ts";
import { config, ENVIRONMENTS, markedFaults, places } from "./marked.ts";

const { browser, node } = ENVIRONMENTS;
const PROFILES = {
  browser: { ...browser, define: { ...browser.define, SSR: false }, conditions: ["browser"] },
  node: { ...node, define: { ...node.define, SSR: true } },
};

const fileOf = (name: string) => `src/${name.replace(/\W+/g, "-")}.ts`;
const filesOf = (cases: Record<string, string>) =>
  Object.fromEntries(Object.entries(cases).map(([name, text]) => [fileOf(name), `${text}\nexport {};\n`]));

function testEach(cases: Record<string, string>, diagnostics: () => Diagnostic[]) {
  test.each(Object.keys(cases))("%s", (name) => {
    const found = diagnostics().filter(({ file }) => file === fileOf(name));
    expect(places(found)).toEqual(markedFaults(fileOf(name), cases[name]!));
  });
  test("nothing else is reported", () => {
    expect(diagnostics().filter(({ file }) => !(file in filesOf(cases)))).toEqual([]);
  });
}

describe.each(versions)("guards on TypeScript %s", (typescript) => {
  let dir: string;
  let diagnostics: Diagnostic[];
  beforeAll(async () => {
    const files = {
      ...filesOf(GUARDS),
      ...SUPPORT,
      ...config(PROFILES, { rules: { "barrel-cycle": "off", "undeclared-import": "off" } }),
      "package.json": JSON.stringify({ devDependencies: { typefold: "*" } }),
      "tsconfig.json": tsconfig({ paths: { "~/*": ["./src/*"] } }),
    };
    dir = createProject(files, { typescript, packages: ["@types/node"] });
    ({ diagnostics } = await checkProject({ dir }));
  });
  testEach(GUARDS, () => diagnostics);

  test("one profile alone gets the same errors", async () => {
    const alone = await checkProject({ dir, profile: "node" });
    const expected = diagnostics.filter(({ profiles }) => profiles!.includes("node"));
    expect(places(alone.diagnostics)).toEqual(
      places(expected.map((each) => ({ ...each, profiles: ["node"] }))),
    );
  });

  test("a type that only an #if hides is a warning, and so is a member after a test that proves nothing", () => {
    expect(diagnostics.filter(({ severity }) => severity === "warning").map(({ file }) => file)).toEqual([
      fileOf("a member that may have been tested for"),
      fileOf("a type under the author's own #if"),
    ]);
  });

  test("the help says what to do", () => {
    const helpIn = (name: string) => diagnostics.findLast(({ file }) => file === fileOf(name))?.help;
    expect(helpIn("errors under a guard")).toContain(
      'window is declared only in browser. Use it under `typeof window !== "undefined"`',
    );
    expect(helpIn("a type under the author's own #if")).toContain(
      "declared only under `#if SERVER` (line 2)",
    );
    expect(helpIn("a test of a name under the author's own #if")).toContain("only under `#if SERVER`");
    expect(helpIn("a comparison with undefined")).toContain("throws where window is missing");
    expect(helpIn("a name that no profile declares")).toMatch(/^No profile declares windwo/);
  });
});

test("the examples in the docs pass", async () => {
  const page = fs.readFileSync(path.join(repository, "docs/guards.md"), "utf8");
  const examples = [...page.matchAll(/```ts\n([^]*?)```/g)].map(([, code], at) => [`src/${at}.ts`, code]);
  const files = { ...Object.fromEntries(examples), "tsconfig.json": tsconfig(), ...config(ENVIRONMENTS) };
  const dir = createProject(files, { typescript: "7.1", packages: ["@types/node"] });
  expect(examples.length).toBeGreaterThan(0);
  expect((await checkProject({ dir })).diagnostics).toEqual([]);
});

test("emit gives a guarded value its real type, where every environment can name it", () => {
  const guarded = (value: string, otherwise: string) =>
    `typeof window !== "undefined" ? ${value} : ${otherwise};`;
  const source = lines(
    `export const width = ${guarded("window.innerWidth", "80")}`,
    `export const title = () => ${guarded("document.title", "undefined")}`,
    `export const win = ${guarded("window", "undefined")}`,
    'export const parsed = JSON.parse("1");',
  );
  const files = { "src/a.ts": source, "tsconfig.json": tsconfig(), ...config(ENVIRONMENTS) };
  const dir = createProject(files, { typescript: "7.1", packages: ["@types/node"] });
  expect(runCli(dir, "emit", "--profile", "node", "--out-dir", "out").status).toBe(0);
  expect(contentsOf(dir)["out/a.d.ts"]).toBe(
    lines(
      "export declare const width: number;",
      "export declare const title: () => string | undefined;",
      "export declare const win: any;",
      "export declare const parsed: any;",
    ),
  );
});

describe.each(versions)("optional globals on TypeScript %s", (typescript) => {
  let diagnostics: Diagnostic[];
  beforeAll(async () => {
    const files = {
      ...filesOf(OPTIONAL),
      ...config({
        old: { define: { MODERN: false }, optionalGlobals: ["BigInt", "Cypress"] },
        modern: { define: { MODERN: true } },
      }),
      "src/cypress.d.ts": "declare var Cypress: { env: number };",
      "package.json": JSON.stringify({ devDependencies: { typefold: "*" } }),
      "tsconfig.json": tsconfig(),
    };
    ({ diagnostics } = await checkProject({ dir: createProject(files, { typescript }) }));
  });
  testEach(OPTIONAL, () => diagnostics);

  test("the rule is unguarded-global", () => {
    expect(diagnostics.find(({ file }) => file === fileOf("uses"))).toMatchObject({
      rule: "unguarded-global",
      severity: "error",
      column: 5,
    });
  });
});

test("a guard that lies too deep for one file does not spoil it for another", async () => {
  const chain = Array.from({ length: 60 }, (_, index) => [
    `src/guard${index}.ts`,
    index === 0
      ? 'export const is0 = typeof window !== "undefined";'
      : `import { is${index - 1} } from "./guard${index - 1}";\nexport const is${index} = !!is${index - 1};`,
  ]);
  const use = (index: number) => `import { is${index} } from "./guard${index}";\nif (is${index}) alert(1);`;
  const files = {
    ...config(ENVIRONMENTS),
    ...Object.fromEntries(chain),
    "tsconfig.json": tsconfig(),
    "src/a.ts": use(59),
    "src/b.ts": use(20),
  };
  const dir = createProject(files, { typescript: "7.1", packages: ["@types/node"] });
  expect(places((await checkProject({ dir })).diagnostics)).toEqual(["src/a.ts:2@node"]);
});
