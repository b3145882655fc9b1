// Runs a configuration file synchronously, as the editor needs, and afresh each time, as watching needs.
// Node's own loader does neither for ES modules, and on Node 20 it does not read TypeScript.
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { readJson } from "../source/json.ts";
import { readTextFile } from "../source/text-file.ts";
import * as configEntry from "./index.ts";
import { esbuildErrors, loadOneShotEsbuild } from "./load-esbuild.ts";
import { isTypeScriptFile } from "../resolution/extensions.ts";
import type { ImportMode } from "../resolution/find-package.ts";
import { RunTimeResolver } from "../resolution/run-time-resolver.ts";
import { isRelative } from "../resolution/specifier.ts";
import { isInNodeModules } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";

interface Evaluation {
  modules: Map<string, { exports: unknown }>;
  /** The file that a specifier loads. Throws if there is none. */
  resolve(specifier: string, importer: string, mode: ImportMode): string;
}

/** `require` of an ES module fails so on top-level await, and under Yarn PnP on its imports of other packages. */
const NEEDS_ASYNC_LOADER = ["ERR_REQUIRE_ASYNC_MODULE", "ERR_MODULE_NOT_FOUND", "ERR_REQUIRE_ESM"];

function startEvaluation(): Evaluation {
  const resolverOf = remembered((style: "sources" | "project") => new RunTimeResolver(style));
  return {
    modules: new Map(),
    resolve(specifier, importer, mode) {
      if (specifier.startsWith("file:")) return fileURLToPath(specifier);
      const first = resolverOf("sources").resolve(specifier, importer, mode);
      // Compiling turns `import` into `require`, so the other mode may be the one that was written.
      const file =
        first.path ??
        resolverOf("sources").resolve(specifier, importer, mode === "import" ? "require" : "import").path ??
        resolverOf("project").resolve(specifier, importer, mode).path;
      if (file !== undefined) return file;
      throw Object.assign(new Error(`${first.error}, imported from ${importer}`), {
        code: "MODULE_NOT_FOUND",
      });
    },
  };
}

function compile(file: string, text: string): string {
  try {
    const loader = /\.[cm]?ts$/i.test(file) ? "ts" : /\.tsx$/i.test(file) ? "tsx" : "js";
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

/** The project's own files are run afresh. Installed JavaScript is left to Node. */
function load(specifier: string, importer: string, evaluation: Evaluation): unknown {
  // Answered here, so that it also works where typefold is run through npx.
  if (specifier === "typefold/config") return configEntry;
  const require = createRequire(importer);
  if (isBuiltin(specifier)) return require(specifier);
  const file = evaluation.resolve(specifier, importer, /\.c[jt]s$/.test(importer) ? "require" : "import");
  const isInstalled = isInNodeModules(file) && !isRelative(specifier);
  if (!file.endsWith(".node") && (!isInstalled || isTypeScriptFile(file))) return run(file, evaluation);
  try {
    return require(file);
  } catch (error) {
    if (!NEEDS_ASYNC_LOADER.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    const commonJs = evaluation.resolve(specifier, importer, "require");
    return commonJs === file ? run(file, evaluation) : require(commonJs);
  }
}

function run(file: string, evaluation: Evaluation): unknown {
  const { modules } = evaluation;
  const known = modules.get(file);
  if (known) return known.exports;
  const module = { exports: {} as unknown };
  modules.set(file, module);
  if (/\.json$/i.test(file)) return (module.exports = readJson(file));

  const resolve = (specifier: string): string =>
    isRelative(specifier)
      ? new URL(specifier, pathToFileURL(file)).href
      : pathToFileURL(evaluation.resolve(specifier, file, "import")).href;
  const dirname = path.dirname(file);
  const given = {
    module,
    exports: module.exports,
    require: Object.assign((specifier: string) => load(specifier, file, evaluation), {
      resolve: (specifier: string) => evaluation.resolve(specifier, file, "require"),
    }),
    __filename: file,
    __dirname: dirname,
    __importMeta: { url: pathToFileURL(file).href, filename: file, dirname, resolve },
  };
  // In a block, so that the file may declare these names itself.
  compileFunction(`{${codeOf(file)}\n}`, Object.keys(given), { filename: file })(...Object.values(given));
  return module.exports;
}

/** The file's default export, and the files that it was made from. */
export function evaluateFile(file: string): { value: unknown; files: string[] } {
  const evaluation = startEvaluation();
  let value: unknown;
  try {
    value = run(file, evaluation);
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
  return { value, files: [...evaluation.modules.keys()] };
}
