// Importing this file loads the native parser, so the plugin reaches it only through `import()`.
import { parseSync, visitorKeys } from "oxc-parser";
import type { Comment, Node, ParserOptions, Program } from "oxc-parser";
import { findOverflow } from "./depth-guard.ts";
import type { Finding } from "./diagnostic.ts";
import { FindingError } from "./errors.ts";
import { MAX_SYNTAX_DEPTH } from "./limits.ts";

export type { Node, Program };
export type NodeOf<Type extends Node["type"]> = Node & { type: Type };
export type Dialect = NonNullable<ParserOptions["lang"]>;

export interface SyntaxTree {
  /** Each node in it has its `parent` set. */
  program: Program;
  readonly comments: Comment[];
  /** After some syntax errors the program is empty. */
  errors: Finding[];
}

export function dialectOf(file: string): Dialect {
  if (/\.d\.(?:[^./\\]+\.)?[cm]?ts$/i.test(file)) return "dts";
  // The scripts of a component may be TypeScript, and rarely hold JSX.
  if (/\.(?:[cm]?ts|vue|svelte)$/i.test(file)) return "ts";
  // Bundlers can be told that .js files hold JSX, and valid JavaScript reads the same either way.
  return /\.tsx$/i.test(file) ? "tsx" : "jsx";
}

/** It makes no list of the children, since it runs for every node of every tree. */
function forEachChild<Extra>(
  node: Node,
  visit: (child: Node, extra: Extra, parent: Node) => void,
  extra: Extra,
): void {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  const keys = visitorKeys[node.type] ?? [];
  for (let key = 0; key < keys.length; key++) {
    const value = fields[keys[key]!];
    if (!value) continue;
    if (!Array.isArray(value)) visit(value, extra, node);
    else
      for (let index = 0; index < value.length; index++) if (value[index]) visit(value[index]!, extra, node);
  }
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  forEachChild(node, (child) => children.push(child), undefined);
  return children;
}

/** Visits `node` and what it holds, parents first. Return `false` to skip a node's children. */
export function walk(node: Node, enter: (node: Node) => boolean | void): void {
  if (enter(node) !== false) forEachChild(node, walk, enter);
}

export function* ancestorsOf(node: Node): Generator<Node> {
  for (let parent = node.parent; parent; parent = parent.parent) yield parent;
}

const tooDeep = (offset: number): FindingError =>
  new FindingError({
    rule: "limit",
    offset,
    message: `This code nests more than ${MAX_SYNTAX_DEPTH} levels deep.`,
    help: "Split the expression, or move the data to a JSON file.",
  });

function linkParents(node: Node, depth: number, parent: Node): void {
  if (depth > MAX_SYNTAX_DEPTH) throw tooDeep(node.start);
  (node as { parent?: Node }).parent = parent;
  forEachChild(node, linkParents, depth + 1);
}

/** Parses a script. Offsets are in UTF-16 code units. Throws a `FindingError` for code that nests too deeply. */
export function parse(text: string, dialect: Dialect): SyntaxTree {
  const overflow = findOverflow(text, dialect);
  if (overflow !== undefined) throw tooDeep(overflow);
  let result = parseSync("", text, { lang: dialect, sourceType: "module" });
  if (result.errors.length > 0) {
    const asScript = parseSync("", text, { lang: dialect, sourceType: "commonjs" });
    if (asScript.errors.length === 0) result = asScript;
  }
  forEachChild(result.program, linkParents, 1);
  return {
    program: result.program,
    get comments() {
      return result.comments;
    },
    errors: result.errors.map(({ message, labels, helpMessage }) => ({
      rule: "syntax",
      offset: labels[0]?.start ?? 0,
      message,
      help: helpMessage ?? undefined,
    })),
  };
}

type Wrapper = NodeOf<
  | "ParenthesizedExpression"
  | "TSAsExpression"
  | "TSSatisfiesExpression"
  | "TSNonNullExpression"
  | "TSTypeAssertion"
  | "TSInstantiationExpression"
  | "ChainExpression"
>;

const isWrapper = (node: Node): node is Wrapper =>
  /^(?:Parenthesized|Chain|TS(?:As|Satisfies|NonNull|Instantiation))Expression$|^TSTypeAssertion$/.test(
    node.type,
  );

/** The expression inside any parentheses and type assertions. */
export function unwrap(node: Node): Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** `node` with the parentheses and type assertions around it. */
export function withWrappers(node: Node): Node {
  const { parent } = node;
  return parent && isWrapper(parent) && parent.expression === node ? withWrappers(parent) : node;
}

/** The text of a string literal, or of a template without substitutions. */
export function stringValue(node: Node): string | undefined {
  if (node.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  if (node.type !== "TemplateLiteral" || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** The `b` of `a.b` or `a["b"]`. */
export function memberName(node: NodeOf<"MemberExpression">): string | undefined {
  if (node.computed) return stringValue(node.property);
  return node.property.type === "Identifier" ? node.property.name : undefined;
}

/** The name in an import or export specifier, which may be written as a string. */
export const specifierName = (node: Node): string =>
  node.type === "Identifier" ? node.name : (stringValue(node) ?? "");

export type FunctionNode = NodeOf<"FunctionDeclaration" | "FunctionExpression" | "ArrowFunctionExpression">;

export const isFunction = (node: Node): node is FunctionNode =>
  node.type === "FunctionDeclaration" ||
  node.type === "FunctionExpression" ||
  node.type === "ArrowFunctionExpression";

/** The names, or "*", that a module takes from each specifier. */
export type ImportedNames = Map<string, string[]>;

/** The other module's name for what a specifier takes. "*" is the module itself. */
export function takenName(specifier: Node): string {
  if (specifier.type === "ImportSpecifier") return specifierName(specifier.imported);
  if (specifier.type === "ExportSpecifier") return specifierName(specifier.local);
  return specifier.type === "ImportDefaultSpecifier" ? "default" : "*";
}

/** Reads JavaScript. It builds no tree, so it is cheap. */
export function staticImports(code: string): ImportedNames {
  const { module } = parseSync("", code, { lang: "js", sourceType: "module" });
  const names = new Map<string, string[]>(
    module.staticImports.map(({ moduleRequest }) => [moduleRequest.value, []]),
  );
  const taken = [
    ...module.staticImports.flatMap(({ moduleRequest, entries }) =>
      entries.map(({ importName }) => ({ moduleRequest, importName })),
    ),
    ...module.staticExports.flatMap(({ entries }) => entries),
  ];
  for (const { moduleRequest, importName } of taken) {
    const name = importName.name ?? (importName.kind === "Default" ? "default" : "*");
    if (moduleRequest) names.set(moduleRequest.value, [...(names.get(moduleRequest.value) ?? []), name]);
  }
  return names;
}
