// Explains why the compiler cannot write the declaration of an export: which type, and through which packages.
import path from "node:path";
import { ModuleGraph } from "../../modules/module-graph.ts";
import { withoutExtension } from "../../resolution/extensions.ts";
import { splitSpecifier } from "../../resolution/specifier.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import type { Position } from "../../source/lines.ts";
import { relativePath, toPosix } from "../../source/paths.ts";
import { typedTarget, type DeclarationGraph, type ReferenceEdge } from "../analysis/declaration-graph.ts";
import { reachableFrom, trailTo } from "../analysis/reach.ts";
import { referencesIn } from "../analysis/references.ts";
import { isNamingCode, readNamingError, type NamingError } from "../consumer/naming-errors.ts";
import { claimsTypes } from "../published/declarations.ts";
import { atEdge, type PackageFinding } from "../rule.ts";
import type { SourceError } from "../source-check.ts";
import { SourcePlaces } from "../source-places.ts";
import { quoted } from "../wording.ts";

export interface UnnameableExport {
  /** Its `help` says who is at fault. A remedy that was tried goes before that. */
  finding: PackageFinding;
  source: string;
  position: Position;
  typeName: string | undefined;
  /** The dependency's file that has the type. Undefined if the compiler wrote a path to it without complaint. */
  typeFile: string | undefined;
}

export const isNamingError = ({ rule }: Diagnostic): boolean =>
  rule.startsWith("TS") && isNamingCode(Number(rule.slice(2)));

/** The files from `source` to the one that the compiler calls `module`, or none if there is no such way. */
function trailToModule(view: DeclarationGraph, source: string, module: string): string[] {
  const { resolver, subject } = view.context;
  const written = new ModuleGraph({ read: subject.files.read, resolve: () => undefined });
  const next = (file: string): string[] =>
    view.isEmittedSource(file)
      ? referencesIn(written.module(file)).flatMap(
          ({ specifier }) => resolver.resolve(specifier, file).file ?? [],
        )
      : view.edgesOf(file).flatMap(typedTarget);
  const reached = reachableFrom([source], (file) => next(file).filter((each) => /\.[cm]?tsx?$/.test(each)));
  const resolved = resolver.resolve(module, source).file;
  const tail = withoutExtension(module.split("node_modules/").at(-1)!);
  const files = [...reached.keys()];
  const target =
    files.find((file) => resolved !== undefined && file === resolver.files.realPath(resolved)) ??
    files.find((file) => withoutExtension(toPosix(file)).endsWith(`/${tail}`)) ??
    files.find((file) => resolver.packageOf(file)?.manifest.name === splitSpecifier(tail)?.name);
  return target === undefined ? [] : trailTo(reached, target);
}

interface Explanation extends Pick<PackageFinding, "about" | "help"> {
  needs: string;
  typeFile: string | undefined;
}

function explain(
  view: DeclarationGraph,
  source: string,
  { typeName, isPrivate }: NamingError,
  module: string,
): Explanation {
  const { resolver } = view.context;
  const trail = trailToModule(view, source, module);
  const owners = [...new Set(trail.map((file) => resolver.packageOf(file)?.manifest.name ?? "this package"))];
  const [, direct] = owners;
  const file = trail.at(-1);
  const home =
    file === undefined
      ? module.split("node_modules/").at(-1)!
      : direct === undefined
        ? view.nameOf(file)
        : `${owners.at(-1)}/${relativePath(resolver.packageOf(file)!.dir, file)}`;
  const type = typeName === undefined ? "a type whose name is not known" : `\`${typeName}\``;
  const clause = isPrivate
    ? `, which ${home} does not export`
    : ` from ${home}, which cannot be imported from here`;
  const atFault = isPrivate ? owners.at(-1)! : direct!;
  return {
    about: typeName ?? home,
    needs: `needs ${type}${clause}.${direct === undefined ? "" : ` It came through ${owners.join(" > ")}.`}`,
    help:
      direct === undefined
        ? `The type belongs to ${home}, which should export it.`
        : `${quoted(atFault)} is at fault: it should export the type from its entry point.`,
    typeFile: direct === undefined ? undefined : file,
  };
}

function refusedExport(
  view: DeclarationGraph,
  diagnostic: Diagnostic,
  file: string,
  typeName: string | undefined,
): UnnameableExport {
  const { rule: code, message, line, column } = diagnostic;
  const source = path.resolve(view.context.subject.dir, diagnostic.file);
  const error = readNamingError({ message, typeName });
  const position = { line, column };
  const shared = { file, at: position, identity: `${source}:${line}:${column} ${message}` };
  if (error.module === undefined) {
    const finding = { ...shared, about: error.typeName ?? code, message: `${message} (${code})`, help: "" };
    return { finding, source, position, typeName: error.typeName, typeFile: undefined };
  }
  const { needs, typeFile, ...explanation } = explain(view, source, error, error.module);
  const what = error.exported === undefined ? "This export" : `\`${error.exported}\``;
  const finding = {
    ...shared,
    ...explanation,
    message: `${what} cannot be emitted (${code}). Its type ${needs}`,
  };
  return { finding, source, position, typeName: error.typeName, typeFile };
}

function inventedImport(view: DeclarationGraph, edge: ReferenceEdge): UnnameableExport {
  const { source, text = "" } = view.declarations.emitted.get(edge.from)!;
  const typeName = /^["'][^"']*["']\)\.([\w$]+)/.exec(text.slice(edge.offset))?.[1];
  const error = { exported: undefined, typeName, module: edge.specifier, isPrivate: false };
  const { needs, about, help } = explain(view, source, error, edge.specifier);
  const message = `The compiler wrote an import of ${quoted(edge.specifier)} that leads nowhere. This export's type ${needs}`;
  const finding = {
    ...atEdge(edge),
    about,
    help,
    identity: `${source} ${edge.specifier} ${typeName}`,
    message,
  };
  return {
    finding,
    source,
    position: new SourcePlaces(view).placeOf(finding),
    typeName,
    typeFile: undefined,
  };
}

/** The naming errors of the emit, each with the declaration file that it keeps from being written. */
export function namingErrorsOf({
  declarations,
  ownFiles,
  context: { subject },
}: DeclarationGraph): [Diagnostic, string][] {
  const { emitted, emitDiagnostics } = declarations;
  // What may be an application is built as a whole, whatever its entry points reach.
  const files = [
    ...(subject.manifest.private === true || !claimsTypes(subject.manifest) ? emitted.keys() : []),
    ...[...ownFiles.keys()].reverse(),
  ];
  const bySource = new Map(files.map((file) => [emitted.get(file)?.source, file]));
  return emitDiagnostics.filter(isNamingError).flatMap((diagnostic) => {
    const file = bySource.get(path.resolve(subject.dir, diagnostic.file));
    return file === undefined ? [] : [[diagnostic, file]];
  });
}

/** `checked` are the errors of a full check, which knows the names that TypeScript 5 leaves out of its messages. */
export function unnameableExports(
  view: DeclarationGraph,
  invented: readonly ReferenceEdge[],
  checked: readonly SourceError[],
): UnnameableExport[] {
  const refused = namingErrorsOf(view).map(([diagnostic, file]) => {
    const source = path.resolve(view.context.subject.dir, diagnostic.file);
    const same = checked.find((each) => each.file === source && each.message === diagnostic.message);
    return refusedExport(view, diagnostic, file, same?.typeName);
  });
  const failed = new Set(refused.map(({ source }) => source));
  const written = invented.filter(({ from }) => !failed.has(view.declarations.emitted.get(from)!.source));
  return [...refused, ...written.map((edge) => inventedImport(view, edge))];
}
