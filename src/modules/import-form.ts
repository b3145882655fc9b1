// Writes an import in the form that a file and its settings call for.
import { serves, type Route } from "./best-specifier.ts";
import { braced, quoted, type CodeStyle } from "./code-style.ts";
import { isIdentifier, nameFromPath, type ExportKind } from "./export-index.ts";
import { isDeclarationFile, isTypeScriptFile } from "../resolution/extensions.ts";
import type { ImportResolver } from "../resolution/import-resolver.ts";
import type { ImportSettings } from "../resolution/import-settings.ts";
import type { ParsedModule } from "./module-graph.ts";

/** One name to import. */
export interface ImportBinding {
  kind: ExportKind;
  /** The module's name for a named export. */
  name: string;
  local: string;
  typeOnly: boolean;
  /** A property of the module's value, which `import a = m.a` cannot name. */
  isProperty?: boolean;
}

export type TypeMark = "statement" | "inline" | undefined;

export interface ImportForm {
  style: CodeStyle;
  /** "require" is `const a = require()`, and "equals" is `import a = require()`. */
  syntax: "import" | "require" | "equals";
  /** How the value of an `export =` is imported where the syntax is "import". */
  assigned: "default" | "equals" | "namespace";
  /** How types are marked: by `import type`, by `type` inside the braces, or not at all. */
  typeMark: TypeMark;
  /** Whether a name is free for a helper binding. */
  isFree(name: string): boolean;
}

export function importFormOf(
  module: ParsedModule,
  resolver: ImportResolver,
  style: CodeStyle,
  typeMark: TypeMark,
): ImportForm {
  const { file, text, tree, top } = module;
  const { settings } = resolver;
  const has = (type: RegExp): boolean => tree.program.body.some((node) => type.test(node.type));
  const isCommonJs = resolver.formatOf(file) === "require";
  const isFree = (name: string): boolean => !text.split(/[^\p{ID_Continue}$]+/u).includes(name);
  if (!isTypeScriptFile(file)) {
    const looksCommonJs = /\brequire\s*\(|\bmodule\.exports\b|\bexports\.\w/.test(text);
    const isEsm = file.endsWith(".mjs") || has(/^(?:Import|Export\w+)Declaration$/);
    const syntax = !isEsm && (isCommonJs || looksCommonJs) ? "require" : "import";
    return { style, syntax, assigned: "default", typeMark: undefined, isFree };
  }
  const takesEquals = (isCommonJs || settings.module !== "es") && !settings.erasableOnly;
  const writesEquals =
    [...top.imports.values()].some(({ mode }) => mode === "require") ||
    (isCommonJs && !has(/^ImportDeclaration$/) && (file.endsWith(".cts") || top.assignment !== undefined));
  const otherwise = settings.defaultInterop ? "default" : "namespace";
  const mustRequire = isCommonJs && settings.verbatim && !isDeclarationFile(file);
  return {
    style,
    syntax: mustRequire ? "equals" : "import",
    assigned: takesEquals && (writesEquals || !settings.defaultInterop) ? "equals" : otherwise,
    typeMark,
    isFree,
  };
}

/** Whether a route must be imported with `type`. `isErased` says that only types refer to it. */
export function needsTypeKeyword(
  route: Route,
  isErased: boolean,
  settings: ImportSettings,
  { typeMark }: ImportForm,
): boolean {
  const isMarked = settings.verbatim || typeMark !== undefined;
  if (serves(route, "value")) return isErased && isMarked && !settings.decoratorMetadata;
  return isMarked || settings.isolated;
}

/** `name`, or `name as local`. */
export function bindingText(
  { name, local }: Pick<ImportBinding, "name" | "local">,
  style: CodeStyle,
  link = " as ",
): string {
  const written = (each: string): string => (isIdentifier(each) ? each : quoted(each, style));
  return name === local ? written(name) : written(name) + link + written(local);
}

const isWhole = ({ kind }: ImportBinding): boolean => kind === "assigned" || kind === "namespace";

function requireLines(bindings: readonly ImportBinding[], source: string, { style }: ImportForm): string[] {
  const parts = bindings
    .filter((binding) => !isWhole(binding))
    .map(({ kind, name, local }) =>
      bindingText({ name: kind === "default" ? kind : name, local }, style, ": "),
    );
  const targets = [
    ...bindings.filter(isWhole).map(({ local }) => local),
    ...(parts.length > 0 ? [braced(parts, style)] : []),
  ];
  return targets.map((target) => `const ${target} = require(${source})`);
}

/** Aliases, unlike destructuring, keep the type that a class or an enum also is. */
function equalsLines(bindings: readonly ImportBinding[], specifier: string, form: ImportForm): string[] {
  const whole = bindings.filter(isWhole).map(({ local }) => local);
  const parts = bindings.filter((binding) => !isWhole(binding));
  let helper = whole[0] ?? `${nameFromPath(specifier)}Module`;
  while (whole.length === 0 && !form.isFree(helper)) helper += "_";
  return [
    ...(whole.length > 0 || parts.length === 0 ? whole : [helper]).map(
      (local) => `import ${local} = require(${quoted(specifier, form.style)})`,
    ),
    ...parts.map(
      ({ kind, name, local, isProperty }) =>
        `${isProperty ? "const" : "import"} ${local} = ${helper}.${kind === "default" ? kind : name}`,
    ),
  ];
}

function importLines(
  bindings: readonly ImportBinding[],
  source: string,
  keyword: string,
  form: ImportForm,
): string[] {
  const lines: string[] = [];
  const defaults: string[] = [];
  for (const { kind, local } of bindings) {
    const shape = kind === "assigned" ? form.assigned : kind;
    if (shape === "equals") lines.push(`${keyword} ${local} = require(${source})`);
    else if (shape === "namespace") lines.push(`${keyword} * as ${local} from ${source}`);
    else if (shape === "default") defaults.push(local);
  }
  const named = bindings
    .filter(({ kind }) => kind === "named")
    .map((each) => (keyword === "import" && each.typeOnly ? "type " : "") + bindingText(each, form.style));
  const clauses = [...defaults, ...(named.length > 0 ? [braced(named, form.style)] : [])];
  // `import type` takes a default or a list, but not both.
  const joined = keyword === "import" && defaults.length === 1 ? [clauses.join(", ")] : clauses;
  return [...lines, ...joined.map((clause) => `${keyword} ${clause} from ${source}`)];
}

/** The statements that import `bindings` from one module, without line ends. */
export function importStatements(
  bindings: readonly ImportBinding[],
  specifier: string,
  form: ImportForm,
): string[] {
  const source = quoted(specifier, form.style);
  const isInline = form.typeMark === "inline" && form.syntax === "import";
  const types = bindings.filter(({ typeOnly, kind }) => typeOnly && !(isInline && kind === "named"));
  const values = bindings.filter((binding) => !types.includes(binding));
  const valueLines = {
    import: () => importLines(values, source, "import", form),
    require: () => requireLines(values, source, form),
    equals: () => equalsLines(values, specifier, form),
  }[form.syntax]();
  return [...importLines(types, source, "import type", form), ...valueLines].map(
    (line) => line + form.style.semicolon,
  );
}
