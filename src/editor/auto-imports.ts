// Improves a list of auto-import completions: picks each one's specifier, and adds the names that the compiler misses.
import type { BuildFile } from "../imports/build-file.ts";
import { fixFor, planImport } from "../imports/fixes/plan-import.ts";
import type { Fix } from "../imports/rule.ts";
import { serves, type NameUse, type Route } from "../modules/best-specifier.ts";
import type { Suggestion, Suggestions } from "./suggestions.ts";

/** The compiler's `sortText` for globals, and for names that need an import. */
export const [GLOBALS_RANK, AUTO_IMPORTS_RANK] = ["15", "16"];

/** A client that takes partial lists asks again as the word grows. */
export const MAX_ADDED = 500;

/** An import that the compiler offers. It gives the file, the specifier or both. */
export interface OfferedImport {
  name: string;
  file?: string | undefined;
  specifier?: string | undefined;
}

export interface CompletionPlace {
  file: string;
  written: string;
  offset: number;
  use: NameUse;
  /** The names that are declared or imported already. */
  inScope: ReadonlySet<string>;
}

/** The user's own settings for auto-imports. */
export interface AutoImportPreferences {
  autoImportSpecifierExcludeRegexes?: readonly string[] | undefined;
  includePackageJsonAutoImports?: string | undefined;
}

const KINDS = {
  ClassDeclaration: "class",
  FunctionDeclaration: "function",
  TSDeclareFunction: "function",
  TSEnumDeclaration: "enum",
  TSInterfaceDeclaration: "interface",
  TSModuleDeclaration: "module",
  TSTypeAliasDeclaration: "type",
} as const;

export type DeclarationKind = (typeof KINDS)[keyof typeof KINDS] | "const";

export function kindOf({ found }: Route): DeclarationKind {
  const [first] = found[0]!.declared.declarations;
  return first ? (KINDS[first.type as keyof typeof KINDS] ?? "const") : "module";
}

/** The compiler's keywords tell a place for a type from a place for a value. */
export const useAmong = (keywords: readonly string[]): NameUse =>
  keywords.includes("keyof") && !keywords.includes("function") ? "type" : "value";

const fits = (route: Route, use: NameUse): boolean =>
  serves(route, use) || (use === "type" && serves(route, "namespace"));

function allowedBy({
  autoImportSpecifierExcludeRegexes = [],
  includePackageJsonAutoImports,
}: AutoImportPreferences): (route: Route) => boolean {
  const patterns = autoImportSpecifierExcludeRegexes.flatMap((text) => {
    const [, source = text, flags = ""] = /^\/(.*)\/([a-z]*)$/.exec(text) ?? [];
    try {
      return new RegExp(source, flags.replace(/[^iu]/g, ""));
    } catch {
      // The compiler passes over a pattern that does not compile, too.
      return [];
    }
  });
  return ({ specifier, way }) =>
    !patterns.some((pattern) => pattern.test(specifier)) &&
    (way !== "package" || includePackageJsonAutoImports !== "off");
}

/** Serves one list. Pass each of the compiler's imports to `correct`, then ask for the `missing` ones. */
export class AutoImportList {
  /** False while some modules are still unread. */
  readonly isComplete: boolean;
  readonly #suggestions: Suggestions;
  readonly #listed = new Set<Suggestion>();

  constructor(suggestions: Suggestions) {
    this.#suggestions = suggestions;
    this.isComplete = suggestions.grow();
  }

  /** The route to use in place of the compiler's, or else whether to keep its entry. */
  correct({ name, file, specifier }: OfferedImport): Route | boolean {
    const suggestions = this.#suggestions;
    const place = file ? suggestions.canonical(file) : (suggestions.resolve(specifier ?? "") ?? specifier);
    const known = suggestions.named(name).find(({ places }) => place && places.has(place));
    if (!known) return suggestions.isImportable(file)(specifier);
    if (!known.route || this.#listed.has(known)) return false;
    this.#listed.add(known);
    return known.route;
  }

  missing(place: CompletionPlace, preferences: AutoImportPreferences): Route[] {
    const { file, written, offset, use, inScope } = place;
    const [, before, typed = ""] = /(<?)([\p{ID_Continue}$]*)$/u.exec(
      written.slice(Math.max(offset - 100, 0), offset),
    )!;
    const isTag = before === "<" && use === "value" && /\.[jt]sx$/.test(file);
    const isAllowed = allowedBy(preferences);
    const added: Route[] = [];
    for (const name of this.#suggestions.namesLike(typed)) {
      if (inScope.has(name) || (isTag && /^[a-z]/.test(name))) continue;
      for (const each of this.#suggestions.named(name))
        if (each.route && !this.#listed.has(each) && fits(each.route, use) && isAllowed(each.route))
          added.push(each.route);
    }
    return added;
  }
}

export interface AcceptedImport {
  name: string;
  specifier: string | undefined;
  offset: number;
  use: NameUse;
}

/** The edits that import a completed name, under an `#if` where only some profiles have it. */
export function importFor(
  versions: readonly BuildFile[],
  { name, specifier, offset, use }: AcceptedImport,
): { route: Route; fix: Fix } | undefined {
  const [version] = versions;
  const route = version?.chooser.candidates(name, ["any"]).find((each) => each.specifier === specifier);
  if (!version || !route) return undefined;
  const need = { in: version, offset, use: serves(route, "value") ? use : ("type" as const) };
  return { route, fix: fixFor(version, [planImport(route, [need], versions)]) };
}
