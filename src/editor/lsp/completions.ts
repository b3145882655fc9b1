// Adds typefold's auto-imports and symbols to the compiler's completions, and explains symbols on hover.
import * as Lsp from "vscode-languageserver-protocol";
import { withAnswers } from "../../check/editor/answers.ts";
import type { NameUse, Route } from "../../modules/best-specifier.ts";
import {
  AUTO_IMPORTS_RANK,
  AutoImportList,
  GLOBALS_RANK,
  importFor,
  kindOf,
  MAX_ADDED,
  useAmong,
  type DeclarationKind,
} from "../auto-imports.ts";
import { symbolAt, SymbolTable, type SymbolPlace } from "../symbols.ts";
import type { DocumentHandler, DocumentRequest } from "./handler.ts";
import type { LspViews } from "./views.ts";

/** The compiler's `data` of an item, and what typefold adds to it. */
interface ItemData {
  fileName: string;
  autoImport?: { moduleSpecifier?: string };
  /** The specifier that typefold chose. */
  specifier?: string;
}

const Kind = Lsp.CompletionItemKind;
const KINDS: Record<DeclarationKind, Lsp.CompletionItemKind> = {
  class: Kind.Class,
  const: Kind.Variable,
  enum: Kind.Enum,
  function: Kind.Function,
  interface: Kind.Interface,
  module: Kind.Module,
  type: Kind.Class,
};

const dataOf = (item: Lsp.CompletionItem): Partial<ItemData> => (item.data ?? {}) as Partial<ItemData>;

/** The place that the last list was made for. An item is resolved without it. */
const lastPlaces = new WeakMap<LspViews, { offset: number; use: NameUse }>();

function symbolsAt({
  file,
  text,
  positions,
  params,
  profiles,
}: DocumentRequest<Lsp.TextDocumentPositionParams>): { place: SymbolPlace; table: SymbolTable } | undefined {
  if (!text || profiles.length === 0) return undefined;
  const place = symbolAt(file, text.written, positions.offsetAt(params.position));
  return place && { place, table: new SymbolTable(file, text.written, place, profiles) };
}

export const hover: DocumentHandler<Lsp.HoverParams, Lsp.Hover> = async (request) => {
  const { place, table } = symbolsAt(request) ?? {};
  const values = place && table?.describe(place.name);
  if (!place || !values) return request.forward();
  const value = `${place.name}\n${values}`;
  const takesMarkdown = request.client.capabilities.textDocument?.hover?.contentFormat?.includes("markdown");
  // Indented, it is a code block whatever the values hold.
  const contents: Lsp.MarkupContent = takesMarkdown
    ? { kind: "markdown", value: value.replace(/^/gm, "    ") }
    : { kind: "plaintext", value };
  return { contents, range: request.positions.toLsp(place) };
};

const importing = (item: Lsp.CompletionItem, file: string, { specifier }: Route): Lsp.CompletionItem => ({
  ...item,
  labelDetails: { description: specifier },
  data: { fileName: file, specifier } satisfies ItemData,
});

/** Whether the compiler lists the names in scope here, and not members, labels or an import's specifier. */
const takesImports = (items: readonly Lsp.CompletionItem[], before: string): boolean =>
  !/^\s*import\s+(?:type\s+)?\{?\s*[\w$]*$/.test(before.slice(before.lastIndexOf("\n") + 1)) &&
  items.some(
    (item) => dataOf(item).autoImport ?? (item.label === "globalThis" && item.sortText === GLOBALS_RANK),
  );

export const complete: DocumentHandler<Lsp.CompletionParams, Lsp.CompletionList> = async (request) => {
  const { file, text, positions, params, analysis, views, client } = request;
  const symbols = symbolsAt(request);
  if (symbols) {
    const items = symbols.table.names.map((label) => ({
      label,
      kind: Kind.Constant,
      documentation: symbols.table.describe(label) ?? "",
      textEdit: positions.toLspEdit({ ...symbols.place, text: label }),
    }));
    return { isIncomplete: false, items };
  }
  const offset = positions.offsetAt(params.position);
  if (text?.hidden.includes(offset - 1) && text.hidden.includes(offset)) return null;
  const theirs = await request.forward<Lsp.CompletionList>();
  const preferences = client.autoImportPreferences;
  if (!theirs || !text || !preferences || !takesImports(theirs.items, text.written.slice(0, offset)))
    return theirs;
  const suggestions = await withAnswers(() => analysis?.suggestionsFor(file));
  if (!suggestions) return theirs;

  const list = new AutoImportList(suggestions);
  const [items, keywords, inScope]: [Lsp.CompletionItem[], string[], Set<string>] = [[], [], new Set()];
  for (const item of theirs.items) {
    const specifier = dataOf(item).autoImport?.moduleSpecifier;
    const route = specifier === undefined || list.correct({ name: item.label, specifier });
    if (route)
      items.push(route === true || route.specifier === specifier ? item : importing(item, file, route));
    if (item.kind === Kind.Keyword) keywords.push(item.label);
    else if ((item.sortText ?? "") < GLOBALS_RANK) inScope.add(item.label);
  }
  const use = useAmong(keywords);
  lastPlaces.set(views, { offset, use });
  const added = list.missing({ file, written: text.written, offset, use, inScope }, preferences);
  for (const route of added.slice(0, MAX_ADDED)) {
    const item = { label: route.name, kind: KINDS[kindOf(route)], sortText: AUTO_IMPORTS_RANK };
    items.push(importing(item, file, route));
  }
  return {
    ...theirs,
    items,
    isIncomplete: theirs.isIncomplete || added.length > MAX_ADDED || !list.isComplete,
  };
};

export const resolveCompletion: DocumentHandler<Lsp.CompletionItem, Lsp.CompletionItem> = async (request) => {
  const { params: item, file, text, positions, analysis, views } = request;
  const { specifier: chosen, autoImport } = dataOf(item);
  const resolved = (chosen === undefined && (await request.forward<Lsp.CompletionItem>())) || item;
  // In an import statement, the item itself is the whole change.
  const specifier =
    chosen ?? (resolved.additionalTextEdits?.length ? autoImport?.moduleSpecifier : undefined);
  const place = lastPlaces.get(views);
  if (analysis && place && specifier !== undefined) {
    const versions = await withAnswers(() => analysis.checker.versionsOf(file));
    const fix = importFor(versions, { name: item.label, specifier, ...place })?.fix;
    const additionalTextEdits = fix?.edits.map((edit) => positions.toLspEdit(edit));
    if (fix) return { ...resolved, detail: fix.title, additionalTextEdits };
  }
  const isHarmful = resolved.additionalTextEdits?.some(({ range }) =>
    text?.hidden.isDamagedBy(positions.fromLsp(range)),
  );
  return isHarmful ? { ...resolved, additionalTextEdits: [] } : resolved;
};
