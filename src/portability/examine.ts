// One pass over a package: load what a consumer would, and apply each rule.
import path from "node:path";
import type { Settings } from "../config/settings.ts";
import { onlyFiles } from "../resolution/file-system.ts";
import { TypeResolver } from "../resolution/type-resolver.ts";
import { packageTypedBy, splitSpecifier } from "../resolution/specifier.ts";
import { runRules } from "../rules/rule.ts";
import { locate, type Diagnostic } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { AmbientProviders } from "./analysis/ambient.ts";
import { DeclarationGraph, type ReferenceEdge } from "./analysis/declaration-graph.ts";
import { reachableFrom } from "./analysis/reach.ts";
import { findDeclarations, type PackageDeclarations } from "./published/declarations.ts";
import type { ReportedPackageFinding } from "./rule.ts";
import { PORTABILITY_RULES } from "./rules/index.ts";
import { isNamingError } from "./rules/unnameable-type.ts";
import { SourceLayout } from "./published/source-layout.ts";
import { StandardGlobals } from "./analysis/standard-globals.ts";
import type { CheckedPackage } from "./published/checked-package.ts";
import { isInside } from "../source/paths.ts";

export interface ExaminedPackage {
  view: DeclarationGraph;
  faults: ReportedPackageFinding[];
  /** Errors that kept a file from being judged. */
  obstacles: Diagnostic[];
}

async function publishedTest(
  subject: CheckedPackage,
  { emitted }: PackageDeclarations,
): Promise<(file: string) => boolean> {
  const installed = path.join(subject.dir, "node_modules");
  if (subject.origin !== "project") return (file) => !isInside(installed, file);
  const { packedFiles } = await import("./published/pack-list.ts");
  const packed = await packedFiles(subject, [...emitted.keys()]);
  return (file) => packed.has(file) || !isInside(subject.dir, file);
}

/** An import that leads to no file is still sound if the consumer loads a `declare module` for it. */
function isBroken(view: DeclarationGraph, ambient: AmbientProviders, edge: ReferenceEdge): boolean {
  const { cause, kind, specifier, from, isSuppressed } = edge;
  if (!cause || cause === "not-installed" || isSuppressed) return false;
  if (cause === "ambient" || kind === "types" || kind === "path") return true;
  const lacking = ambient.entriesWithout({ kind: "module", name: specifier });
  return (
    lacking.length === view.entries.length ||
    reachableFrom(
      lacking.map(({ file }) => file),
      view.ownImportsOf,
    ).has(from)
  );
}

function obstaclesIn(view: DeclarationGraph): Diagnostic[] {
  const unparsed = [...view.ownFiles.keys()].flatMap((file) => {
    const { tree, text } = view.graph.module(file);
    // The parser also objects to things that it reads well, and that the compiler allows in declarations.
    const [error] = tree.program.body.length === 0 ? tree.errors : [];
    return error
      ? locate(
          { ...error, message: `This file cannot be checked. ${error.message}` },
          view.nameOf(file),
          new Lines(text),
        )
      : [];
  });
  return [...view.declarations.emitDiagnostics.filter((each) => !isNamingError(each)), ...unparsed];
}

export async function examine(
  subject: CheckedPackage,
  settings: Settings,
  assumed: readonly string[],
): Promise<ExaminedPackage> {
  const layout = new SourceLayout(subject);
  const declarations = await findDeclarations(subject, layout, settings);
  const { files } = declarations;
  const assumedPackages = assumed.map((name) => packageTypedBy(splitSpecifier(name)?.name ?? name));
  const context = {
    subject,
    layout,
    resolver: new TypeResolver({ files }),
    published: new TypeResolver({ files: onlyFiles(files, await publishedTest(subject, declarations)) }),
    isAssumed: (name: string) => assumedPackages.includes(packageTypedBy(name)),
  };
  const view = new DeclarationGraph(context, declarations);
  const standard = new StandardGlobals([
    ...(subject.origin === "project" ? [subject.dir] : []),
    process.cwd(),
    subject.dir,
    import.meta.dirname,
  ]);
  const ambient = new AmbientProviders(view, standard, assumed);
  const brokenEdges = view.ownEdges.filter((edge) => isBroken(view, ambient, edge));
  const faults = runRules(PORTABILITY_RULES, { view, ambient, standard, brokenEdges }, settings.config.rules);
  return { view, faults, obstacles: obstaclesIn(view) };
}
