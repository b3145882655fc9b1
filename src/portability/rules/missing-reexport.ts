import { entryPoints } from "../../resolution/entry-points.ts";
import { relativeSpecifiers } from "../../modules/file-specifiers.ts";
import type { Declared } from "../../modules/module-table.ts";
import { remembered } from "../../source/remembered.ts";
import { typedTarget, type DeclarationGraph } from "../analysis/declaration-graph.ts";
import { listOf, quoted, type PackageFinding, type ReExport, type PortabilityRule } from "../rule.ts";
import { findUnnamedTypes, type UnnamedType } from "../unnamed-types.ts";

type Source = NonNullable<ReExport["from"]>;

/** The `name` or `name as alias` that re-exports a declaration, which its module calls `exported`. */
export const exportClause = (exported: string, { name }: Declared): string =>
  exported === "default" && name !== "default" ? `default as ${name}` : exported;

const dottedName = ({ name, home }: Declared): string =>
  home?.owner.home ? `${dottedName(home.owner)}.${name}` : name;

/** For each declaration that a dependency offers, how to import it. The specifiers already in use come first. */
function dependencySources(view: DeclarationGraph): (declared: Declared) => Source | undefined {
  const { graph, context } = view;
  const edges = view.ownEdges.filter(
    ({ packageName, cause, kind }) => packageName && !cause && kind === "import",
  );
  const used = new Map(edges.flatMap((edge) => typedTarget(edge).map((file) => [file, edge.specifier])));
  const namesIn = remembered((file: string) => {
    const names = [...graph.exportsOf(file)].flatMap(([name, found]) =>
      found.map(({ declared }) => [declared, name] as const),
    );
    const assigned = graph.module(file).top.assignment ? graph.moduleValue(file) : [];
    // A type's own name wins over another that it is also exported by.
    const ranked = [...assigned.map(({ declared }) => [declared, "default"] as const), ...names];
    return new Map([...ranked, ...names.filter(([declared, name]) => declared.name === name)]);
  });
  const offeredBy = remembered((name: string): [string, string][] => {
    const owner = context.resolver.findPackage(name, context.subject.dir);
    return (owner ? entryPoints(context.resolver, owner) : []).map(({ file, subpath }) => [
      file,
      name + subpath.slice(1),
    ]);
  });
  return remembered((declared) => {
    const name = context.resolver.packageOf(declared.file)?.manifest.name;
    const isDirect = name !== undefined && edges.some(({ packageName }) => packageName === name);
    const among = (files: [string, string][]): Source | undefined => {
      const [file, specifier] = files.find(([each]) => namesIn(each).has(declared)) ?? [];
      return file && specifier ? { specifier, name: namesIn(file).get(declared)! } : undefined;
    };
    return (
      among([...used]) ??
      (isDirect ? among(offeredBy(name).filter(([file]) => file === declared.file)) : undefined)
    );
  });
}

function adviceFor(
  view: DeclarationGraph,
  { entry, declared, isExported }: UnnamedType,
  from: Source | undefined,
): string {
  const name = `\`${declared.name}\``;
  const source =
    view.declarations.emitted.get(entry.file)?.source ?? view.context.layout.placementOf(entry.file)?.source;
  const inEntry = source === undefined ? `the source of ${view.nameOf(entry.file)}` : view.nameOf(source);
  if (from)
    return `Add \`export type { ${exportClause(from.name, declared)} } from ${quoted(from.specifier)};\` to ${inEntry}.`;
  if (!view.ownFiles.has(declared.file) || declared.name === "*") {
    return `Hand out an exported interface of your own in its place, such as \`export interface Mine extends … {}\`.`;
  }
  if (declared.file === entry.file || declared.home?.owner.home)
    return `Export ${name} where it is declared.`;
  const exported = [...view.graph.exportsOf(declared.file)].find(([, found]) =>
    found.some((each) => each.declared === declared),
  );
  const clause = exported?.[0] === "default" ? exportClause("default", declared) : declared.name;
  const line = `\`export type { ${clause} } from ${quoted(relativeSpecifiers(entry.file, declared.file, "js")[0]!)};\``;
  return `${isExported ? "Add" : `Export ${name} where it is declared, and add`} ${line} to ${inEntry}.`;
}

/** One cause: a dependency's type, whose own members bring more of its types along. */
function summarize(faults: PackageFinding[], names: string[], specifier: string): PackageFinding[] {
  const all = [...new Set(names)];
  if (all.length < 2) return faults;
  const more = ` In all, ${all.length} types come along from ${quoted(specifier)}: ${listOf(all, 8)}.`;
  const help = `Re-export each of them from the entry point, add \`export type * from ${quoted(specifier)};\` there, or make the package a peer dependency.`;
  return faults.map((fault) => ({ ...fault, identity: specifier, message: fault.message + more, help }));
}

export const missingReexport: PortabilityRule = {
  name: "missing-reexport",
  level: "warning",
  summary: "Consumers get a type that they cannot name",
  fixes: "adds the re-export",
  find: ({ view }) => {
    const sourceOf = dependencySources(view);
    const identities = new Map<Declared | string, string>();
    const direct: PackageFinding[] = [];
    const indirect = new Map<string, PackageFinding[]>();
    for (const unnamed of findUnnamedTypes(view)) {
      const { entry, declared, mention, ownPlace, expression } = unnamed;
      const isOwn = view.ownFiles.has(declared.file);
      const from = isOwn ? undefined : sourceOf(declared);
      const isDirect = view.ownFiles.has(mention.file);
      // A dependency that hides a type which it hands out has the fault itself.
      if (!isOwn && !from && !isDirect) continue;
      // The ESM and CommonJS declarations of one type are two declarations, but one fault.
      const twin = `${entry.subpath} ${declared.name} ${expression}`;
      const identity = identities.get(declared) ?? identities.get(twin) ?? twin;
      identities.set(declared, identity).set(twin, identity);
      const name =
        declared.name === "*"
          ? `typeof import(${quoted(view.nameOf(declared.file))})`
          : dottedName(mention.declared);
      const fault: PackageFinding = {
        about: declared.name,
        identity,
        file: ownPlace.file,
        at: ownPlace.offset,
        entries: [entry],
        message: `\`${name}\` cannot be named through ${quoted(view.specifierOf(entry))}, yet \`${expression}\` hands it out. A consumer that exports such a value gets an error or a broken declaration.`,
        help: adviceFor(view, unnamed, from),
        fixes: isOwn || from ? [{ kind: "re-export", entry: entry.file, declared, from }] : [],
      };
      if (isDirect || !from) direct.push(fault);
      else indirect.set(from.specifier, [...(indirect.get(from.specifier) ?? []), fault]);
    }
    const groups = [...indirect].flatMap(([specifier, faults]) =>
      summarize(
        faults,
        faults.map(({ about }) => about),
        specifier,
      ),
    );
    return [...direct, ...groups];
  },
};
