// Finds the types behind a specifier as the compiler does, and says why where there are none.
// It is for tarballs, pack lists and emits in memory. On disk, ImportResolver asks oxc-resolver first.
import path from "node:path";
import { isInside } from "../source/paths.ts";
import { fillStar, isValidTarget, matchKey, subpathsOf, targetsFor } from "./exports-map.ts";
import { isScriptFile, typedFilesFor, withoutExtension } from "./extensions.ts";
import type { FileSystem } from "./file-system.ts";
import { PackageFinder, type ImportMode, type InstalledPackage } from "./find-package.ts";
import type { Manifest, Package } from "./manifest.ts";
import { isAbsolute, isRelative, splitSpecifier, typesPackageOf } from "./specifier.ts";
import { satisfiesRange } from "./version-range.ts";

export interface Resolution {
  /**
   * "typed": `file` is TypeScript. "untyped": `file` is JavaScript, JSON or an asset. "blocked": the
   * `exports` or `imports` map has no such path. "missing": there is no such file. "not-installed": there
   * is no such package.
   */
  outcome: "typed" | "untyped" | "blocked" | "missing" | "not-installed";
  file?: string;
  /** The package that was entered. */
  through?: InstalledPackage;
}

export interface TypeResolverOptions {
  files?: FileSystem;
  /** For `typesVersions`. The default is the newest supported. */
  typescriptVersion?: string | undefined;
  /** Active beside "types" and the import mode. The compiler adds "node" only under `node16` and later. */
  conditions?: readonly string[] | undefined;
  /** False for `node10` resolution, which knows nothing of `exports` and `imports` maps. */
  readsMaps?: boolean | undefined;
  /** As in a tsconfig. */
  moduleSuffixes?: readonly string[] | undefined;
  /** As in a tsconfig, but absolute. */
  rootDirs?: readonly string[] | undefined;
  /** The paths that tsconfig's `paths` and `baseUrl` give for a specifier. */
  aliases?: ((specifier: string) => string[]) | undefined;
}

export interface ResolveRequest {
  /** The default is the importing file's own. */
  mode?: ImportMode | undefined;
  /** Packages that it turns down count as not installed. */
  sees?: (packageName: string) => boolean;
}

const MISSING: Resolution = { outcome: "missing" };
const BEST_FIRST: Resolution["outcome"][] = ["typed", "untyped", "blocked", "missing", "not-installed"];

/** The first attempt that finds types, or else the one that came nearest. */
function best<Item>(
  items: Iterable<Item>,
  attempt: (item: Item) => Resolution,
  otherwise = MISSING,
): Resolution {
  let nearest: Resolution | undefined;
  for (const item of items) {
    const result = attempt(item);
    if (result.outcome === "typed") return result;
    if (!nearest || BEST_FIRST.indexOf(result.outcome) < BEST_FIRST.indexOf(nearest.outcome))
      nearest = result;
  }
  return nearest ?? otherwise;
}

/** The deepest of a tsconfig's `rootDirs` that holds `file`. */
export const rootDirOf = (file: string, rootDirs: readonly string[]): string | undefined =>
  rootDirs.filter((root) => isInside(root, file)).sort((a, b) => b.length - a.length)[0];

/** It remembers what it has read, so make a new one to see changes. */
export class TypeResolver extends PackageFinder {
  readonly typescriptVersion: string;
  readonly #options: TypeResolverOptions;

  constructor(options: TypeResolverOptions = {}) {
    super(options.files);
    this.typescriptVersion = options.typescriptVersion ?? "7.1.0";
    this.#options = options;
  }

  resolve(specifier: string, from: string, request: ResolveRequest = {}): Resolution {
    if (isRelative(specifier) || isAbsolute(specifier)) {
      const target = path.resolve(path.dirname(from), specifier.replaceAll("\\", "/"));
      const isFolder = /(?:^|[\\/])\.{0,2}$/.test(specifier);
      return best(this.#inEachRoot(target), (each) =>
        isFolder ? this.#folder(each) : this.resolvePath(each),
      );
    }
    const aliased = best(this.#options.aliases?.(specifier) ?? [], (target) =>
      this.resolvePath(path.resolve(target)),
    );
    if (aliased.outcome === "typed") return aliased;
    const mode = request.mode ?? this.modeOf(from);
    const found = specifier.startsWith("#")
      ? this.#subpathImport(specifier, from, { ...request, mode })
      : this.#bare(specifier, from, { ...request, mode }, (name) => [name, typesPackageOf(name)]);
    return aliased.file && !found.file ? aliased : found;
  }

  /** For `/// <reference types="name" />`, which looks in `@types` first. */
  resolveTypesReference(name: string, from: string, request: ResolveRequest = {}): Resolution {
    if (isRelative(name) || isAbsolute(name)) return this.resolve(name, from);
    const mode = request.mode ?? this.modeOf(from);
    return this.#bare(name, from, { ...request, mode }, (each) => [typesPackageOf(each), each]);
  }

