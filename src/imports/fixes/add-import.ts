// Adds imports to a file: into a statement that is there, beside one, or under a new `#if`.
import { bindingText, importStatements, type ImportBinding } from "../../modules/import-form.ts";
import type { Node, NodeOf } from "../../source/syntax.ts";
import type { BuildFile } from "../build-file.ts";
import { conditionAt } from "../conditions.ts";
import type { TextEdit } from "../../rules/fix.ts";
import { indentAt, leadingImports, linesAfter, linesOnTop } from "./placement.ts";

export interface NewImport {
  specifier: string;
  binding: ImportBinding;
  /** It may join an `import type`, since only types refer to it. */
  isErased: boolean;
}

/** After the last name in the braces, on a line of its own if that is how they stand. */
function joinList(
  version: BuildFile,
  { specifiers }: NodeOf<"ImportDeclaration">,
  names: string[],
): TextEdit {
  const { written } = version;
  const last = specifiers.at(-1)!;
  const indent = indentAt(written, last.start);
  const gap = indent === "" ? " " : version.form.style.lineEnd + indent;
  // A comment at the end of the line belongs to the name before it.
  const comment = /^(,?)[ \t]*\/\/.*/.exec(written.slice(last.end, last.end + 500));
  if (!comment)
    return { start: last.end, end: last.end, text: names.map((name) => `,${gap}${name}`).join("") };
  const [tail, comma] = comment;
  const lines = names.map((name) => version.form.style.lineEnd + indent + name).join(",");
  return { start: last.end, end: last.end + tail.length, text: (comma ? "" : ",") + tail + lines + comma };
}

/** Puts what it can into the lists of `statements`, and returns the rest. */
export function joinLists(
  version: BuildFile,
  statements: readonly Node[],
  wanted: readonly NewImport[],
): { edits: TextEdit[]; rest: NewImport[] } {
  const lists = statements.filter(
    (node): node is NodeOf<"ImportDeclaration"> =>
      node.type === "ImportDeclaration" &&
      node.specifiers.at(-1)?.type === "ImportSpecifier" &&
      version.written.slice(node.start, node.end) === version.folded.code.slice(node.start, node.end),
  );
  const added = new Map<NodeOf<"ImportDeclaration">, string[]>();
  const rest = wanted.filter(({ specifier, binding, isErased }) => {
    const own = lists.filter(({ source }) => source.value === specifier && binding.kind === "named");
    const ofTypes = isErased ? own.find(({ importKind }) => importKind === "type") : undefined;
    const list = ofTypes ?? own.find(({ importKind }) => importKind !== "type");
    if (!list || (binding.typeOnly && !ofTypes && version.form.typeMark === "statement")) return true;
    const modifier = binding.typeOnly && !ofTypes ? "type " : "";
    added.set(list, [...(added.get(list) ?? []), modifier + bindingText(binding, version.form.style)]);
    return false;
  });
  return { edits: [...added].map(([list, names]) => joinList(version, list, names)), rest };
}

export function statementsFor({ form }: BuildFile, wanted: readonly NewImport[]): string[] {
  return [...new Set(wanted.map(({ specifier }) => specifier))].flatMap((specifier) => {
    const bindings = wanted.filter((each) => each.specifier === specifier).map(({ binding }) => binding);
    return importStatements(bindings, specifier, form);
  });
}

export function addImports(
  version: BuildFile,
  wanted: readonly NewImport[],
  condition: string | undefined,
): TextEdit[] {
  const { folded, written, module } = version;
  const standsUnder = (under: string | undefined) => (node: Node) =>
    conditionAt(folded, node.start) === under;
  const { edits, rest } = joinLists(version, module.tree.program.body.filter(standsUnder(condition)), wanted);
  if (rest.length === 0) return edits;
  const lines = statementsFor(version, rest);
  const leading = leadingImports(version);
  const peers = leading.filter(standsUnder(condition));
  const isSameModule = (node: Node): boolean =>
    node.type === "ImportDeclaration" && node.source.value === rest[0]!.specifier;
  const peer = peers.findLast(isSameModule) ?? peers.at(-1);
  if (peer)
    return [
      ...edits,
      linesAfter(
        version,
        peer.end,
        lines.map((line) => indentAt(written, peer.start) + line),
      ),
    ];
  const slashes = /^[ \t]*(\/\/\/? ?)#if/m.exec(written)?.[1] ?? "// ";
  const block =
    condition === undefined ? lines : [`${slashes}#if ${condition}`, ...lines, `${slashes}#endif`];
  const last = leading.findLast(standsUnder(undefined));
  return [...edits, last ? linesAfter(version, last.end, block) : linesOnTop(version, block)];
}
