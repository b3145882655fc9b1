// The modules of one build: the user's files as a profile sees them, and whatever they can import.
import { isBuiltin } from "node:module";
import { toPosix } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { isDeclarationFile, isScriptFile } from "../resolution/extensions.ts";
import type { ImportResolver } from "../resolution/import-resolver.ts";
import { ImportHabits } from "./import-habits.ts";
import type { ScannedImport } from "./import-scan.ts";
import type { ModuleCache } from "./module-cache.ts";
import { ModuleGraph, type ParsedModule, type ModuleHost } from "./module-graph.ts";
import { isRelative } from "../resolution/specifier.ts";
import type { ImportMode } from "../resolution/find-package.ts";

/** Paths are absolute, with forward slashes. */
export interface ProjectView {
  resolver: ImportResolver;
  cache: ModuleCache;
  /** The user's scripts that the build can import. */
  files: ReadonlySet<string>;
  /** Every file that the compiler loads. Their `declare module` blocks can be imported too. */
  programFiles: readonly string[];
  /** The folded text of one of the user's scripts. Undefined for any other file. */
  read(file: string): string | undefined;
}

class CachedGraph extends ModuleGraph {
  override readonly module: (file: string) => ParsedModule;

  constructor(host: ModuleHost, cache: ModuleCache) {
    super(host);
    this.module = remembered((file: string) => cache.moduleOf(file, host.read(file)));
  }
}

const AMBIENT_MODULE = /^[ \t]*declare module\s+["']([^"'*]+)["']/gm;

export class ProjectModules {
  readonly resolver: ImportResolver;
  readonly files: ReadonlySet<string>;
  readonly graph: ModuleGraph;
  readonly #view: ProjectView;
  #ambient: Map<string, string> | undefined;
  #habits: ImportHabits | undefined;
  #importers: Map<string, string[]> | undefined;

  constructor(view: ProjectView) {
    this.#view = view;
    this.resolver = view.resolver;
    this.files = view.files;
    const resolve: ModuleHost["resolve"] = ({ specifier, mode }, from) =>
      (isBuiltin(specifier) ? undefined : this.resolve(specifier, from, mode)) ??
      (isRelative(specifier) ? undefined : this.ambientModules.get(specifier));
    this.graph = new CachedGraph({ read: this.textOf, resolve }, view.cache);
  }

  readonly textOf = remembered(
    (file: string): string => this.#view.read(file) ?? this.resolver.textOnDisk(file),
  );

  readonly importsOf = remembered((file: string): ScannedImport[] =>
    this.#view.cache.importsOf(file, this.textOf(file)),
  );

  /** Parses some other text of a file, such as the one with every branch in it. */
  parse(file: string, text: string): ParsedModule {
    return this.#view.cache.moduleOf(file, text);
  }

  get habits(): ImportHabits {
    return (this.#habits ??= new ImportHabits(this));
  }

  /** The one spelling of a path by which modules are told apart. */
  canonical(file: string): string {
    return this.files.has(toPosix(file)) ? toPosix(file) : toPosix(this.resolver.files.realPath(file));
  }

  /** The script that the compiler would read for a specifier. */
  resolve(specifier: string, from: string, mode?: ImportMode): string | undefined {
    const { outcome, file } = this.resolver.lookUp(specifier, from, mode);
    if (file === undefined || !isScriptFile(file)) return undefined;
    const script = this.canonical(file);
    return outcome === "typed" || this.files.has(script) ? script : undefined;
  }

  /** The user's files that `imports` of `file` lead to. */
  ownTargets(file: string, imports: readonly ScannedImport[] = this.importsOf(file)): string[] {
    return imports.flatMap(({ specifier }) => {
      const target = this.resolve(specifier, file);
      return target !== undefined && this.files.has(target) ? target : [];
    });
  }

  /** The user's files from which some chain of imports leads to `file`. */
  leadingTo(file: string): Set<string> {
    if (!this.#importers) {
      this.#importers = new Map([...this.files].map((each) => [each, []]));
      for (const each of this.files)
        for (const target of this.ownTargets(each)) this.#importers.get(target)!.push(each);
    }
    const found = new Set(this.#importers.get(file));
    for (const each of found) for (const importer of this.#importers.get(each)!) found.add(importer);
    return found;
  }

  /** The file that holds each `declare module "name"`. */
  get ambientModules(): ReadonlyMap<string, string> {
    if (!this.#ambient) {
      this.#ambient = new Map();
      for (const file of this.#view.programFiles) {
        if (!isDeclarationFile(file) || /\/lib\.[\w.]+\.d\.ts$/.test(file)) continue;
        const names = [...this.textOf(file).matchAll(AMBIENT_MODULE)].map(([, name]) => name!);
        // In a module, the same words only add to another module.
        if (names.length === 0 || /^(?:import|export)\b/m.test(this.textOf(file))) continue;
        for (const name of names) if (!this.#ambient.has(name)) this.#ambient.set(name, file);
      }
    }
    return this.#ambient;
  }
}
