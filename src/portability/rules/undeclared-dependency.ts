// Reports packages that the declarations need and consumers do not get, and dependencies that nobody can install.
import path from "node:path";
import { isPeer, listsDependency, shipsWith, type Manifest } from "../../resolution/manifest.ts";
import { packageTypedBy, splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import type { DeclarationGraph, ReferenceEdge } from "../analysis/declaration-graph.ts";
import { packageManagerOf } from "../../resolution/workspace.ts";
import { isInside } from "../../source/paths.ts";
import { atEdge, inManifest, type PackageFix, type PackageFinding, type AnalysisRule } from "../rule.ts";
import { quoted } from "../wording.ts";

/** Why consumers cannot install a dependency that is declared with `range`, if they cannot. */
function whyUninstallable({ context }: DeclarationGraph, name: string, range: string): string | undefined {
  const { dir, manifest, origin } = context.subject;
  const { bundleDependencies, bundledDependencies } = manifest as Record<string, unknown>;
  const bundled = bundleDependencies ?? bundledDependencies;
  if (manifest.private === true || bundled === true || (Array.isArray(bundled) && bundled.includes(name)))
    return undefined;
  const local = /^(?:(?:file|link|portal):|(?=\.{1,2}\/|\/))(.*)/.exec(range)?.[1];
  if (local !== undefined) {
    const target = path.resolve(dir, local);
    const isShipped = [target, path.join(target, "package.json")].some(
      (file) => isInside(dir, file) && context.published.files.kindOf(file) === "file",
    );
    return isShipped && !/^(?:link|portal):/.test(range)
      ? undefined
      : `is declared as ${quoted(range)}, a path that only this project has`;
  }
  if (origin !== "project")
    return /^(?:workspace|catalog):/.test(range) ? `was published as ${quoted(range)}` : undefined;
  if (range.startsWith("workspace:") && packageManagerOf(dir) === "npm")
    return `is declared as ${quoted(range)}, which npm publishes as it is`;
  const sibling = context.resolver.findPackage(name, dir);
  // A package from a Git repository may be private and still install.
  return sibling?.manifest.private === true && !/^(?!workspace:).*[:/]/.test(range)
    ? "is private, and so is never published"
    : undefined;
}

function uninstallable(view: DeclarationGraph): PackageFinding[] {
  const { dependencies, optionalDependencies, peerDependencies } = view.context.subject.manifest;
  return Object.entries({ ...peerDependencies, ...optionalDependencies, ...dependencies }).flatMap(
    ([name, range]): PackageFinding | [] => {
      const why = whyUninstallable(view, name, range);
      const edge =
        why && view.ownEdges.find(({ packageName, isSuppressed }) => packageName === name && !isSuppressed);
      if (why === undefined || (!edge && dependencies?.[name] === undefined)) return [];
      return {
        ...(edge ? atEdge(edge) : { ...inManifest(view, name), severity: "warning" }),
        about: name,
        message: `${edge ? `The declarations need ${quoted(name)}, which` : quoted(name)} ${why}. No consumer can install it.`,
        help: `Publish ${quoted(name)} and depend on a version of it, or bundle it and move it to "devDependencies".`,
      };
    },
  );
}

/** Moving it to `dependencies` is the one fix, unless it belongs with a peer or cannot be installed. */
export function moveOf(view: DeclarationGraph, name: string): PackageFix[] {
  const { manifest } = view.context.subject;
  const isUnpublishable = whyUninstallable(view, name, manifest.devDependencies?.[name] ?? "") !== undefined;
  const isMovable = listsDependency(manifest, "devDependencies", name) && !shipsWith(manifest, name);
  return isMovable && !isUnpublishable && !isPeer(manifest, packageTypedBy(name))
    ? [{ kind: "move-dependency", name }]
    : [];
}

/** How to give consumers the package `name`. */
export function adviceToDeclare(manifest: Manifest, name: string): string {
  if (isPeer(manifest, packageTypedBy(name))) {
    return `Add ${quoted(name)} to "peerDependencies", beside ${quoted(packageTypedBy(name))}.`;
  }
  return listsDependency(manifest, "devDependencies", name)
    ? `Move ${quoted(name)} from "devDependencies" to "dependencies".`
    : `Add ${quoted(name)} to "dependencies".`;
}

function undeclared(view: DeclarationGraph, edge: ReferenceEdge): PackageFinding {
  const { subject } = view.context;
  const name = edge.packageName!;
  const imported = splitSpecifier(edge.specifier)?.name;
  const isDev = listsDependency(subject.manifest, "devDependencies", name);
  const status = isDev ? "which is only a dev dependency" : "which package.json does not declare";
  const source = view.declarations.emitted.get(edge.from)?.source;
  const isInferred = source !== undefined && !subject.files.read(source).includes(edge.specifier);
  const message =
    imported !== undefined && imported !== name
      ? `The types of ${quoted(imported)} come from ${quoted(name)}, ${status}.`
      : isInferred
        ? `The compiler inferred a type from ${quoted(name)}, ${status}.`
        : `The declarations need ${quoted(name)}, ${status}.`;
  const otherwise = isInferred
    ? "Or give the export a type annotation."
    : "Or keep its types out of the public declarations.";
  return {
    ...atEdge(edge),
    about: name,
    message: `${message} Consumers do not get it, so its types fail or become \`any\`.`,
    help: `${adviceToDeclare(subject.manifest, name)} ${otherwise}`,
    fixes: moveOf(view, name),
  };
}

function untyped(view: DeclarationGraph, edge: ReferenceEdge): PackageFinding {
  const { manifest } = view.context.subject;
  const name = typesPackageOf(edge.packageName!);
  const advice = shipsWith(manifest, name)
    ? `Import a path that ${quoted(name)} describes.`
    : adviceToDeclare(manifest, name);
  return {
    ...atEdge(edge),
    about: name,
    message: `${quoted(edge.specifier)} has no types of its own, and no declared package provides them. For consumers they fail or become \`any\`.`,
    help: `${advice} Or publish a \`declare module\` for it, and reference that file.`,
    fixes: moveOf(view, name),
  };
}

export const undeclaredDependency: AnalysisRule = {
  name: "undeclared-dependency",
  level: "error",
  summary: "The declarations need a package that consumers do not get",
  fixes: "moves a dev dependency",
  find: ({ view, brokenEdges }) => [
    ...uninstallable(view),
    ...brokenEdges.flatMap((edge) =>
      edge.cause === "undeclared"
        ? undeclared(view, edge)
        : edge.cause === "untyped"
          ? untyped(view, edge)
          : [],
    ),
  ],
};
