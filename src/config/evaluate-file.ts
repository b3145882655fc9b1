// Runs a configuration file synchronously, as the editor needs, and afresh each time, as watching needs.
// Node's own loader does neither for ES modules, and on Node 20 it does not read TypeScript.
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { readJson } from "../source/json.ts";
import { isFile, readTextFile } from "../source/text-file.ts";
import * as configEntry from "./index.ts";
import { esbuildErrors, loadOneShotEsbuild } from "./load-esbuild.ts";

type Modules = Map<string, { exports: unknown }>;

const EXTENSIONS = [".ts", ".mts", ".cts", ".js", ".mjs", ".cjs", ".json"];

function findRelative(specifier: string, importer: string): string | undefined {
  const base = path.resolve(path.dirname(importer), specifier);
  const guesses = [base, path.join(base, "index")].flatMap((stem) =>
    EXTENSIONS.map((extension) => stem + extension),
  );
  return [base, base.replace(/\.([cm]?)js$/, ".$1ts"), ...guesses].find(isFile);
}

function compile(file: string, text: string): string {
  try {
    const loader = /\.[cm]?ts$/i.test(file) ? "ts" : "js";
    const options = {
      loader,
      format: "cjs",
      define: { "import.meta": "__importMeta" },
      logLevel: "silent",
    } as const;
    return loadOneShotEsbuild().transformSync(text, options).code.replace(/^#!/, "//");
  } catch (error) {
    const first = esbuildErrors(error)?.[0];
    if (!first?.location) throw error;
    const reason = first.text.startsWith("Top-level await")
      ? "A configuration file cannot use top-level await, because editors load it synchronously."
      : first.text;
    throw new TypefoldError(`${file}:${first.location.line}:${first.location.column + 1}: ${reason}`);
  }
}

/** The last version of each file, since a watcher loads the configuration for every build. */
const compiled = new Map<string, { text: string; code: string }>();

function codeOf(file: string): string {
  const { text } = readTextFile(file);
  if (compiled.get(file)?.text !== text) compiled.set(file, { text, code: compile(file, text) });
  return compiled.get(file)!.code;
}

function run(file: string, modules: Modules): unknown {
  const known = modules.get(file);
  if (known) return known.exports;
  const module = { exports: {} as unknown };
  modules.set(file, module);
  if (/\.json$/i.test(file)) return (module.exports = readJson(file));

  const requirePackage = createRequire(file);
  const require = (specifier: string): unknown => {
    // Answered here, so that it also works where typefold is run through npx.
    if (specifier === "typefold/config") return configEntry;
    const own = specifier.startsWith(".") ? findRelative(specifier, file) : undefined;
    return own ? run(own, modules) : requirePackage(specifier);
  };
  const dirname = path.dirname(file);
  const given = {
    module,
    exports: module.exports,
    require,
    __filename: file,
    __dirname: dirname,
    __importMeta: { url: pathToFileURL(file).href, filename: file, dirname },
  };
  // In a block, so that the file may declare these names itself.
  compileFunction(`{${codeOf(file)}\n}`, Object.keys(given), { filename: file })(...Object.values(given));
  return module.exports;
}

/** The file's default export, and the files that it was made from. */
export function evaluateFile(file: string): { value: unknown; files: string[] } {
  const modules: Modules = new Map();
  let value: unknown;
  try {
    value = run(file, modules);
  } catch (error) {
    if (error instanceof TypefoldError) throw error;
    throw new TypefoldError(`${file} could not be loaded: ${messageOf(error)}`, { cause: error });
  }
  const namespace = value as { __esModule?: boolean; default?: unknown } | null;
  if (namespace?.__esModule) {
    if (!("default" in namespace)) {
      throw new TypefoldError(`${file} has no default export. Write: export default defineConfig({ ... })`);
    }
    value = namespace.default;
  }
  return { value, files: [...modules.keys()] };
}
