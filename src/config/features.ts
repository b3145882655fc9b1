// The FEATURES symbol. esbuild has no call that says what a target supports, so it is shown a sample
// of the feature: the target has it if forcing the feature on changes nothing.
import type { TransformOptions } from "esbuild";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { esbuildErrors, loadEsbuild } from "./load-esbuild.ts";
import type { Profile } from "./options.ts";

const SAMPLES: Record<string, string> = {
  "arbitrary-module-namespace-names": 'export { a as "b c" } from "m"',
  "array-spread": "[...a]",
  arrow: "a = () => 1",
  "async-await": "async function a() { await b }",
  "async-generator": "async function* a() {}",
  bigint: "a = 1n",
  class: "class A {}",
  "class-field": "class A { b = 1 }",
  "class-private-accessor": "class A { get #b() {} }",
  "class-private-brand-check": "class A { #b; c() { return #b in d } }",
  "class-private-field": "class A { #b = 1 }",
  "class-private-method": "class A { #b() {} }",
  "class-private-static-accessor": "class A { static get #b() {} }",
  "class-private-static-field": "class A { static #b = 1 }",
  "class-private-static-method": "class A { static #b() {} }",
  "class-static-blocks": "class A { static { b() } }",
  "class-static-field": "class A { static b = 1 }",
  "const-and-let": "let a",
  decorators: "@a class B {}",
  "default-argument": "function a(b = 1) {}",
  destructuring: "var [a] = b",
  "dynamic-import": 'import("m")',
  "exponent-operator": "a = b ** c",
  "export-star-as": 'export * as a from "m"',
  "for-await": "async function a() { for await (b of c); }",
  "for-of": "for (a of b);",
  generator: "function* a() {}",
  "import-assertions": 'import "m" assert { type: "json" }',
  "import-attributes": 'import "m" with { type: "json" }',
  "import-defer": 'import defer * as a from "m"',
  "import-meta": "a = import.meta",
  "import-source": 'import source a from "m"',
  "logical-assignment": "a ||= b",
  "nested-rest-binding": "var [...[a]] = b",
  "new-target": "function a() { return new.target }",
  "nullish-coalescing": "a = b ?? c",
  "object-accessors": "a = { get b() {} }",
  "object-extensions": "a = { [b]: 1 }",
  "object-rest-spread": "a = { ...b }",
  "optional-catch-binding": "try { a() } catch {}",
  "optional-chain": "a?.b",
  "regexp-dot-all-flag": "a = /b/s",
  "regexp-lookbehind-assertions": "a = /(?<=b)/",
  "regexp-match-indices": "a = /b/d",
  "regexp-named-capture-groups": "a = /(?<b>c)/",
  "regexp-set-notation": "a = /b/v",
  "regexp-sticky-and-unicode-flags": "a = /b/y",
  "regexp-unicode-property-escapes": "a = /\\p{L}/u",
  "rest-argument": "function a(...b) {}",
  "template-literal": "a = `${b}`",
  "top-level-await": "await a",
  "unicode-escapes": 'a = "\\u{1F600}"',
  using: "{ using a = b }",
};

/** esbuild's other names. They are not syntax, so no sample can show them. */
const NOT_SYNTAX = [
  "from-base64",
  "function-name-configurable",
  "function-or-class-property-access",
  "hashbang",
  "inline-script",
  "node-colon-prefix-import",
  "node-colon-prefix-require",
  "typeof-exotic-object-is-object",
];

export const FEATURE_NAMES: readonly string[] = [...Object.keys(SAMPLES), ...NOT_SYNTAX];

export type Lowering = Required<Pick<TransformOptions, "target" | "supported">>;

/** What to tell esbuild for this profile. Undefined if the profile asks for no lowering. */
export function loweringOf({ target, features = {} }: Profile): Lowering | undefined {
  if (target === undefined && Object.keys(features).length === 0) return undefined;
  return {
    target: [target ?? "esnext"].flat().map((name) => name.toLowerCase()),
    supported: { ...features },
  };
}

function compiled(sample: string, lowering: Lowering): string | undefined {
  try {
    const { code, warnings } = loadEsbuild().transformSync(sample, { ...lowering, logLevel: "silent" });
    return code + warnings.map((warning) => warning.id).join();
  } catch (error) {
    // With nothing to compile, only the options can be at fault.
    if (sample !== "") return void compiled("", lowering);
    throw new TypefoldError(
      `The profile's target cannot be used: ${esbuildErrors(error)?.[0]?.text ?? messageOf(error)}`,
    );
  }
}

function supports(lowering: Lowering, name: string): boolean {
  // Everything else is switched on, so that only this feature can make a difference.
  const others = Object.fromEntries(
    Object.keys(SAMPLES)
      .filter((other) => other !== name)
      .map((other) => [other, true]),
  );
  const sample = SAMPLES[name]!;
  const unrestricted = compiled(sample, { target: "esnext", supported: {} });
  if (compiled(sample, { target: lowering.target, supported: others }) !== unrestricted) return false;
  // A feature that is switched off takes those that build on it along.
  return compiled(sample, { target: "esnext", supported: lowering.supported }) === unrestricted;
}

const EVERYTHING = Object.fromEntries(Object.keys(SAMPLES).map((name) => [name, true]));
const tables = new WeakSet<object>([EVERYTHING]);

/** Whether a value is a `FEATURES` table, in which an unknown key is a mistake. */
export const isFeatureTable = (value: unknown): boolean => tables.has(value as object);

/** The value of `FEATURES`. Each answer is worked out when it is first asked for. */
export function featureTable(profile: Profile): Readonly<Record<string, boolean>> {
  const lowering = loweringOf(profile);
  if (!lowering) return EVERYTHING;
  const table: Record<string, boolean> = { ...profile.features };
  for (const name of Object.keys(SAMPLES)) {
    if (table[name] !== undefined) continue;
    let answer: boolean | undefined;
    const get = (): boolean => (answer ??= supports(lowering, name));
    Object.defineProperty(table, name, { enumerable: true, get });
  }
  tables.add(table);
  return table;
}