  /** A subpath such as "." or "./extra" of one package, as an importer outside it sees it. */
  resolveInPackage({ dir, manifest }: Package, subpath: string, mode: ImportMode): Resolution {
    if (manifest.exports !== undefined && this.#readsMaps) {
      const targets = targetsFor(subpathsOf(manifest.exports), subpath, this.#isActive(mode)).filter(
        isValidTarget,
      );
      return best(targets, (target) => this.#exactFile(path.join(dir, target)), { outcome: "blocked" });
    }
    if (subpath === ".") return this.#folder(dir);
    const redirected = this.#versioned(manifest, subpath.slice(2));
    return best(redirected.length > 0 ? redirected : [subpath], (each) =>
      this.resolvePath(path.join(dir, each)),
    );
  }

  /** An absolute path, with or without its extension, or a folder. */
  resolvePath(target: string): Resolution {
    return best([this.#file, this.#folder], (attempt) => attempt.call(this, target));
  }

  /** The targets that the nearest `imports` map gives a "#name". Paths among them start at `dir`. */
  importTargets(specifier: string, from: string, mode: ImportMode): { dir: string; targets: string[] } {
    const [scope] = this.packagesAround(from);
    const targets = targetsFor(
      (this.#readsMaps && scope?.manifest.imports) || {},
      specifier,
      this.#isActive(mode),
    );
    return { dir: scope?.dir ?? path.dirname(from), targets };
  }

  get #readsMaps(): boolean {
    return this.#options.readsMaps ?? true;
  }

  #isActive(mode: ImportMode): (condition: string) => boolean {
    const active = ["types", mode, ...(this.#options.conditions ?? [])];
    return (condition) =>
      active.includes(condition) ||
      (condition.startsWith("types@") &&
        satisfiesRange(this.typescriptVersion, condition.slice("types@".length)));
  }

  /** `target`, then the same place in each other folder of `rootDirs`. */
  #inEachRoot(target: string): string[] {
    const { rootDirs = [] } = this.#options;
    const own = rootDirOf(target, rootDirs);
    if (own === undefined) return [target];
    return [own, ...rootDirs].map((root) => path.join(root, path.relative(own, target)));
  }

  #withSuffixes(candidates: string[]): string[] {
    const { moduleSuffixes } = this.#options;
    if (!moduleSuffixes?.length) return candidates;
    return candidates.flatMap((file) => {
      const stem = withoutExtension(file);
      return stem === file ? file : moduleSuffixes.map((suffix) => stem + suffix + file.slice(stem.length));
    });
  }

  #firstOf(typed: string[], untyped: string[]): Resolution {
    const exists = (file: string): boolean => this.files.kindOf(file) === "file";
    const withTypes = this.#withSuffixes(typed).find(exists);
    const file = withTypes ?? this.#withSuffixes(untyped).find(exists);
    return file === undefined ? MISSING : { outcome: withTypes ? "typed" : "untyped", file };
  }

  #exactFile(target: string): Resolution {
    return this.#firstOf(typedFilesFor(target), [target]);
  }

  #file(target: string): Resolution {
    const completed = `${target}.js`;
    const typed = [...typedFilesFor(target), ...typedFilesFor(completed)];
    return this.#firstOf(
      typed,
      isScriptFile(target) ? [target, completed] : [completed, `${target}.jsx`, target],
    );
  }

  #folder(dir: string): Resolution {
    if (this.files.kindOf(dir) !== "folder") return MISSING;
    const manifest = this.manifestIn(dir) ?? {};
    const main = path.posix.normalize(manifest.typings || manifest.types || manifest.main || "index");
    const targets = [...this.#versioned(manifest, main), main].map((each) => path.join(dir, each));
    const candidates = [
      ...targets.flatMap((each) => [each, path.join(each, "index")]),
      path.join(dir, "index"),
    ];
    const found = best(candidates, (each) => this.#file(each));
    return found.file || !manifest.main ? found : this.#firstOf([], [path.join(dir, manifest.main)]);
  }

  #versioned({ typesVersions = {} }: Manifest, request: string): string[] {
    const range = Object.keys(typesVersions).find((each) => satisfiesRange(this.typescriptVersion, each));
    const paths = range === undefined ? {} : typesVersions[range]!;
    const match = matchKey(paths, request);
    return match ? paths[match.key]!.map((target) => fillStar(target, match.star)) : [];
  }

  #subpathImport(
    specifier: string,
    from: string,
    request: ResolveRequest & { mode: ImportMode },
  ): Resolution {
    const { dir, targets } = this.importTargets(specifier, from, request.mode);
    const follow = (target: string): Resolution =>
      isValidTarget(target)
        ? this.#exactFile(path.join(dir, target))
        : this.#bare(target, from, request, (name) => [name, typesPackageOf(name)]);
    return best(targets, follow, { outcome: "blocked" });
  }

  #bare(
    specifier: string,
    from: string,
    { mode, sees = () => true }: ResolveRequest & { mode: ImportMode },
    installedNames: (name: string) => string[],
  ): Resolution {
    const split = splitSpecifier(specifier);
    if (!split) return { outcome: "not-installed" };
    const own = this.packageOf(from);
    if (own?.manifest.name === split.name && own.manifest.exports !== undefined && this.#readsMaps) {
      const itself = this.resolveInPackage(own, split.subpath, mode);
      if (itself.outcome === "typed" || !this.findPackage(split.name, path.dirname(from))) return itself;
    }
    const enter = (name: string): Resolution => {
      const through = sees(name) ? this.findPackage(name, path.dirname(from)) : undefined;
      return through
        ? { ...this.resolveInPackage(through, split.subpath, mode), through }
        : { outcome: "not-installed" };
    };
    return best(installedNames(split.name), enter);
  }
}
