// Adds typefold's auto-imports and symbols to the compiler's completions, and explains symbols on hover.
import * as Lsp from "vscode-languageserver-protocol";
import { withAnswers } from "../../check/editor/answers.ts";
import type { Route } from "../../modules/best-specifier.ts";
import type { JsonText } from "../../source/message-connection.ts";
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
import { symbolAt, SymbolValues, type SymbolPlace } from "../symbols.ts";
import { mayListScope, takeGlobals, withGlobals } from "./completion-text.ts";
import type { DocumentHandler, DocumentRequest } from "./handler.ts";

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

/** The specifier that one of the compiler's items would import from. */
const specifierOf = ({ data }: Lsp.CompletionItem): string | undefined =>
  (data as { autoImport?: { moduleSpecifier?: string } } | undefined)?.autoImport?.moduleSpecifier;

function symbolsAt({
  file,
  text,
  positions,
  params,
  profiles,
}: DocumentRequest<Lsp.TextDocumentPositionParams>): { place: SymbolPlace; table: SymbolValues } | undefined {
  if (!text || profiles.length === 0) return undefined;
  const place = symbolAt(file, text.written, positions.offsetAt(params.position));
  return place && { place, table: new SymbolValues(file, text.written, place, profiles) };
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

/** Whether the compiler lists the names in scope here, and not members, labels or an import's specifier. */
const takesImports = (items: readonly Lsp.CompletionItem[], before: string): boolean =>
  !/^\s*import\s+(?:type\s+)?\{?\s*[\w$]*$/.test(before.slice(before.lastIndexOf("\n") + 1)) &&
  items.some((item) => specifierOf(item) ?? (item.label === "globalThis" && item.sortText === GLOBALS_RANK));

export const complete: DocumentHandler<Lsp.CompletionParams, Lsp.CompletionList | JsonText> = async (
  request,
) => {
  const { file, text, positions, params, analysis, client, view, token } = request;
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
  const answer = await view.requestText("textDocument/completion", params, token);
  const preferences = client.autoImportPreferences;
  if (!text || !preferences || !mayListScope(answer)) return answer;
  const { rest: theirs, globals } = takeGlobals(answer);
  if (!takesImports(theirs.items, text.written.slice(0, offset))) return answer;
  const suggestions = await withAnswers(() => analysis?.suggestionsFor(file));
  if (!suggestions) return answer;

  const list = new AutoImportList(suggestions);
  const labelsWhere = (test: (item: Lsp.CompletionItem) => boolean): string[] =>
    theirs.items.filter(test).map(({ label }) => label);
  const use = useAmong(labelsWhere(({ kind }) => kind === Kind.Keyword));
  const inScope = new Set(labelsWhere(({ sortText = "" }) => sortText < GLOBALS_RANK));
  const { keep, globalsData } = request.completionLists.start({
    file,
    offset,
    use,
    items: [],
    origin: globals.origin,
  });
  const importing = (item: Lsp.CompletionItem, { specifier }: Route): Lsp.CompletionItem =>
    keep({ ...item, labelDetails: { description: specifier } }, { data: undefined, specifier });
  const items: Lsp.CompletionItem[] = [];
  for (const item of theirs.items) {
    const specifier = specifierOf(item);
    const route = specifier === undefined || list.correct({ name: item.label, specifier });
    if (route === false) continue;
    const isRight = route === true || route.specifier === specifier;
    items.push(isRight ? keep(item, { data: item.data, specifier }) : importing(item, route));
  }
  const added = list.missing({ file, written: text.written, offset, use, inScope }, preferences);
  for (const route of added.slice(0, MAX_ADDED))
    items.push(
      importing({ label: route.name, kind: KINDS[kindOf(route)], sortText: AUTO_IMPORTS_RANK }, route),
    );
  const isIncomplete = theirs.isIncomplete || added.length > MAX_ADDED || !list.isComplete;
  return withGlobals({ ...theirs, items, isIncomplete }, globals, globalsData);
};

export const resolveCompletion: DocumentHandler<Lsp.CompletionItem, Lsp.CompletionItem> = async (request) => {
  const { params: item, file, text, positions, analysis, completionLists } = request;
  const listed = completionLists.find(item);
  const { data } = listed ?? item;
  const theirs = data === undefined ? null : await request.forward<Lsp.CompletionItem>({ ...item, data });
  const resolved = { ...(theirs ?? item), data: item.data as unknown };
  if (analysis && listed?.specifier !== undefined) {
    const versions = await withAnswers(() => analysis.checker.versionsOf(file));
    const fix = importFor(versions, { ...listed, name: item.label })?.fix;
    const additionalTextEdits = fix?.edits.map((edit) => positions.toLspEdit(edit));
    if (fix) return { ...resolved, detail: fix.title, additionalTextEdits };
  }
  const isHarmful = resolved.additionalTextEdits?.some(({ range }) =>
    text?.hidden.isDamagedBy(positions.fromLsp(range)),
  );
  return isHarmful ? { ...resolved, additionalTextEdits: [] } : resolved;
};
