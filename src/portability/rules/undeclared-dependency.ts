import { isPeer, listsDependency, shipsWith, type Manifest } from "../../resolution/manifest.ts";
import { packageTypedBy, splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import type { DeclarationGraph, ReferenceEdge } from "../analysis/declaration-graph.ts";
import { atEdge, quoted, type PackageFix, type PackageFinding, type PortabilityRule } from "../rule.ts";

/** Moving it to `dependencies` is the one cure, unless it belongs with a peer or cannot be installed. */
export function moveOf({ context: { subject, resolver } }: DeclarationGraph, name: string): PackageFix[] {
  const { manifest, dir } = subject;
  const isUnpublishable =
    resolver.findPackage(name, dir)?.manifest.private === true && manifest.private !== true;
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

export const undeclaredDependency: PortabilityRule = {
  name: "undeclared-dependency",
  level: "error",
  summary: "The declarations need a package that consumers do not get",
  fixes: "moves a dev dependency",
  find: ({ view, brokenEdges }) =>
    brokenEdges.flatMap((edge) =>
      edge.cause === "undeclared"
        ? undeclared(view, edge)
        : edge.cause === "untyped"
          ? untyped(view, edge)
          : [],
    ),
};
