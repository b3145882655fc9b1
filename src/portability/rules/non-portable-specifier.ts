// Reports imports in the declarations that resolve only in the author's project.
import path from "node:path";
import { entryPoints } from "../../resolution/entry-points.ts";
import { withoutExtension } from "../../resolution/extensions.ts";
import { relativeSpecifiers } from "../../modules/file-specifiers.ts";
import { shipsWith } from "../../resolution/manifest.ts";
import { splitSpecifier } from "../../resolution/specifier.ts";
import type { DeclarationGraph, ReferenceEdge } from "../analysis/declaration-graph.ts";
import { atEdge, type AnalysisRule } from "../rule.ts";
import { listOf, quoted } from "../wording.ts";

function byPackageName(
  { context: { resolver, subject } }: DeclarationGraph,
  { specifier, file }: ReferenceEdge,
): string {
  const real = file === undefined ? undefined : resolver.files.realPath(file);
  const owner = real === undefined ? undefined : resolver.packageOf(real);
  const afterModules = specifier.replaceAll("\\", "/").split("node_modules/").slice(1).at(-1);
  const name = splitSpecifier(afterModules ?? "")?.name ?? owner?.manifest.name;
  if (name === undefined || name === subject.manifest.name) {
    return 'Import it by a relative path inside the package, or from a package in "dependencies".';
  }
  const subpath =
    (owner && entryPoints(resolver, owner).find((entry) => entry.file === real)?.subpath) ?? ".";
  const declare = shipsWith(subject.manifest, name) ? "" : `, and add ${quoted(name)} to "dependencies"`;
  return `Import it from ${quoted(name + subpath.slice(1))}${declare}. If the compiler wrote the path, annotate the export with a type imported that way.`;
}

function byPublicSubpath(view: DeclarationGraph, { packageName, from }: ReferenceEdge): string {
  const { resolver, subject } = view.context;
  const owner = packageName === undefined ? subject : resolver.findPackage(packageName, path.dirname(from))!;
  const name = packageName ?? subject.manifest.name;
  const offered = new Set(entryPoints(resolver, owner).map(({ subpath }) => quoted(name + subpath.slice(1))));
  if (packageName === undefined) return 'Use a relative path, or add the subpath to "exports".';
  return offered.size > 0
    ? `Import it from a path that the package offers: ${listOf([...offered])}.`
    : "Correct the path.";
}

function byRelativePath(view: DeclarationGraph, { from, file }: ReferenceEdge): string {
  const source = view.declarations.emitted.get(from)?.source ?? view.context.layout.placementOf(from)?.source;
  const example = source && file ? ` ${quoted(relativeSpecifiers(source, file, "js")[0]!)}` : "";
  return `Write the relative path${example}, or define a "#name" under "imports" in package.json.`;
}

function explain(view: DeclarationGraph, edge: ReferenceEdge): [problem: string, help: string] | undefined {
  const owner = edge.packageName === undefined ? "this package" : quoted(edge.packageName);
  switch (edge.cause) {
    case "absolute":
      return [
        "is an absolute path, which exists only where the package was built",
        byPackageName(view, edge),
      ];
    case "into-node-modules":
      return [
        "is a path into node_modules, which is laid out differently for each consumer",
        byPackageName(view, edge),
      ];
    case "outside":
      return ["leads out of the package, to a place that consumers do not have", byPackageName(view, edge)];
    case "url":
      return [
        "is a URL, which TypeScript does not resolve",
        'Import it by its package name, and add that to "dependencies".',
      ];
    case "alias":
      return [
        "is a path alias. The compiler leaves aliases as they are, and consumers do not have yours",
        byRelativePath(view, edge),
      ];
    case "blocked":
      return [`is not among the "exports" of ${owner}`, byPublicSubpath(view, edge)];
    case "no-such-subpath":
      return [`leads to no types in ${owner}`, byPublicSubpath(view, edge)];
    default:
      return undefined;
  }
}

export const nonPortableSpecifier: AnalysisRule = {
  name: "non-portable-specifier",
  level: "error",
  summary: "An import in the declarations resolves only in this project",
  find: ({ view, brokenEdges }) =>
    brokenEdges.flatMap((edge) => {
      const [problem, help] = explain(view, edge) ?? [];
      if (problem === undefined || help === undefined) return [];
      // Each source file needs its own edit, but its ESM and CommonJS builds do not.
      const identity = `${withoutExtension(view.context.layout.placementOf(edge.from)?.source ?? edge.from)} ${edge.specifier}`;
      return {
        ...atEdge(edge),
        identity,
        message: `${quoted(edge.specifier)} ${problem}.`,
        help,
      };
    }),
};
