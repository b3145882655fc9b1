// The ways to name one file from another: relative, through `paths`, or through package.json's `imports`.
import path from "node:path";
import { dottedPath, toPosix } from "../source/paths.ts";
import { fillStar, matchStar } from "../resolution/exports-map.ts";
import {
  isDeclarationFile,
  isTypeScriptFile,
  javaScriptFileOf,
  withoutExtension,
} from "../resolution/extensions.ts";
import type { ImportSettings } from "../resolution/import-settings.ts";
import type { ProjectModules } from "./project-modules.ts";
import { isRelative } from "../resolution/specifier.ts";
import { rootDirOf } from "../resolution/type-resolver.ts";

/** "./a", "./a/index.js" or "./a/index.ts". */
export type SpecifierEnding = "none" | "js" | "ts";

/** How some relative specifiers end. Undefined if they do not tell. */
export function endingOf(specifiers: readonly string[]): SpecifierEnding | undefined {
  // ".mjs" and ".cjs" can never be left out, and an asset always has its extension.
  const telling = specifiers.filter(
    (each) => isRelative(each) && /(?:\.[jt]sx?|(?:^|\/)\.{0,2}[^./]*)$/.test(each),
  );
  if (telling.length === 0) return undefined;
  if (telling.some((each) => /\.tsx?$/.test(each))) return "ts";
  return telling.some((each) => /\.jsx?$/.test(each)) ? "js" : "none";
}

/** The spellings of a path that have the ending, shortest first. */
function spellings(
  file: string,
  ending: SpecifierEnding,
  { preservesJsx }: Pick<ImportSettings, "preservesJsx">,
): string[] {
  if (ending === "ts" && !isDeclarationFile(file)) return [file];
  const keepsJsx = preservesJsx && /\.[jt]sx$/.test(file);
  const built = keepsJsx
    ? `${withoutExtension(file)}.jsx`
    : isTypeScriptFile(file)
      ? javaScriptFileOf(file)
      : file;
  if (ending !== "none" || /\.[cm]js$/.test(built)) return [built];
  const stem = withoutExtension(file);
  return [...new Set([stem.replace(/\/index$/, ""), stem, built])];
}

/** The relative specifiers of `file`, shortest first. The last one cannot be mistaken for another file. */
export function relativeSpecifiers(
  from: string,
  file: string,
  ending: SpecifierEnding,
  settings: Pick<ImportSettings, "preservesJsx"> = { preservesJsx: false },
): string[] {
  const relative = dottedPath(path.dirname(from), file);
  return relative === undefined ? [] : spellings(relative, ending, settings);
}

function throughPatterns(patterns: ImportSettings["paths"], names: readonly string[]): string[] {
  return names.flatMap((name) =>
    patterns.flatMap(({ pattern, target }) => {
      const star = matchStar(target, name);
      return target.includes("*") ? (star ? fillStar(pattern, star) : []) : pattern;
    }),
  );
}

/** Finds the specifiers that work in one importing file. */
export class FileSpecifiers {
  readonly #project: ProjectModules;
  readonly #from: string;
  readonly #ending: SpecifierEnding;

  constructor(project: ProjectModules, from: string) {
    this.#project = project;
    this.#from = from;
    const { settings } = project.resolver;
    const needsExtension = settings.module === "node" && project.resolver.formatOf(from) === "import";
    const habit = this.#habit();
    const extension = settings.allowsTsExtensions && habit !== "js" ? "ts" : "js";
    this.#ending = needsExtension || (habit ?? "none") !== "none" ? extension : "none";
  }

  /** Undefined for a file of an installed or linked package, which must be entered by its name. */
  relative(file: string): string | undefined {
    const { resolver, files } = this.#project;
    const owner = resolver.packageOf(file);
    const name = owner?.dir === resolver.packageOf(this.#from)?.dir ? undefined : owner?.manifest.name;
    if (!files.has(file) || (name !== undefined && resolver.findPackage(name, path.dirname(this.#from))))
      return undefined;
    const specifiers = this.#namesOf(file).flatMap((name) =>
      relativeSpecifiers(this.#from, name, this.#ending, resolver.settings),
    );
    return this.#firstWorking(specifiers, file);
  }

  aliased(file: string): string | undefined {
    const { resolver } = this.#project;
    // A package may be a link, and a file goes by its real path.
    const patterns = resolver.settings.paths.map(({ pattern, target }) => ({
      pattern,
      target:
        this.#project.files.has(file) && !target.includes("/node_modules/") ? target : this.#real(target),
    }));
    return this.#mapped(patterns, file);
  }

  /** Through a "#name" of the nearest package.json. */
  subpathImport(file: string): string | undefined {
    const { resolver } = this.#project;
    const [scope] = resolver.packagesAround(this.#from);
    const keys = resolver.settings.readsMaps ? Object.keys(scope?.manifest.imports ?? {}) : [];
    const patterns = keys.flatMap((pattern) => {
      const { dir, targets } = resolver.importTargets(pattern, this.#from, resolver.formatOf(this.#from));
      // A target that depends on a condition is not the same file for every user.
      const isPlain = typeof scope!.manifest.imports![pattern] === "string";
      return isPlain ? targets.map((target) => ({ pattern, target: toPosix(path.join(dir, target)) })) : [];
    });
    return this.#mapped(patterns, file);
  }

  /** The paths that `moduleSuffixes` and `rootDirs` let a file go by. Those that suit every build come first. */
  #namesOf(file: string): string[] {
    const { moduleSuffixes, rootDirs } = this.#project.resolver.settings;
    const stem = withoutExtension(file);
    const suffix = moduleSuffixes.find((each) => each !== "" && stem.endsWith(each));
    const names = suffix ? [stem.slice(0, -suffix.length) + file.slice(stem.length), file] : [file];
    const [ownRoot, fileRoot] = [this.#from, file].map((each) => rootDirOf(each, rootDirs));
    if (ownRoot === undefined || fileRoot === undefined || ownRoot === fileRoot) return names;
    return [...names.map((name) => toPosix(path.join(ownRoot, path.relative(fileRoot, name)))), ...names];
  }

  #real(target: string): string {
    const [, folder = target, rest = ""] = /^([^*]*)(\/[^/]*\*.*)$/.exec(target) ?? [];
    return toPosix(this.#project.resolver.files.realPath(folder)) + rest;
  }

  #mapped(patterns: ImportSettings["paths"], file: string): string | undefined {
    if (patterns.length === 0) return undefined;
    const { settings } = this.#project.resolver;
    // The compiler rewrites ".ts" only in relative specifiers.
    const names = this.#namesOf(file).flatMap((name) =>
      spellings(name, this.#ending === "none" ? "none" : "js", settings),
    );
    const withOwnExtension = patterns.filter(({ target }) => /\*.*\.[cm]?[jt]sx?$/.test(target));
    const found = [...throughPatterns(patterns, names), ...throughPatterns(withOwnExtension, [file])];
    const usable = found.filter((each) => !/(?:^|\/)node_modules\//.test(each));
    return this.#firstWorking(
      usable.sort((a, b) => a.length - b.length),
      file,
    );
  }

  #firstWorking(specifiers: readonly string[], file: string): string | undefined {
    return specifiers.find((specifier) => this.#project.resolve(specifier, this.#from) === file);
  }

  /** How this file ends its relative specifiers, or else the first of the user's files that has some. */
  #habit(): SpecifierEnding | undefined {
    for (const file of [this.#from, ...this.#project.files]) {
      const ending = endingOf(this.#project.importsOf(file).map(({ specifier }) => specifier));
      if (ending) return ending;
    }
    return undefined;
  }
}
