// Adds typefold's auto-imports and symbols to tsserver's completions, and explains symbols on hover.
import type * as TS from "ts6";
import type { NameUse, Route } from "../../modules/best-specifier.ts";
import {
  AUTO_IMPORTS_RANK,
  AutoImportList,
  GLOBALS_RANK,
  importFor,
  kindOf,
  MAX_ADDED,
  useAmong,
} from "../auto-imports.ts";
import { symbolAt, SymbolValues, type SymbolPlace } from "../symbols.ts";
import { changesIn, spanOf } from "./changes.ts";
import type { Overrides } from "./overrides.ts";

const plainText = (text: string): TS.SymbolDisplayPart[] => [{ text, kind: "text" }];

/** Marks the entries that the compiler knows nothing of. */
const OWN_KEY = "typefold";

const SYMBOL_KIND = "const" as TS.ScriptElementKind;

/** Never changes an entry in place: the compiler goes on with the same objects when a list was partial. */
function corrected(entry: TS.CompletionEntry, list: AutoImportList): TS.CompletionEntry | [] {
  const { name, data } = entry;
  if (!data) return entry;
  const route = list.correct({
    name,
    file: data.ambientModuleName ? undefined : data.fileName,
    specifier: data.ambientModuleName ?? data.moduleSpecifier,
  });
  if (route === false) return [];
  if (route === true || route.specifier === entry.source) return entry;
  return { ...entry, source: route.specifier, sourceDisplay: plainText(route.specifier) };
}

const addedEntry = (route: Route): TS.CompletionEntry => ({
  name: route.name,
  kind: kindOf(route) as TS.ScriptElementKind,
  kindModifiers: "export",
  sortText: AUTO_IMPORTS_RANK,
  hasAction: true,
  source: route.specifier,
  sourceDisplay: plainText(route.specifier),
  data: {
    exportName: route.name,
    moduleSpecifier: route.specifier,
    exportMapKey: OWN_KEY as TS.ExportMapInfoKey,
  },
});

export const completions: Overrides = (view, views) => {
  const { MayIncludeAutoImports, IsImportStatementCompletion } = views.plain.ts.CompletionInfoFlags;
  /** The use that the last list was made for. Details are asked for without it. */
  let use: NameUse = "value";

  function symbolsAt(
    file: string,
    position: number,
  ): { place: SymbolPlace; table: SymbolValues } | undefined {
    const written = view.files.get(file)?.written ?? "";
    const place = symbolAt(file, written, position);
    return place && { place, table: new SymbolValues(file, written, place, views.profiles) };
  }

  const symbolDetails = (name: string, values: string) => ({
    kind: SYMBOL_KIND,
    kindModifiers: "",
    displayParts: plainText(`${name}\n${values}`),
  });

  return {
    getQuickInfoAtPosition(file, position, ...rest) {
      const { place, table } = symbolsAt(file, position) ?? {};
      const values = place && table?.describe(place.name);
      if (!place || !values) return view.service.getQuickInfoAtPosition(file, position, ...rest);
      return { ...symbolDetails(place.name, values), textSpan: spanOf(place) };
    },

    getCompletionsAtPosition(file, position, preferences, format) {
      const symbols = symbolsAt(file, position);
      if (symbols) {
        return {
          isGlobalCompletion: false,
          isMemberCompletion: false,
          isNewIdentifierLocation: false,
          optionalReplacementSpan: spanOf(symbols.place),
          entries: symbols.table.names.map((name) => ({ name, kind: SYMBOL_KIND, sortText: GLOBALS_RANK })),
        };
      }
      const text = view.files.get(file);
      if (text?.hidden.includes(position - 1) && text.hidden.includes(position)) return undefined;
      const theirs = view.service.getCompletionsAtPosition(file, position, preferences, format);
      const flags = (theirs?.flags ?? 0) & (MayIncludeAutoImports | IsImportStatementCompletion);
      const suggestions = flags === MayIncludeAutoImports && views.analysisOf(view)?.suggestionsFor(file);
      if (!theirs || !text || !suggestions) return theirs;

      const list = new AutoImportList(suggestions);
      const entries = theirs.entries.flatMap((entry) => corrected(entry, list));
      const namesWhere = (test: (entry: TS.CompletionEntry) => boolean): string[] =>
        entries.filter(test).map(({ name }) => name);
      use = useAmong(namesWhere(({ kind }) => kind === "keyword"));
      const inScope = new Set(namesWhere(({ data, sortText }) => !data && sortText < GLOBALS_RANK));
      const place = { file, written: text.written, offset: position, use, inScope };
      const added = list.missing(place, preferences ?? {});
      const isCut = added.length > MAX_ADDED && preferences?.allowIncompleteCompletions === true;
      return {
        ...theirs,
        entries: [...entries, ...(isCut ? added.slice(0, MAX_ADDED) : added).map(addedEntry)],
        ...((isCut || !list.isComplete) && { isIncomplete: true }),
      };
    },

    getCompletionEntryDetails(file, position, name, format, source, preferences, data) {
      const values = symbolsAt(file, position)?.table.describe(name);
      if (values) return { name, ...symbolDetails(name, values) };
      const details =
        data?.exportMapKey === OWN_KEY
          ? undefined
          : view.service.getCompletionEntryDetails(file, position, name, format, source, preferences, data);
      // In an import statement, the entry itself is the whole change.
      if (!data || (details && !details.codeActions?.length)) return details;
      const versions = views.analysisOf(view)?.checker.versionsOf(file) ?? [];
      const own = importFor(versions, { name, specifier: source, offset: position, use });
      if (!own) return details;
      const kind = kindOf(own.route) as TS.ScriptElementKind;
      return {
        ...(details ?? { name, kind, kindModifiers: "export", displayParts: plainText(`${kind} ${name}`) }),
        source: plainText(own.route.specifier),
        sourceDisplay: plainText(own.route.specifier),
        codeActions: [{ description: own.fix.title, changes: [changesIn(file, own.fix.edits)] }],
      };
    },
  };
};
