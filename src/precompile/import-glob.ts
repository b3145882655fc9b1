// Expands Vite's `import.meta.glob` in code that is about to run at build time.
import fs from "node:fs";
import path from "node:path";
import { TypefoldError } from "../source/errors.ts";
import { globMatcher } from "../source/glob.ts";
import { dottedPath, relativePath, toPosix } from "../source/paths.ts";
import { parse, specifierName, stringValue, walk, type Node, type NodeOf } from "../source/syntax.ts";

export interface GlobContext {
  file: string;
  root: string;
  /** The absolute form of a pattern that starts with an alias. */
  resolveAlias(pattern: string): Promise<string | undefined>;
  /** Gets each folder that is listed. */
  folders: string[];
}

interface GlobOptions {
  eager?: boolean;
  import?: string;
  query?: string | Record<string, string | boolean | number>;
  as?: string;
  base?: string;
  exhaustive?: boolean;
  caseSensitive?: boolean;
}

function literalOf(node: Node): unknown {
  if (node.type === "ArrayExpression") return node.elements.map((each) => each && literalOf(each));
  if (node.type === "ObjectExpression")
    return Object.fromEntries(
      node.properties.map((each) =>
        each.type === "Property" ? [specifierName(each.key), literalOf(each.value)] : [literalOf(each)],
      ),
    );
  const value = node.type === "Literal" ? node.value : stringValue(node);
  if (value === undefined) throw new TypefoldError("import.meta.glob takes only literals.");
  return value;
}

const escaped = (folder: string): string => toPosix(folder).replace(/[()[\]{}*?!+@|]/g, "\\$&");

/** The folder that a pattern starts from, and the rest of it. */
async function anchor(pattern: string, base: string, context: GlobContext): Promise<[string, string]> {
  if (pattern.startsWith("**")) return [context.root, pattern];
  const absolute = /^[./]/.test(pattern) ? undefined : await context.resolveAlias(pattern);
  if (!absolute && !/^[./]/.test(pattern))
    throw new TypefoldError(
      `The pattern "${pattern}" of import.meta.glob must start with "/", "./" or an alias.`,
    );
  const parts = (absolute ? toPosix(absolute) : pattern).split("/");
  const fixed = parts.findIndex((part, index) => /[*?[{(]/.test(part) || index === parts.length - 1);
  const start = parts.slice(0, fixed).join("/");
  return [
    absolute ? path.resolve(start) : path.join(pattern.startsWith("/") ? context.root : base, start),
    parts.slice(fixed).join("/"),
  ];
}

function filesIn(folder: string, depth: number, options: GlobOptions, folders: string[]): string[] {
  folders.push(folder);
  if (!fs.existsSync(folder)) return [];
  return fs.readdirSync(folder).flatMap((name) => {
    const file = path.join(folder, name);
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats ? [file] : [];
    const isHidden = !options.exhaustive && (name === "node_modules" || name.startsWith("."));
    return depth > 1 && !isHidden ? filesIn(file, depth - 1, options, folders) : [];
  });
}

/** Each match as its key and its specifier, in Vite's order. */
async function matchesOf(
  patterns: string[],
  options: GlobOptions,
  context: GlobContext,
): Promise<[string, string][]> {
  const { file, root, folders } = context;
  const here = path.dirname(file);
  const base = options.base ? path.join(options.base.startsWith("/") ? root : here, options.base) : here;
  const found = new Set<string>();
  const excluded: ((file: string) => boolean)[] = [];
  for (const pattern of patterns) {
    const [folder, rest] = await anchor(pattern.replace(/^!/, ""), base, context);
    const isExcluding = pattern.startsWith("!");
    const glob = isExcluding && pattern.startsWith("!**") ? rest : `${escaped(folder)}/${rest}`;
    const matches = globMatcher(glob, {
      dot: isExcluding || Boolean(options.exhaustive),
      nocase: options.caseSensitive === false,
    });
    if (isExcluding) excluded.push(matches);
    else
      for (const each of filesIn(
        folder,
        rest.includes("**") ? Infinity : rest.split("/").length,
        options,
        folders,
      ))
        if (matches(toPosix(each)) && each !== file) found.add(toPosix(each));
  }
  const isRelative = options.base !== undefined || patterns.every((pattern) => /^[.!]/.test(pattern));
  const { query = options.as ?? "" } = options;
  const search =
    typeof query === "string"
      ? query.replace(/^\?/, "")
      : Object.entries(query)
          .map(([name, value]) => (value === true || value === "" ? name : `${name}=${value}`))
          .join("&");
  return [...found]
    .filter((each) => !excluded.some((matches) => matches(each)))
    .sort()
    .map((each) => {
      const fromRoot = relativePath(root, each);
      const key = isRelative
        ? dottedPath(base, each)!
        : fromRoot.startsWith("../")
          ? fromRoot
          : `/${fromRoot}`;
      return [key, dottedPath(here, each) + (search && `?${search}`)];
    });
}

/** Takes compiled JavaScript, and keeps each line in its place. */
export async function expandImportGlobs(code: string, context: GlobContext): Promise<string> {
  const calls: NodeOf<"CallExpression">[] = [];
  walk(parse(code, "js").program, (node) => {
    if (
      node.type === "CallExpression" &&
      code.slice(node.callee.start, node.callee.end) === "import.meta.glob"
    )
      calls.push(node);
  });
  let [output, cursor] = ["", 0];
  const imports: string[] = [];
  for (const call of calls) {
    const [patterns, options = {}] = call.arguments.map(literalOf) as [string | string[], GlobOptions?];
    const name = options.import ?? (options.as ? "default" : "*");
    const matches = await matchesOf([patterns].flat(), options, context);
    // As in Vite, nothing is loaded for the keys alone.
    const parent = call.parent!;
    const isKeysOnly =
      parent.type === "CallExpression" &&
      code.slice(parent.callee.start, parent.callee.end) === "Object.keys";
    const properties = matches.map(([key, specifier]) => {
      const [from, local] = [JSON.stringify(specifier), `__glob${imports.length}`];
      const taken = name === "*" ? "" : `.then((module) => module[${JSON.stringify(name)}])`;
      if (isKeysOnly || !options.eager) return `${JSON.stringify(key)}: () => import(${from})${taken}`;
      imports.push(
        `import ${name === "*" ? `* as ${local}` : `{ ${JSON.stringify(name)} as ${local} }`} from ${from};`,
      );
      return `${JSON.stringify(key)}: ${local}`;
    });
    const lineBreaks = code.slice(call.start, call.end).replace(/[^\n]/g, "");
    output += `${code.slice(cursor, call.start)}Object.assign({ ${properties.join(", ")} }${lineBreaks})`;
    cursor = call.end;
  }
  return `${output}${code.slice(cursor)}\n${imports.join("\n")}`;
}
