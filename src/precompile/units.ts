// Resolves, folds and compiles the modules of one realm, ready to send to the worker.
import path from "node:path";
import { isScript, isStyle, languageOf } from "../conditionals/languages.ts";
import { esbuildErrors } from "../config/load-esbuild.ts";
import { isRelative } from "../resolution/specifier.ts";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { parseJson } from "../source/json.ts";
import { isInNodeModules, relativePath } from "../source/paths.ts";
import { staticImports } from "../source/syntax.ts";
import { readTextFile } from "../source/text-file.ts";
import { definesIn, jsxSettingsOf, type Transpiler, type TranspileRequest } from "./compile.ts";
import type { BuildContext } from "./context.ts";
import { exportSlice } from "./analysis/export-slice.ts";
import { factsOf, inFile, planFile, readHelper, type ScriptFacts } from "./analysis/helper.ts";
import type { ImportTarget, Unit } from "./protocol.ts";
import { BuildTimeResolver, type HostResolve } from "../resolution/build-time-resolver.ts";
import type { SiteIdentity } from "./analysis/sites.ts";
import type { Slice, SliceOptions } from "./analysis/slice.ts";
import { withDecoratorMetadata } from "./decorator-metadata.ts";
import { expandImportGlobs } from "./import-glob.ts";
import { EXTENSIONS } from "../resolution/run-time-resolver.ts";
import type { ImportMode } from "../resolution/find-package.ts";

export interface UnitEntry {
  unit: Unit;
  /** How its code came from its source, for stack traces. */
  origin: { source: string; rendered: Slice; request?: TranspileRequest } | undefined;
  keepsState: boolean;
  /** The `precompile()` calls in it. */
  sites: SiteIdentity[];
  /** The folders that its `import.meta.glob` calls listed. */
  folders: string[];
  /** Files that it depends on besides its own: a tsconfig, a helper that failed, a file that was looked for. */
  inputs: string[];
  /** Settles when its own imports are known, but not yet theirs. */
  linked: Promise<void> | undefined;
  requires: string[];
}

/** A target, and the files whose change could make it another. */
type Found = [target: ImportTarget, inputs: string[]];

/** A style sheet has no value, unless it is a CSS module. */
export const isPlainStyleSheet = (file: string): boolean =>
  isStyle(languageOf(file)) && !/\.module\./.test(file);

/** An asset has no known exports, so it is taken whole, and a read of any property fails. */
function withoutNamespace(code: string, specifier: string): string {
  const statement = /\b(import|export)(\s+[\w$]+\s*,)?\s*\*\s*as\s+([\w$]+)(?=\s+from\s*["']([^"']+)["'])/g;
  return code.replace(
    statement,
    (all, keyword: string, first: string | undefined, name: string, from: string) =>
      from === specifier ? `${keyword}${first ?? ""} { default as ${name} }` : all,
  );
}

let lastId = 0;

export class Units {
  readonly entries = new Map<number, UnitEntry>();
  readonly resolver = new BuildTimeResolver();
  readonly #context: BuildContext;
  readonly #transpiler: Transpiler;
  readonly #byFile = new Map<string, Promise<UnitEntry>>();
  readonly #found = new Map<string, Promise<Found>>();

  constructor(context: BuildContext, transpiler: Transpiler) {
    this.#transpiler = transpiler;
    this.#context = context;
  }

