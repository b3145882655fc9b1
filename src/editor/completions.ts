// Auto-import completions. The compiler decides where they belong; typefold picks the specifier and adds what it misses.
import type * as TS from "ts6";
import { fixFor, planImport } from "../imports/fixes/plan-import.ts";
import { serves, type Route, type NameUse } from "../modules/best-specifier.ts";
import type { Declared } from "../modules/module-table.ts";
import { toFileChanges } from "./code-fixes.ts";
import type { Overrides } from "./overrides.ts";
import type { Suggestion, Suggestions } from "./suggestions.ts";
import type { View } from "./view.ts";

/** The compiler's `sortText` for globals, and for names that need an import. */
const [GLOBALS, AUTO_IMPORTS] = ["15", "16"];

/** A client that takes partial lists asks again as the word grows. */
const MAX_ADDED = 500;

const KINDS: Record<string, string> = {
  ClassDeclaration: "class",
  FunctionDeclaration: "function",
  TSDeclareFunction: "function",
  TSEnumDeclaration: "enum",
  TSInterfaceDeclaration: "interface",
  TSModuleDeclaration: "module",
  TSTypeAliasDeclaration: "type",
};

const kindOf = ({ declarations: [first] }: Declared): TS.ScriptElementKind =>
  (first ? (KINDS[first.type] ?? "const") : "module") as TS.ScriptElementKind;

const plainText = (text: string): TS.SymbolDisplayPart[] => [{ text, kind: "text" }];

/** Marks the entries that the compiler knows nothing of. */
const OWN_KEY = "typefold";

/** The use that the last list was made for. Details are asked for without it. */
const lastUse = new WeakMap<View, NameUse>();

/** The typed letters in order, the first at the start of a word. */
function matcherFor(typed: string): (name: string) => boolean {
  const letters = [...typed.toLowerCase()];
  const startsWord = (name: string, at: number): boolean =>
    at === 0 ||
    name[at - 1] === "_" ||
    (name[at] !== letters[0] && name[at - 1] === name[at - 1]!.toLowerCase());
  return (name) => {
    const lower = name.toLowerCase();
    let at = -1;
    for (const [index, letter] of letters.entries()) {
      do at = lower.indexOf(letter, at + 1);
      while (index === 0 && at >= 0 && !startsWord(name, at));
      if (at < 0) return false;
    }
    return true;
  };
}

/** The compiler's keywords tell a place for a type from a place for a value. */
function useAt(entries: readonly TS.CompletionEntry[]): NameUse {
  const has = (word: string): boolean =>
    entries.some(({ name, kind }) => name === word && kind === "keyword");
  return has("keyof") && !has("function") ? "type" : "value";
}

const fits = (route: Route, use: NameUse): boolean =>
  serves(route, use) || (use === "type" && serves(route, "namespace"));

const through = (entry: TS.CompletionEntry, { specifier }: Route): TS.CompletionEntry =>
  entry.source === specifier ? entry : { ...entry, source: specifier, sourceDisplay: plainText(specifier) };

/** Never changes an entry in place: the compiler goes on with the same objects when a list was partial. */
function corrected(
  entries: readonly TS.CompletionEntry[],
  suggestions: Suggestions,
  listed: Set<Suggestion>,
): TS.CompletionEntry[] {
  const kept: TS.CompletionEntry[] = [];
  for (const entry of entries) {
    const { data } = entry;
    if (!data) {
      kept.push(entry);
      continue;
    }
    const place = data.ambientModuleName ?? suggestions.canonical(data.fileName ?? "");
    const known = suggestions.named(entry.name).find(({ places }) => places.has(place));
    if (!known) {
      if (suggestions.isSound(data.fileName)(data.moduleSpecifier ?? data.ambientModuleName))
        kept.push(entry);
    } else if (known.route && !listed.has(known)) {
      listed.add(known);
      kept.push(through(entry, known.route));
    }
  }
  return kept;
}

