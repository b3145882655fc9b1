// Writes `type Local<A> = Somewhere.Else<A>` for a type of another module, with its constraints and defaults.
import { quoted } from "../../modules/code-style.ts";
import type { Export } from "../../modules/module-graph.ts";
import type { Declared } from "../../modules/module-table.ts";
import type { Node } from "../../source/syntax.ts";
import { scopesOf, type BuildFile } from "../build-file.ts";

/** A way to name a declaration that is better than `import("module").Name`. */
export type Namer = (declared: Declared) => string | undefined;

/** Aliases that refer to aliases, all unexported. */
const MAX_INLINING = 8;

function importType(version: BuildFile, found: Export[]): string | undefined {
  const { declared } = found[0]!;
  const { chooser, form } = version;
  const whole = { source: { file: declared.file }, kind: "namespace" as const, name: "*", found };
  const route = chooser.best(declared.name === "*" ? [whole] : chooser.offersOf(found, [declared.name]));
  if (!route) return undefined;
  const member = route.kind === "named" ? `.${route.name}` : route.kind === "default" ? ".default" : "";
  return `import(${quoted(route.specifier, form.style)})${member}`;
}

/** A type in `file`, written so that it means the same in `version`. Undefined if a name in it is out of reach. */
function translate(
  version: BuildFile,
  file: string,
  node: Node,
  nameOf: Namer,
  depth = 0,
): string | undefined {
  const { graph } = version.build.modules;
  const module = graph.module(file);
  const scopes = scopesOf(module);
  const inlined = ({ declarations: [alias], file: home }: Declared): string | undefined => {
    if (alias?.type !== "TSTypeAliasDeclaration" || alias.typeParameters || depth > MAX_INLINING)
      return undefined;
    const text = translate(version, home, alias.typeAnnotation, nameOf, depth + 1);
    return text && `(${text})`;
  };
  let text = "";
  let copied = node.start;
  for (const { identifier, binding } of scopes.referencesIn(node)) {
    if (binding && binding.scope !== scopes.module) continue;
    const found = graph.inBlock(module.top, identifier.name) ?? [];
    const [first] = found;
    const isHidden = version.scopes.module.types.has(identifier.name);
    const global = binding || isHidden ? undefined : identifier.name;
    const name = first
      ? (nameOf(first.declared) ?? importType(version, found) ?? inlined(first.declared))
      : global;
    if (name === undefined) return undefined;
    text += module.text.slice(copied, identifier.start) + name;
    copied = identifier.end;
  }
  // A relative specifier in it would mean another file.
  if (/\bimport\s*\(\s*["']\./.test(module.text.slice(node.start, node.end))) return undefined;
  return (text + module.text.slice(copied, node.end)).replace(/\r\n|\n|\r/g, version.form.style.lineEnd);
}

/** Undefined if the type's parameters cannot be written here. */
export function typeAlias(
  version: BuildFile,
  local: string,
  declared: Declared,
  target: string,
  nameOf: Namer,
): string | undefined {
  const generic = declared.declarations.find(
    (node) =>
      /^(?:Class|TSInterface|TSTypeAlias)Declaration$/.test(node.type) &&
      "typeParameters" in node &&
      node.typeParameters,
  );
  const parameters = (generic && "typeParameters" in generic && generic.typeParameters?.params) || [];
  // `in`, `out` and `const` are left behind: an alias of another type cannot have them.
  const written = parameters.map(({ name, constraint, default: fallback }) => {
    const part = (prefix: string, node: Node | null): (string | undefined)[] =>
      node ? [prefix, translate(version, declared.file, node, nameOf)] : [];
    return [name.name, ...part(" extends ", constraint), ...part(" = ", fallback)];
  });
  if (written.flat().includes(undefined)) return undefined;
  const listed = (items: string[]): string => (items.length > 0 ? `<${items.join(", ")}>` : "");
  const left = local + listed(written.map((parts) => parts.join("")));
  return `type ${left} = ${target}${listed(parameters.map(({ name }) => name.name))}${version.form.style.semicolon}`;
}