  #register(file: string, format: Unit["format"], code: string, fields: Partial<UnitEntry> = {}): UnitEntry {
    const unit: Unit = {
      id: ++lastId,
      file,
      format,
      code,
      nodeInterop: this.resolver.usesNodeInterop(file),
      imports: {},
    };
    const entry: UnitEntry = {
      unit,
      origin: undefined,
      keepsState: false,
      sites: [],
      folders: [],
      inputs: [],
      linked: undefined,
      requires: [],
      ...fields,
    };
    this.entries.set(unit.id, entry);
    return entry;
  }

  /** How the slices of a file with JSX or decorators must be written. */
  sliceOptions(file: string): SliceOptions {
    const { host } = this.#context;
    const tsconfig = this.resolver.tsconfigOf(file);
    const { runtime, factory = "React", fragment = "React" } = jsxSettingsOf({ tsconfig, host });
    return {
      jsxFactories: runtime === "classic" ? [factory, fragment].map((name) => name.split(".", 1)[0]!) : [],
      hasMetadata:
        typeof host.decoratorMetadata === "function" &&
        tsconfig?.tsconfig.compilerOptions.emitDecoratorMetadata === true,
    };
  }

  /** Compiles text that was made from a script. Throws a `TypefoldError` if esbuild refuses it. */
  async compile(
    script: ScriptFacts,
    rendered: Slice,
    format: Unit["format"],
    fields: Pick<UnitEntry, "keepsState" | "sites">,
    resolve: HostResolve,
  ): Promise<UnitEntry> {
    const { file, dialect, source } = script;
    const { host, root } = this.#context;
    const hasGlob = host.hasImportGlob && rendered.text.includes("import.meta.glob");
    if (rendered.isPlain && !hasGlob && Object.keys(definesIn(rendered.text, host)).length === 0)
      return this.#register(file, format, rendered.text, { ...fields, origin: { source, rendered } });
    try {
      const tsconfig = this.resolver.tsconfigOf(file);
      const inject = /\.[jt]sx$/.test(file) && host.jsx?.inject;
      const text = await withDecoratorMetadata(
        inject ? `${rendered.text}\n${inject}` : rendered.text,
        script,
        tsconfig,
        this.#context,
      );
      const request: TranspileRequest = { text, dialect, format, tsconfig, host };
      let code = await this.#transpiler.compile(request);
      const folders: string[] = [];
      const resolveAlias = (pattern: string): Promise<string | undefined> =>
        resolve(pattern, file).then((found) => (found && path.isAbsolute(found) ? found : undefined));
      if (hasGlob) code = await expandImportGlobs(code, { file, root, folders, resolveAlias });
      // Positions mean nothing in text that the bundler has compiled.
      const copies = text.startsWith(rendered.text) ? rendered.copies : [];
      return this.#register(file, format, code, {
        ...fields,
        origin: { source, rendered: { text, copies }, request },
        folders,
        requires: script.requires.filter((specifier) => code.includes(specifier)),
        inputs: [...(tsconfig?.tsconfigFilePaths ?? [])],
      });
    } catch (error) {
      const reason = esbuildErrors(error)?.[0]?.text ?? messageOf(error);
      throw new TypefoldError(
        `${relativePath(this.#context.root, file)} cannot be compiled to run at build time: ${reason}`,
      );
    }
  }

  async #read(file: string, query: string, kind: ImportMode, host: HostResolve): Promise<UnitEntry> {
    const name = relativePath(this.#context.root, file);
    if (query === "?raw")
      return this.#register(
        file,
        "module",
        `export default ${JSON.stringify(readTextFile(file, name).text)}`,
      );
    if (file.endsWith(".json")) {
      const { text } = readTextFile(file, name);
      parseJson(text, name);
      return this.#register(file, "commonjs", `module.exports = JSON.parse(${JSON.stringify(text)})`);
    }
    const { script, rendered, format, keepsState, sites } = readHelper(file, this.#context);
    if (kind === "import" && format === "commonjs") return this.#load(file, query, "require", host);
    // `require` cannot wait for an ES module to link, so it gets a CommonJS copy.
    return this.compile(
      factsOf(script),
      rendered,
      kind === "require" ? "commonjs" : format,
      { keepsState, sites },
      host,
    );
  }

  #load(file: string, query: string, kind: ImportMode, host: HostResolve): Promise<UnitEntry> {
    const key = `${kind} ${file}${query}`;
    if (!this.#byFile.has(key)) this.#byFile.set(key, this.#read(file, query, kind, host));
    return this.#byFile.get(key)!;
  }

  async #find(specifier: string, importer: string, kind: ImportMode, host: HostResolve): Promise<Found> {
    const failed = (reason: string): ImportTarget => ({
      error: `The import of ${JSON.stringify(specifier)} in ${relativePath(this.#context.root, importer)} failed. ${reason}`,
    });
    const resolved = await this.resolver.resolve(specifier, importer, kind, host);
    if ("builtin" in resolved) return [{ native: resolved.builtin }, []];
    if ("error" in resolved) {
      const stem = path.resolve(path.dirname(importer), specifier);
      const guesses = isRelative(specifier)
        ? [stem, ...EXTENSIONS.map((end) => stem.replace(/\.[cm]?js$/, "") + end)]
        : [];
      return [failed(resolved.error), guesses];
    }
    const { file, query } = resolved;
    const isInstalled = isInNodeModules(file) && !this.#context.includes(file);
    if (isInstalled && query === "" && /\.(?:[cm]?js|node)$/.test(file)) return [{ native: file }, []];
    if (query === "" ? !isScript(languageOf(file)) && !file.endsWith(".json") : query !== "?raw") {
      const asset = `It uses the value of ${relativePath(this.#context.root, file)}${query}, which only the bundler can make. Use that value outside the call, or read the file with node:fs or ?raw.`;
      return [{ asset, names: [] }, []];
    }
    try {
      return [{ unit: (await this.#load(file, query, kind, host)).unit.id }, []];
    } catch (error) {
      if (!(error instanceof TypefoldError)) throw error;
      return [failed(error.message), [file]];
    }
  }

  find(specifier: string, importer: string, kind: ImportMode, host: HostResolve): Promise<Found> {
    const key = `${kind}\0${path.dirname(importer)}\0${specifier}`;
    if (!this.#found.has(key)) this.#found.set(key, this.#find(specifier, importer, kind, host));
    return this.#found.get(key)!;
  }

  async #exportsOfCaller(file: string, names: readonly string[], host: HostResolve): Promise<ImportTarget> {
    try {
      const plan = planFile(file, this.#context);
      const slice = inFile(relativePath(this.#context.root, file), plan.script.text.source, () =>
        exportSlice(plan, names, this.sliceOptions(file)),
      );
      const entry = await this.compile(
        factsOf(plan.script),
        slice,
        "module",
        { keepsState: true, sites: [] },
        host,
      );
      return { unit: entry.unit.id };
    } catch (error) {
      if (!(error instanceof TypefoldError)) throw error;
      return { error: error.message };
    }
  }

  async #linkOne(
    { unit, origin, inputs, requires }: UnitEntry,
    caller: string,
    host: HostResolve,
  ): Promise<void> {
    const add = async (key: string, specifier: string, kind: ImportMode, names?: string[]): Promise<void> => {
      if (Object.hasOwn(unit.imports, key)) return;
      const [target, more] = await this.find(specifier, unit.file, kind, host);
      const leadsBack =
        names &&
        unit.file !== caller &&
        "unit" in target &&
        this.entries.get(target.unit)!.origin &&
        this.entries.get(target.unit)!.unit.file === caller;
      unit.imports[key] = leadsBack ? await this.#exportsOfCaller(caller, names, host) : target;
      if ("asset" in target && names) {
        unit.imports[key] = { ...target, names: names.filter((name) => name !== "*" && name !== "default") };
        unit.code = withoutNamespace(unit.code, specifier);
      }
      inputs.push(...more);
    };
    const imports =
      unit.format === "module" ? [...(origin?.rendered.imports ?? staticImports(unit.code))] : [];
    // In a CommonJS copy, the imports have become calls.
    const converted =
      unit.format === "commonjs"
        ? Array.from(unit.code.matchAll(/\brequire\("([^"\\]+)"\)/g), (match) => match[1]!)
        : [];
    await Promise.all([
      ...imports.map(([specifier, names]) => add(specifier, specifier, "import", names)),
      ...[...requires, ...converted].map((specifier) => add(`require ${specifier}`, specifier, "require")),
    ]);
  }

  /** Resolves and compiles all that `root` imports, however indirectly. Cycles need no care: each entry waits only for its own. */
  async link(root: UnitEntry, caller: string, host: HostResolve): Promise<void> {
    const seen = new Set<UnitEntry>();
    const visit = async (entry: UnitEntry): Promise<void> => {
      if (seen.has(entry)) return;
      seen.add(entry);
      await (entry.linked ??= this.#linkOne(entry, caller, host));
      await Promise.all(this.#importedBy(entry).map(visit));
    };
    await visit(root);
  }

  #importedBy({ unit }: UnitEntry): UnitEntry[] {
    return Object.values(unit.imports).flatMap((target) =>
      "unit" in target ? this.entries.get(target.unit)! : [],
    );
  }

  /** A linked entry and all that it imports. */
  graphOf(id: number): UnitEntry[] {
    const graph = new Set([this.entries.get(id)!]);
    for (const entry of graph) for (const imported of this.#importedBy(entry)) graph.add(imported);
    return [...graph];
  }
}
