// Reads the bundler's settings that build-time code must follow: `define`, JSX and decorator metadata.
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { HostSettings, JsxSettings } from "../precompile/context.ts";
import { RunTimeResolver } from "../resolution/run-time-resolver.ts";

type Options = Record<string, unknown>;

const isOptions = (value: unknown): value is Options =>
  typeof value === "object" &&
  value !== null &&
  [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** Vite takes any value that is not a string as JSON. */
export const viteDefine = (define: Options = {}): Record<string, string> =>
  Object.fromEntries(
    Object.entries(define).map(([name, code]) => [
      name,
      typeof code === "string" ? code : (JSON.stringify(code) ?? "undefined"),
    ]),
  );

/** In DefinePlugin, the strings in an object are code too, and each property can be named by its path. */
export function webpackDefine(definitions: Options): Record<string, string> {
  const define: Record<string, string> = {};
  const codeOf = (value: unknown, name: string | undefined): string => {
    const entryOf = ([key, each]: [string, unknown]): string =>
      `${JSON.stringify(key)}: ${codeOf(each, name && `${name}.${key}`)}`;
    const code = isOptions(value)
      ? `{${Object.entries(value).map(entryOf).join(", ")}}`
      : Array.isArray(value)
        ? `[${value.map((each) => codeOf(each, undefined)).join(", ")}]`
        : typeof value === "object" && value && !(value instanceof RegExp)
          ? `(() => { throw new Error(${JSON.stringify(`Only webpack can compute ${name}.`)}); })()`
          : `${value}${typeof value === "bigint" ? "n" : ""}`;
    // The other variables of `process.env` are still the program's.
    if (name && !(isOptions(value) && /^(?:process|process\.env|import\.meta\.env)$/.test(name)))
      define[name] = code;
    return code;
  };
  for (const [name, value] of Object.entries(definitions)) codeOf(value, name);
  return define;
}

/** Takes the JSX options of esbuild, Oxc, SWC, Babel or Rollup, which differ only in their names. */
export function jsxSettings(options: unknown): JsxSettings | undefined {
  if (!isOptions(options)) return options === "react" ? { runtime: "classic" } : undefined;
  const text = (...names: string[]): string | undefined =>
    names.map((name) => options[name]).find((value) => typeof value === "string");
  const mode = text("runtime", "jsx", "mode");
  const settings: JsxSettings = {
    runtime: mode === "automatic" ? mode : mode === "classic" || mode === "transform" ? "classic" : undefined,
    factory: text("jsxFactory", "pragma", "factory"),
    fragment: text("jsxFragment", "pragmaFrag", "fragment"),
    importSource: text("jsxImportSource", "importSource"),
    inject: text("jsxInject"),
  };
  return Object.values(settings).some(Boolean) ? settings : undefined;
}

/** The first JSX options among those of webpack's loaders, however deep they lie. */
export function jsxSettingsIn(value: unknown, depth = 0): JsxSettings | undefined {
  if (depth > 12 || !(isOptions(value) || Array.isArray(value))) return undefined;
  const own = jsxSettings(value);
  return (
    own ??
    Object.values(value).reduce<JsxSettings | undefined>(
      (found, each) => found ?? jsxSettingsIn(each, depth + 1),
      undefined,
    )
  );
}

/** What Oxc's output calls, as TypeScript defines it. It stands on one line. */
const DECORATOR_HELPERS = `const babelHelpers = {
  decorate(decorators, target, key, descriptor) {
    const isClass = arguments.length < 3;
    let result = isClass ? target : descriptor === null ? Object.getOwnPropertyDescriptor(target, key) : descriptor;
    for (const each of decorators.toReversed()) result = each?.(...(isClass ? [result] : [target, key, result])) || result;
    if (!isClass && result) Object.defineProperty(target, key, result);
    return result;
  },
  decorateMetadata: (key, value) => Reflect.metadata?.(key, value),
  decorateParam: (index, decorator) => (target, key) => void decorator(target, key, index),
};`.replace(/\n\s*/g, " ");

type Compiled = { code: string; errors?: { message: string }[] };

interface OxcHost {
  transformWithOxc?(text: string, file: string, options: object): Promise<Compiled>;
  transformSync?(file: string, text: string, options: object): Compiled;
}

/** Has the project's own Vite or Rolldown write the metadata. */
export const metadataByOxc =
  (specifier: "vite" | "rolldown/utils", root: string): HostSettings["decoratorMetadata"] =>
  async (text, file, lang) => {
    const found = new RunTimeResolver("node").resolve(specifier, path.join(root, "index.js"), "import").path;
    const oxc = (await import(found ? pathToFileURL(found).href : specifier)) as OxcHost;
    const decorator = { legacy: true, emitDecoratorMetadata: true };
    const options = { lang, decorator, jsx: "preserve", helpers: { mode: "External" }, target: "esnext" };
    const { code, errors } =
      (await oxc.transformWithOxc?.(text, file, options)) ?? oxc.transformSync!(file, text, options);
    if (errors?.[0]) throw new Error(errors[0].message);
    return `${DECORATOR_HELPERS} ${code}`;
  };
