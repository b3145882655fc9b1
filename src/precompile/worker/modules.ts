// Runs units as real ES modules and CommonJS modules that can be thrown away, which Node's own cannot.
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { types } from "node:util";
import vm from "node:vm";
import { JOB, UNIT_PREFIX, type ImportTarget, type Unit } from "../protocol.ts";
import { isInNodeModules } from "../../source/paths.ts";
import { createAsset } from "./assets.ts";
import { RunTimeResolver } from "../../resolution/run-time-resolver.ts";

/** An import that leads nowhere. Its message is complete without a stack. */
export class LinkError extends Error {}

/** What the modules need from the rest of the worker. */
export interface ModuleHooks {
  /** Asks the build about an `import()`. */
  resolve(specifier: string, importer: string): Promise<ImportTarget>;
  /** Fails the running job, also if the code catches the error. */
  abort(error: unknown): void;
  /** What generated code in a unit reports to. */
  jobOf(unit: number): unknown;
}

const nativeRequire = createRequire(import.meta.url);

function synthetic(exports: Record<string, unknown>): vm.Module {
  const names = Object.keys(exports);
  return new vm.SyntheticModule(names, function (this: vm.SyntheticModule) {
    for (const name of names) this.setExport(name, exports[name]);
  });
}

/** CommonJS as a bundler presents it to an `import`. */
function asNamespace(exports: unknown, nodeInterop: boolean): Record<string, unknown> {
  const own = Object(exports) === exports ? (exports as Record<string, unknown>) : {};
  return { ...own, default: own["__esModule"] && !nodeInterop ? own["default"] : exports };
}

export class WorkerModules {
  readonly units = new Map<number, Unit>();
  readonly #instances = new Map<string, Promise<vm.Module>>();
  readonly #commonjs = new Map<number, { exports: unknown }>();
  /** `import.meta.env` */
  env: Record<string, unknown> = {};
  readonly #hooks: ModuleHooks;
  /** The code of the slices that are running. */
  readonly #slices = new Set<Unit>();
  #linking: Promise<unknown> = Promise.resolve();

  constructor(hooks: ModuleHooks) {
    this.#hooks = hooks;
  }

  /** Whether a function with this text is the running slices' own, or that of a slice that they import. */
  isInSlice(source: string): boolean {
    return [...this.#slices].some(({ code }) => code.includes(source));
  }

  /** Runs a unit that nothing imports, and lets go of it. */
  async run(id: number): Promise<void> {
    const unit = this.units.get(id)!;
    this.units.delete(id);
    try {
      await this.#evaluate(this.#create(unit));
    } finally {
      this.#slices.delete(unit);
    }
  }

  /** After a failure some modules are half linked or half run, and none may be used again. */
  forgetInstances(): void {
    this.#instances.clear();
    this.#commonjs.clear();
  }

  async #evaluate(module: vm.Module): Promise<vm.Module> {
    // One graph at a time: two that share a module would each find it half linked.
    const linked = this.#linking.then(() =>
      module.status === "unlinked" ? module.link(this.#linker) : undefined,
    );
    this.#linking = linked.catch(() => undefined);
    await linked;
    await module.evaluate();
    return module;
  }

  readonly #owners = new WeakMap<vm.Module, Unit>();

  readonly #linker = async (specifier: string, importer: vm.Module): Promise<vm.Module> =>
    this.#import(specifier, this.#owners.get(importer)!);

  async #import(specifier: string, importer: Unit): Promise<vm.Module> {
    const target = Object.hasOwn(importer.imports, specifier)
      ? importer.imports[specifier]!
      : await this.#hooks.resolve(specifier, importer.file);
    if ("error" in target) throw new LinkError(target.error);
    const unit = "unit" in target ? this.units.get(target.unit)! : undefined;
    const key =
      unit?.format === "module" ? String(unit.id) : `${importer.nodeInterop} ${JSON.stringify(target)}`;
    if (!this.#instances.has(key)) this.#instances.set(key, this.#instantiate(target, importer.nodeInterop));
    return this.#instances.get(key)!;
  }

