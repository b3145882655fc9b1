// Reports files that the declarations or package.json need, and that the tarball will not hold.
import path from "node:path";
import { entryTargets, type EntryTarget } from "../../resolution/entry-points.ts";
import { declarationFileOf, isDeclarationFile, withoutExtension } from "../../resolution/extensions.ts";
import type { DeclarationGraph, ReferenceEdge } from "../analysis/declaration-graph.ts";
import { atEdge, inManifest, type PackageFinding, type AnalysisRule } from "../rule.ts";
import { quoted } from "../wording.ts";

function adviceToPublish(view: DeclarationGraph, file: string): string {
  const name = quoted(view.nameOf(file));
  return view.context.subject.manifest.files
    ? `Add ${name} to "files" in package.json, and see that no .npmignore in its folders excludes it.`
    : `Stop .npmignore or .gitignore, here or at an npm workspace's root, from excluding ${name}, or list what to publish under "files" in package.json.`;
}

function explain(
  view: DeclarationGraph,
  { cause, specifier, file, from }: ReferenceEdge,
): Pick<PackageFinding, "message" | "help"> | undefined {
  if (cause === "unpublished") {
    const message = `${quoted(specifier)} leads to ${view.nameOf(file!)}, which the tarball will not hold.`;
    return { message, help: adviceToPublish(view, file!) };
  }
  if (cause === "no-declarations") {
    return {
      message: `${quoted(specifier)} leads to ${view.nameOf(file!)}, which has no declarations.`,
      help: `Publish ${view.nameOf(declarationFileOf(file!)).replace(/(?<!\.d)\.(?![cm]?ts$)(\w+)$/, ".d.$1.ts")} beside it, or keep its types out of the public declarations.`,
    };
  }
  if (cause !== "absent") return undefined;
  const source = view.declarations.emitted.get(from)?.source ?? view.context.layout.placementOf(from)?.source;
  const meant = source === undefined ? undefined : view.context.resolver.resolve(specifier, source).file;
  const help =
    meant !== undefined && isDeclarationFile(meant)
      ? `The compiler does not copy ${view.nameOf(meant)} to its output. Make it a .ts file, or copy it in the build.`
      : "Build and publish that file, or correct the path.";
  return { message: `${quoted(specifier)} leads to no file in the package.`, help };
}

function forEntry(
  view: DeclarationGraph,
  { target, subpath }: EntryTarget,
  problem: string,
  help: string,
): PackageFinding {
  const { dir } = view.context.subject;
  return {
    about: target,
    identity: withoutExtension(path.join(dir, target)),
    ...inManifest(view, target),
    message: `The types of ${quoted(view.specifierOf({ subpath }))} are in ${problem}.`,
    help,
  };
}

function entryFindings(view: DeclarationGraph): PackageFinding[] {
  const { entries, typeless } = view.declarations;
  const published = new Set(view.entries);
  const typed = new Set(view.entries.map(({ subpath }) => subpath));
  // A wildcard offers what is there. It is a problem only if nothing of that is published.
  const served = new Set(view.entries.map(({ target }) => target));
  const left = entries.filter((entry) => !published.has(entry) && !served.has(entry.target));
  const named = typeless.filter(
    ({ target, field, subpath }) =>
      isDeclarationFile(target) && !target.includes("*") && (field === "exports" || !typed.has(subpath)),
  );
  return [
    ...left.map((entry) =>
      forEntry(
        view,
        entry,
        `${view.nameOf(entry.file)}, which the tarball will not hold`,
        adviceToPublish(view, entry.file),
      ),
    ),
    ...named.map((entry) =>
      forEntry(
        view,
        entry,
        `${entry.target}, which does not exist`,
        "Build and publish that file, or correct the path.",
      ),
    ),
  ];
}

/** JavaScript that is built but left out. Any other condition, such as "source", is for the author's own tools. */
function scriptFindings(view: DeclarationGraph): PackageFinding[] {
  const { subject, resolver, published } = view.context;
  return entryTargets(resolver, subject).flatMap(({ field, target, subpath, conditions }) => {
    const file = path.join(subject.dir, target);
    const isLoaded =
      field === "exports" &&
      /\.[cm]?js$/.test(target) &&
      conditions.every((each) => /^(?:import|require|node|browser|default)$/.test(each));
    if (!isLoaded || resolver.files.kindOf(file) !== "file" || published.files.kindOf(file)) return [];
    return {
      about: target,
      identity: withoutExtension(file),
      ...inManifest(view, target),
      message: `${quoted(view.specifierOf({ subpath }))} loads ${view.nameOf(file)}, which the tarball will not hold.`,
      help: adviceToPublish(view, file),
    };
  });
}

export const unpublishedFile: AnalysisRule = {
  name: "unpublished-file",
  level: "error",
  summary: "The declarations need a file that is not published",
  find: ({ view, brokenEdges }) => [
    ...entryFindings(view),
    ...scriptFindings(view),
    ...brokenEdges.flatMap((edge) => {
      const explanation = explain(view, edge);
      const identity = withoutExtension(edge.file ?? path.resolve(path.dirname(edge.from), edge.specifier));
      return explanation ? { ...atEdge(edge), ...explanation, identity } : [];
    }),
  ],
};