const addedEntry = ({ name, specifier, found }: Route): TS.CompletionEntry => ({
  name,
  kind: kindOf(found[0]!.declared),
  kindModifiers: "export",
  sortText: AUTO_IMPORTS,
  hasAction: true,
  source: specifier,
  sourceDisplay: plainText(specifier),
  data: { exportName: name, moduleSpecifier: specifier, exportMapKey: OWN_KEY as TS.ExportMapInfoKey },
});

/** The routes that the user's own settings for auto-imports allow. */
function allowedBy({
  autoImportSpecifierExcludeRegexes = [],
  includePackageJsonAutoImports,
}: TS.UserPreferences): (route: Route) => boolean {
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

export const completions: Overrides = (view, profiles) => ({
  getCompletionsAtPosition(file, position, preferences, format) {
    const { ts } = profiles.plain;
    const own = view.files.get(file);
    if (own?.hidden.holds(position - 1) && own.hidden.holds(position)) return undefined;
    const list = view.service.getCompletionsAtPosition(file, position, preferences, format);
    const { MayIncludeAutoImports, IsImportStatementCompletion } = ts.CompletionInfoFlags;
    const flags = (list?.flags ?? 0) & (MayIncludeAutoImports | IsImportStatementCompletion);
    const suggestions =
      flags === MayIncludeAutoImports ? profiles.analysisOf(view).suggestionsFor(file) : undefined;
    if (!list || !own || !suggestions) return list;

    const isComplete = suggestions.grow();
    const use = useAt(list.entries);
    lastUse.set(view, use);
    const listed = new Set<Suggestion>();
    const entries = corrected(list.entries, suggestions, listed);
    const [, before, typed = ""] = /(<?)([\p{ID_Continue}$]*)$/u.exec(
      own.written.slice(Math.max(position - 100, 0), position),
    )!;
    const isTag = before === "<" && use === "value" && /\.[jt]sx$/.test(file);
    const inScope = new Set(
      entries.filter(({ data, sortText }) => !data && sortText < GLOBALS).map(({ name }) => name),
    );
    const [matches, isAllowed] = [matcherFor(typed), allowedBy(preferences ?? {})];
    const added: Route[] = [];
    for (const name of suggestions.names) {
      if (!matches(name) || inScope.has(name) || (isTag && /^[a-z]/.test(name))) continue;
      for (const each of suggestions.named(name))
        if (each.route && !listed.has(each) && fits(each.route, use) && isAllowed(each.route))
          added.push(each.route);
    }
    const isCut = added.length > MAX_ADDED && preferences?.allowIncompleteCompletions === true;
    const shown = (isCut ? added.slice(0, MAX_ADDED) : added).map(addedEntry);
    return {
      ...list,
      entries: [...entries, ...shown],
      ...((isCut || !isComplete) && { isIncomplete: true }),
    };
  },

  getCompletionEntryDetails(file, position, name, format, source, preferences, data) {
    const isOwn = data?.exportMapKey === OWN_KEY;
    const details = isOwn
      ? undefined
      : view.service.getCompletionEntryDetails(file, position, name, format, source, preferences, data);
    // In an import statement, the entry itself is the whole change.
    if (!data || (details && !details.codeActions?.length)) return details;
    const versions = profiles.analysisOf(view).versionsOf(file);
    const [version] = versions;
    const route = version?.chooser.candidates(name, ["any"]).find(({ specifier }) => specifier === source);
    if (!version || !route) return details;
    const use = serves(route, "value") ? (lastUse.get(view) ?? "value") : "type";
    const fix = fixFor(version, [planImport(route, [{ in: version, offset: position, use }], versions)]);
    const kind = kindOf(route.found[0]!.declared);
    return {
      ...(details ?? { name, kind, kindModifiers: "export", displayParts: plainText(`${kind} ${name}`) }),
      source: plainText(route.specifier),
      sourceDisplay: plainText(route.specifier),
      codeActions: [{ description: fix.title, changes: toFileChanges(file, fix.edits) }],
    };
  },
});
