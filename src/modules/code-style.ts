// How a file is written, so that what is added to it looks like the rest.
import { walk, type Node } from "../source/syntax.ts";
import { scanImports } from "./import-scan.ts";
import type { ParsedModule } from "./module-graph.ts";

export interface CodeStyle {
  quote: string;
  semicolon: ";" | "";
  lineEnd: string;
  /** What stands inside the braces of `{ name }`. */
  padding: " " | "";
  indent: string;
}

const ENDS_IN_SEMICOLON =
  /^(?:Variable|TSTypeAlias)Declaration$|^(?:Expression|Return|Throw)Statement$|^TSExportAssignment$/;

function habitsOf({ text, tree }: Pick<ParsedModule, "text" | "tree">): Partial<CodeStyle> {
  const imports = scanImports(text);
  const braced = imports
    .map(({ start, end }) => /\{([^\r\n])/.exec(text.slice(start, end))?.[1])
    .find(Boolean);
  const padding = braced === undefined ? {} : { padding: braced === " " ? (" " as const) : ("" as const) };
  const semicolonAt = (end: number): CodeStyle["semicolon"] => (text[end - 1] === ";" ? ";" : "");
  // The scan stops before `with { type: "json" }`.
  const plain = imports.find(({ end }) => !/^\s*(?:with|assert)\s*\{/.test(text.slice(end, end + 20)));
  if (plain) return { quote: plain.quote, semicolon: semicolonAt(plain.end), ...padding };
  const habits: Partial<CodeStyle> = padding;
  walk(tree.program, (node: Node) => {
    const isString = node.type === "Literal" && typeof node.value === "string";
    if (isString && node.parent?.type !== "JSXAttribute") habits.quote ??= text[node.start]!;
    const isLoopHead = node.type === "VariableDeclaration" && node.parent!.type.startsWith("For");
    if (ENDS_IN_SEMICOLON.test(node.type) && !isLoopHead) habits.semicolon ??= semicolonAt(node.end);
    return habits.quote === undefined || habits.semicolon === undefined;
  });
  return habits;
}

/** What the file does not show is taken from `neighbour`. */
export function styleOf(
  module: Pick<ParsedModule, "text" | "tree">,
  neighbour?: Pick<ParsedModule, "text" | "tree">,
): CodeStyle {
  const lineEndOf = (text = ""): string | undefined => /\r\n|\n|\r/.exec(text)?.[0];
  return {
    quote: '"',
    semicolon: ";",
    padding: " ",
    lineEnd: lineEndOf(module.text) ?? lineEndOf(neighbour?.text) ?? "\n",
    indent: /^(\t| {2,4})[^\s*]/m.exec(module.text)?.[1] ?? "  ",
    ...(neighbour && habitsOf(neighbour)),
    ...habitsOf(module),
  };
}

/** Any text as a string literal. */
export function quoted(text: string, { quote }: Pick<CodeStyle, "quote">): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  return quote === '"' ? `"${escaped}"` : `'${escaped.replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

export const braced = (items: readonly string[], { padding }: CodeStyle): string =>
  `{${padding}${items.join(", ")}${padding}}`;
