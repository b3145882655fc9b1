// Holds the guard analysis to what random guards really do when they run with each environment's globals.
import vm from "node:vm";
import { beforeAll, expect, test } from "vitest";
import { checkProject } from "../../dist/src/api.js";
import { tsconfig } from "../compiler/projects.ts";
import { createProject } from "../support/project.ts";
import { seeded } from "../support/random.ts";
import { config, ENVIRONMENTS } from "./marked.ts";

const COUNT = 600;
const { pick, chance } = seeded(15);

const GLOBALS = {
  browser: "var window = globalThis, self = globalThis, document = { title: 't', createElement() {} };",
  node: "var global = globalThis, Buffer = function () {}, process = { pid: 1, env: {}, versions: { node: '20' } };",
};

const TESTS = [
  'typeof window !== "undefined"',
  'typeof process === "object"',
  'typeof globalThis.document == "undefined"',
  '"process" in globalThis',
  "globalThis.document",
  "globalThis.process?.env",
  "globalThis.window?.document",
  "globalThis.process?.versions?.node",
  'typeof self === "object" && self.document',
];

/** `unknown` is a parameter, so a test that has it has no known answer. */
function anyTest(depth: number): string {
  if (depth === 0) return chance(0.12) ? "unknown" : pick(TESTS);
  const inner = () => `(${anyTest(depth - 1)})`;
  return pick([
    () => anyTest(0),
    () => `!${inner()}`,
    () => `Boolean${inner()}`,
    () => `${inner()} && ${inner()}`,
    () => `${inner()} || ${inner()}`,
    () => `${inner()} ?? ${inner()}`,
    () => `${inner()} ? ${inner()} : ${inner()}`,
    () => `${inner()} ${pick(["!== undefined", "== null", "=== null"])}`,
    () => `(() => !!${inner()})()`,
  ])();
}

const HOLDERS: ((test: string) => [setup: string, test: string])[] = [
  (test) => ["", `(${test})`],
  (test) => [`const is = ${test};`, "is"],
  (test) => [`let is = !!(${test}); if (unknown) is = !is;`, "is"],
  (test) => [`const env = { is: !!(${test}) };`, "env.is"],
  (test) => [`const env = { is: !!(${test}) }; const { is } = env;`, "is"],
  (test) => [`function is() { if (${test}) return true; return false; }`, "is()"],
  () => [`function is() { try { return !!(${anyTest(0)}); } catch { return false; } }`, "is()"],
];

const FORMS: ((test: string, use: string) => string)[] = [
  (test, use) => `if (${test}) ${use};`,
  (test, use) => `if (${test}) {} else ${use};`,
  (test, use) => `if (${test}) return; ${use};`,
  (test, use) => `${test} || ${use};`,
  (test, use) => `const helper = () => ${use}; if (${test}) helper();`,
  (test, use) => `function assertIt() { if (${test}) throw 0; } assertIt(); ${use};`,
  (test, use) => `for (const once of [1]) { if (${test}) continue; ${use}; }`,
  (test, use) => `const maybe = ${test} ? [1] : undefined; maybe?.map(() => ${use});`,
  (test, use) => `try { if (${test}) throw 0; } catch {} ${use};`,
];

const USES = ["document.title", "process.pid", "globalThis.document.title", "globalThis.process.pid"];

const bodies = Array.from({ length: COUNT }, () => {
  const [setup, test] = pick(HOLDERS)(anyTest(pick([0, 1, 2])));
  return `${setup} ${pick(FORMS)(test, pick(USES))}`;
});

function throwsIn(context: vm.Context, body: string): boolean {
  const run = vm.runInContext(`(function (unknown) { ${body} })`, context) as (unknown: boolean) => void;
  return [true, false].some((unknown) => {
    try {
      return void run(unknown);
    } catch (error) {
      return error !== 0;
    }
  });
}

let outcomes: { profile: string; body: string; throws: boolean; isReported: boolean }[];
beforeAll(async () => {
  const source = bodies.map((body, at) => `export function f${at}(unknown: boolean) { ${body} }`).join("\n");
  const files = { "src/a.ts": source, "tsconfig.json": tsconfig(), ...config(ENVIRONMENTS) };
  const { diagnostics } = await checkProject({
    dir: createProject(files, { typescript: "7.1", packages: ["@types/node"] }),
  });
  const missing = diagnostics.filter(({ message }) => /Cannot find name|typeof globalThis/.test(message));
  const reported = new Set(
    missing.flatMap(({ line, profiles }) => profiles!.map((each) => `${line} ${each}`)),
  );
  outcomes = Object.entries(GLOBALS).flatMap(([profile, globals]) => {
    const context = vm.createContext();
    vm.runInContext(globals, context);
    return bodies.map((body, at) => ({
      profile,
      body,
      throws: throwsIn(context, body),
      isReported: reported.has(`${at + 1} ${profile}`),
    }));
  });
});

test("every use that throws is reported", () => {
  const throwing = outcomes.filter(({ throws }) => throws);
  expect(throwing.length).toBeGreaterThan(COUNT / 4);
  expect(throwing.filter(({ isReported }) => !isReported)).toEqual([]);
});

test("no use is reported that guards alone make safe", () => {
  const safe = outcomes.filter(({ throws, body }) => !throws && !body.includes("unknown"));
  expect(safe.length).toBeGreaterThan(COUNT / 2);
  expect(safe.filter(({ isReported }) => isReported)).toEqual([]);
});