  async #instantiate(
    target: Exclude<ImportTarget, { error: string }>,
    nodeInterop: boolean,
  ): Promise<vm.Module> {
    if ("unit" in target) {
      const unit = this.units.get(target.unit)!;
      return unit.format === "module"
        ? this.#create(unit)
        : synthetic(asNamespace(this.#runCommonJs(unit), nodeInterop));
    }
    if ("asset" in target) {
      const asset = this.#createAsset(target.asset);
      return synthetic(Object.fromEntries(["default", ...target.names].map((name) => [name, asset])));
    }
    const { native } = target;
    const namespace = (await import(path.isAbsolute(native) ? pathToFileURL(native).href : native)) as Record<
      string,
      unknown
    >;
    const loaded = isBuiltin(native) ? undefined : nativeRequire.cache[native];
    const isCommonJs = loaded && !types.isModuleNamespaceObject(loaded.exports);
    return synthetic(isCommonJs ? asNamespace(loaded.exports, nodeInterop) : namespace);
  }

  /** What a unit finds on `import.meta`, and as `require`, `__dirname` and `__filename`. */
  #meta(unit: Unit): Record<string, unknown> {
    const { file } = unit;
    let requireHere: NodeJS.Require | undefined;
    // This is the `require` that Node would give the file. The worker resolves nothing for itself with it.
    const native = (): NodeJS.Require => (requireHere ??= createRequire(file));
    const require = (specifier: string): unknown => {
      const key = `require ${specifier}`;
      const target = Object.hasOwn(unit.imports, key) ? unit.imports[key]! : { native: specifier };
      if ("error" in target) throw new LinkError(target.error);
      if ("asset" in target) return this.#createAsset(target.asset);
      return "unit" in target ? this.#runCommonJs(this.units.get(target.unit)!) : native()(target.native);
    };
    const url = pathToFileURL(file).href;
    const resolve = (specifier: string): string =>
      /^[./]|^\w+:/.test(specifier) ? new URL(specifier, url).href : resolvePackage(specifier, file);
    return {
      url,
      filename: file,
      dirname: path.dirname(file),
      env: this.env,
      typefold: unit.code.includes(JOB) ? this.#hooks.jobOf(unit.id) : undefined,
      resolve,
      require: Object.assign(require, { resolve: (specifier: string) => native().resolve(specifier) }),
    };
  }

  #importDynamically(unit: Unit): (specifier: string) => Promise<vm.Module> {
    return async (specifier) => this.#evaluate(await this.#import(specifier, unit));
  }

  #createAsset(message: string): object {
    return createAsset(() => {
      const error = new LinkError(message);
      this.#hooks.abort(error);
      throw error;
    });
  }

  #create(unit: Unit): vm.Module {
    if (unit.code.includes(JOB)) this.#slices.add(unit);
    const module = new vm.SourceTextModule(unit.code, {
      identifier: UNIT_PREFIX + unit.id,
      initializeImportMeta: (meta) => void Object.assign(meta, this.#meta(unit)),
      importModuleDynamically: this.#importDynamically(unit),
    });
    this.#owners.set(module, unit);
    return module;
  }

  #runCommonJs(unit: Unit): unknown {
    const known = this.#commonjs.get(unit.id);
    if (known) return known.exports;
    const module = { exports: {} };
    this.#commonjs.set(unit.id, module);
    const meta = this.#meta(unit);
    const options = {
      filename: UNIT_PREFIX + unit.id,
      importModuleDynamically: this.#importDynamically(unit),
    };
    const body = vm.compileFunction(unit.code, ["exports", "module", "require", "__importMeta"], options);
    body.call(module.exports, module.exports, module, meta["require"], meta);
    return module.exports;
  }
}

/** `import.meta.resolve` of a package's name. Node's own answers only for the module that calls it. */
function resolvePackage(specifier: string, importer: string): string {
  if (isBuiltin(specifier)) return `node:${specifier}`;
  const { path: file, error } = new RunTimeResolver("node").resolve(specifier, importer, "import");
  if (file !== undefined) return pathToFileURL(file).href;
  throw Object.assign(new Error(error), { code: "ERR_MODULE_NOT_FOUND" });
}

/** Makes the next `require` of a project file read it again, so that the read is seen and the value fresh. */
export function forgetRequiredFiles(): void {
  for (const file of Object.keys(nativeRequire.cache)) {
    if (!isInNodeModules(file) && !file.endsWith(".node")) delete nativeRequire.cache[file];
  }
}
