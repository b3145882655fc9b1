// Reports the types that generated consumer code got from the package, and that the compiler could not name there.
import { relativeSpecifiers } from "../../modules/file-specifiers.ts";
import type { Declared } from "../../modules/module-table.ts";
import { remembered } from "../../source/remembered.ts";
import { specifierName, walk, type Node } from "../../source/syntax.ts";
import type { DeclarationGraph } from "../analysis/declaration-graph.ts";
import type { ReExportOffer } from "../consumer/re-exports.ts";
import type { UnnamedType } from "../consumer/unnamed-types.ts";
import { shownLine } from "../consumer/usage-code.ts";
import type { CompiledRule, PackageFinding } from "../rule.ts";
import { listOf, quoted } from "../wording.ts";

/** The `name` or `name as alias` that re-exports a declaration, which its module calls `exported`. */
export const exportClause = (exported: string, { name }: Declared): string =>
  exported === "default" && name !== "default" ? `default as ${name}` : exported;

/** The last declarations of the package's own on the consumer's way: those of a member, or else of the export. */
function declarationsOnTheWay(
  view: DeclarationGraph,
  { entry, usage, members }: UnnamedType,
): { file: string; nodes: Node[] } | undefined {
  const { graph, ownFiles } = view;
  for (const { name, file = "" } of members.toReversed()) {
    const nodes: Node[] = [];
    if (!ownFiles.has(file)) continue;
    walk(graph.module(file).tree.program, (node) => {
      const key = "key" in node ? node.key : "id" in node ? node.id : undefined;
      if ((key?.type === "Identifier" || key?.type === "Literal") && specifierName(key) === name)
        nodes.push(node);
      return true;
    });
    if (nodes.length > 0) return { file, nodes };
  }
  const roots = view.exportsOf(entry.file).get(usage.root.name) ?? graph.moduleValue(entry.file);
  const root = roots.find(({ declared }) => declared.isValue && ownFiles.has(declared.file))?.declared;
  return root?.declarations[0] && { file: root.file, nodes: root.declarations };
}

/** Where the type is mentioned there, if it is. */
function placeOf(view: DeclarationGraph, type: UnnamedType): Pick<PackageFinding, "file" | "at"> {
  const { entry, usage, name } = type;
  const found = declarationsOnTheWay(view, type);
  const { text, top } = view.graph.module(found?.file ?? entry.file);
  if (!found) {
    const [link] = top.exports.get(usage.root.name) ?? top.stars;
    return { file: entry.file, at: link && "node" in link ? link.node.start : 0 };
  }
  const mentions = found.nodes.flatMap(({ start, end }) => {
    const words = [...text.slice(start, end).matchAll(/\/\*[^]*?\*\/|[\p{ID_Continue}$]+/gu)];
    const mention = words.findLast(([word]) => word === name?.split(".").at(-1));
    return mention ? start + mention.index : [];
  });
  return { file: found.file, at: mentions[0] ?? found.nodes[0]!.start };
}

function adviceFrom(
  view: DeclarationGraph,
  { entry, declared, file, exportedAs, specifier, undeclared }: ReExportOffer,
): string {
  const source =
    view.declarations.emitted.get(entry)?.source ?? view.context.layout.placementOf(entry)?.source;
  const inEntry = source === undefined ? `the source of ${view.nameOf(entry)}` : view.nameOf(source);
  const { name } = declared;
  const isTaken = view.exportsOf(entry).has(name);
  if (file === entry)
    return `Export \`${name}\` where it is declared${isTaken ? ", under a name that is free" : ""}.`;
  const clause = isTaken
    ? `${exportedAs ?? name} as ${name}Type`
    : exportClause(exportedAs ?? name, declared);
  const line = `\`export type { ${clause} } from ${quoted(specifier ?? relativeSpecifiers(entry, file, "js")[0]!)};\``;
  const first =
    undeclared !== undefined
      ? `Add ${quoted(undeclared)} to "dependencies", and add`
      : exportedAs === undefined
        ? `Export \`${name}\` where it is declared, and add`
        : "Add";
  return `${first} ${line} to ${inEntry}.`;
}

function adviceFor(view: DeclarationGraph, { offer, wasTried, dependency, declared }: UnnamedType): string {
  if (offer) return adviceFrom(view, offer);
  const why = wasTried
    ? "Re-exporting it was tried, and the compiler still refuses that line."
    : declared && dependency !== undefined
      ? `No re-export was found that helps: ${quoted(dependency)} may have to export it first.`
      : "No re-export was found that helps.";
  return `${why} Change the signature so that it does not expose this type.`;
}

/** Whether the main entry point exports it, so that only consumers of another entry point alone are affected. */
function isInMainEntry(view: DeclarationGraph): (type: UnnamedType) => boolean {
  const exported = remembered(() => {
    const files = view.entries.filter(({ subpath }) => subpath === ".").map(({ file }) => file);
    return new Set(
      files.flatMap((file) => [...view.exportsOf(file).values()].flat()).map(({ declared }) => declared),
    );
  });
  return ({ entry, offer }) =>
    entry.subpath !== "." && offer !== undefined && exported(undefined).has(offer.declared);
}

function problemOf({ name, dependency, reason }: UnnamedType, through: string): string {
  const from = dependency === undefined ? "" : ` from ${quoted(dependency)}`;
  return name === undefined
    ? `A type${from} cannot be named through ${through}, and the compiler does not say which. ${reason}`
    : `\`${name}\`${from} cannot be named through ${through}.`;
}

export const missingReexport: CompiledRule = {
  name: "missing-reexport",
  level: "warning",
  summary: "Consumers get a type that they cannot name",
  fixes: "adds the re-export",
  find: ({ view, consumer }) => {
    const isInMain = isInMainEntry(view);
    const main = quoted(view.specifierOf({ subpath: "." }));
    return consumer.unnamedTypes.map((type): PackageFinding => {
      const { name, identity, entry, usage, offer, code } = type;
      // The compiler's code is left out, since it differs between versions.
      const message = `${problemOf(type, quoted(view.specifierOf(entry)))} A consumer that emits declarations cannot write:\n${shownLine(usage)}`;
      const forAll = ([, ...others]: string[]): string =>
        `${message}\nOnly a consumer that also imports ${main} can name it${others.length > 0 ? `, and ${listOf(others.map((each) => `\`${each}\``))} too` : ""}.`;
      return {
        ...placeOf(view, type),
        about: name?.split(".")[0] ?? `TS${code}`,
        // That other entry points do not load the main one is a single cause.
        ...(isInMain(type) ? { identity: main, message: forAll } : { identity, message }),
        entries: [entry],
        distance: usage.steps,
        help: adviceFor(view, type),
        fixes: offer && offer.undeclared === undefined ? [{ kind: "re-export", ...offer }] : [],
      };
    });
  },
};
