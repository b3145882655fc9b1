// Passes the globals in the compiler's completion list on as JSON text.
// They are most of a list, a thousand with the DOM, and typefold has nothing to learn from them or to change in them.
import type * as Lsp from "vscode-languageserver-protocol";
import { JsonText } from "../../source/message-connection.ts";
import { GLOBALS_RANK } from "../auto-imports.ts";

const ORIGIN = String.raw`"data":(\{"fileName":"[^"]*","position":\d+),"name":`;

/**
 * Items of the plainest shape, each with its comma. Keywords (kind 14) and `globalThis` tell what the place is, so
 * they are parsed, as is any item that has another shape. No match can start in a string, where quotes are escaped.
 */
const GLOBALS = new RegExp(
  String.raw`(?:\{"label":"(?!globalThis")([\w$]+)","kind":(?!14,)\d+,(?:"tags":\[1\],)?"sortText":"z?${GLOBALS_RANK}",${ORIGIN}"\1"\}\},)+`,
  "g",
);
const DATA = new RegExp(String.raw`${ORIGIN}"[^"]*"\}`, "g");

export interface GlobalItems {
  text: string;
  /** Their `data`, apart from each one's name. */
  origin: object | undefined;
}

/** False for a list that surely holds no names in scope, such as one of members. */
export const mayListScope = ({ text }: JsonText): boolean =>
  text.includes('"autoImport"') || text.includes('"globalThis"');

export function takeGlobals({ text }: JsonText): { rest: Lsp.CompletionList; globals: GlobalItems } {
  const globals: GlobalItems = { text: "", origin: undefined };
  const rest = text.replace(GLOBALS, (items, _label, origin: string) => {
    globals.text += items;
    globals.origin ??= JSON.parse(`${origin}}`) as object;
    return "";
  });
  return { rest: JSON.parse(rest) as Lsp.CompletionList, globals };
}

/** Each global gets `data` in place of its own. */
export function withGlobals(
  { items, ...list }: Lsp.CompletionList,
  globals: GlobalItems,
  data: unknown,
): JsonText {
  const own = JSON.stringify(items).slice(1, -1);
  const theirs = globals.text.replace(DATA, `"data":${JSON.stringify(data)}`).slice(0, -1);
  return new JsonText(
    `${JSON.stringify(list).slice(0, -1)},"items":[${own}${own && theirs && ","}${theirs}]}`,
  );
}
