// Checks the configuration and the plugin's options, and names the first key that is wrong.
import { inspect, types } from "node:util";
import { TypefoldError } from "../source/errors.ts";
import { isPlainObject } from "../source/json.ts";
import { suggest } from "../source/nearest.ts";
import { FEATURE_NAMES } from "./features.ts";
import type { Config, Define, PluginOptions, Profile } from "./options.ts";
import { ruleNames } from "./rules.ts";

/** Returns what is wrong with the value at `path`, if anything. */
type Check = (value: unknown, path: string) => string | undefined;

const mustBe = (wanted: string, value: unknown, path: string): string =>
  `${path ? `"${path}"` : "It"} must be ${wanted}, but is ${inspect(value, { depth: 0, breakLength: Infinity })}.`;

const is =
  (wanted: string, fits: (value: unknown) => boolean): Check =>
  (value, path) =>
    fits(value) ? undefined : mustBe(wanted, value, path);

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

const oneOf = (...choices: string[]): Check =>
  is(choices.map((choice) => `"${choice}"`).join(" or "), (value) => choices.includes(value as string));

/** An object whose values each pass the check for their key. Without `keys`, any key will do. */
const record =
  (checkFor: (key: string) => Check, keys?: readonly string[]): Check =>
  (value, path) => {
    if (!isPlainObject(value)) return mustBe("an object", value, path);
    for (const key of Object.keys(value)) {
      const item = value[key];
      const at = path ? `${path}.${key}` : key;
      if (keys && !keys.includes(key)) return `Unknown key "${at}". ${suggest(key, keys)}`;
      const problem = item === undefined ? undefined : checkFor(key)(item, at);
      if (problem) return problem;
    }
    return undefined;
  };

const shape = (fields: Record<string, Check>): Check => record((key) => fields[key]!, Object.keys(fields));

const symbolValue =
  (depth: number): Check =>
  (value, path) => {
    if (
      value === null ||
      typeof value === "string" ||
      typeof value === "number" ||
      typeof value === "boolean"
    )
      return undefined;
    if (depth > 64)
      return `"${path.split(".", 2).join(".")}" holds itself, or nests more than 64 levels deep.`;
    if (Array.isArray(value)) return record(() => symbolValue(depth + 1))({ ...value }, path);
    if (isPlainObject(value)) return record(() => symbolValue(depth + 1))(value, path);
    return mustBe("a string, number, boolean, null, array or plain object", value, path);
  };

const boolean = is("true or false", (value) => typeof value === "boolean");
const text = is("a string", isText);
const texts = is("an array of strings", isTexts);
const define = record(() => symbolValue(0));
const portability = shape({ assume: texts, ignore: texts });
const patterns = is("a glob, a regular expression or an array of them", (value) =>
  [value].flat().every((item) => isText(item) || types.isRegExp(item)),
);

const profile = shape({
  define,
  lib: texts,
  types: is('an array of strings, or "declared"', (value) => value === "declared" || isTexts(value)),
  entry: is("an array of one or more strings", (value) => isTexts(value) && (value as string[]).length > 0),
  conditions: texts,
  exclude: texts,
  optionalGlobals: texts,
  target: is('a target such as "es2020" or "chrome90", or an array of them', (value) =>
    [value]
      .flat()
      .every((item) => typeof item === "string" && /^(?:esnext|[a-z]+\d+(?:\.\d+){0,2})$/i.test(item)),
  ),
  features: record(() => boolean, FEATURE_NAMES),
} satisfies Record<keyof Profile, Check>);

const configFields = {
  define,
  env: boolean,
  unknownSymbols: oneOf("error", "false"),
  profiles: record(() => profile),
  precompile: shape({
    serializers: texts,
    timeout: is(
      "a number of milliseconds from 1 to 2147483647",
      (value) => typeof value === "number" && value >= 1 && value < 2 ** 31,
    ),
  }),
  portability,
  rules: (value, path) => record(() => oneOf("off", "warning", "error"), ruleNames())(value, path),
} satisfies Record<keyof Config, Check>;

const config = shape(configFields);

const pluginFields = {
  ...configFields,
  profile: text,
  include: patterns,
  exclude: patterns,
  declarations: (value, path) =>
    shape({ outDir: text })(value, path) ?? text((value as { outDir?: unknown }).outDir, `${path}.outDir`),
  portability: (value, path) => (typeof value === "boolean" ? undefined : portability(value, path)),
} satisfies Record<keyof PluginOptions, Check>;

function enforce(problem: string | undefined, origin: string): void {
  if (problem) throw new TypefoldError(`${origin}: ${problem}`);
}

export function validateConfig(value: unknown, origin: string): asserts value is Config {
  enforce(config(value, ""), origin);
}

export function checkedPluginOptions(value: PluginOptions): PluginOptions {
  enforce(shape(pluginFields)(value, ""), "typefold's plugin options");
  return value;
}

export function validateDefine(value: unknown): asserts value is Define {
  enforce(define(value, "define"), "typefold's options");
}
