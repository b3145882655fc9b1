import path from "node:path";
import { withoutExtension } from "../../resolution/extensions.ts";
import { shipsWith } from "../../resolution/manifest.ts";
import { ModuleGraph } from "../../modules/module-graph.ts";
import { splitSpecifier } from "../../resolution/specifier.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { toPosix } from "../../source/paths.ts";
import { typedTarget, type DeclarationGraph } from "../analysis/declaration-graph.ts";
import { reachableFrom, trailTo } from "../analysis/reach.ts";
import { atEdge, listOf, quoted, type PackageFinding, type PortabilityRule } from "../rule.ts";
import { referencesIn } from "../analysis/references.ts";

/** The compiler's ways of saying that it cannot write a type. */
export const isNamingError = ({ rule: code }: Diagnostic): boolean =>
  /^TS(?:2527|2742|2883|4[01]\d\d|5088)$/.test(code);

/** The files from `source` to the one that the compiler calls `place`, or none if there is no such way. */
function trailToPlace(view: DeclarationGraph, source: string, place: string): string[] {
  const { resolver, subject } = view.context;
  const written = new ModuleGraph({ read: subject.files.read, resolve: () => undefined });
  const next = (file: string): string[] =>
    view.isEmittedSource(file)
      ? referencesIn(written.module(file)).flatMap(
          ({ specifier }) => resolver.resolve(specifier, file).file ?? [],
        )
      : view.edgesOf(file).flatMap(typedTarget);
  const reached = reachableFrom([source], (file) => next(file).filter((each) => /\.[cm]?tsx?$/.test(each)));
  const resolved = resolver.resolve(place, source).file;
  const tail = withoutExtension(place.split("node_modules/").at(-1)!);
  const files = [...reached.keys()];
  const target =
    files.find((file) => resolved !== undefined && file === resolver.files.realPath(resolved)) ??
    files.find((file) => withoutExtension(toPosix(file)).endsWith(`/${tail}`)) ??
    files.find((file) => resolver.packageOf(file)?.manifest.name === splitSpecifier(tail)?.name);
  return target === undefined ? [] : trailTo(reached, target);
}

/** TypeScript 5.9 names only the file. The types that were imported from it on the way are the candidates. */
function likelyNames({ graph }: DeclarationGraph, trail: readonly string[]): string[] {
  const types = [...graph.exportsOf(trail.at(-1)!)].filter(([, found]) =>
    found.some(({ declared }) => declared.isType),
  );
  const words = new Set(
    trail.slice(-2, -1).flatMap((file) => graph.module(file).text.match(/[\w$]+/g) ?? []),
  );
  const names = types.map(([name]) => name);
  return names.some((name) => words.has(name)) ? names.filter((name) => words.has(name)) : names;
}

function explain(
  view: DeclarationGraph,
  source: string,
  place: string,
  stated: string | undefined,
  isPrivate: boolean,
): Pick<PackageFinding, "about" | "message" | "help"> {
  const { resolver, subject } = view.context;
  const trail = trailToPlace(view, source, place);
  const owners = [...new Set(trail.map((file) => resolver.packageOf(file)?.manifest.name ?? "this package"))];
  const names = stated === undefined ? (trail.length > 0 ? likelyNames(view, trail) : []) : [stated];
  const type =
    names.length === 1
      ? `\`${names[0]}\``
      : names.length > 1
        ? `one of ${listOf(names.map((name) => `\`${name}\``))}`
        : "a type";
  const [, direct] = owners;
  const owner = owners.length > 1 ? owners.at(-1)! : undefined;
  const file = trail.at(-1);
  const home =
    file === undefined
      ? place.split("node_modules/").at(-1)!
      : owner === undefined
        ? view.nameOf(file)
        : `${owner}/${toPosix(path.relative(resolver.packageOf(file)!.dir, file))}`;
  const annotate = "Give the export a type annotation";
  const help =
    owner === undefined
      ? `${annotate}, or export the type from ${home}.`
      : isPrivate || shipsWith(subject.manifest, owner)
        ? `${annotate}, such as \`ReturnType<typeof …>\` of what you call. The lasting cure is for ${quoted(owner)} to export the type from its entry point.`
        : `${annotate}, or add ${quoted(owner)} to "dependencies" and import the type from it. The lasting cure is for ${quoted(direct!)} to re-export it.`;
  const chain = owners.length > 1 ? ` It came through ${owners.join(" > ")}.` : "";
  const reason = isPrivate ? "does not export" : "cannot be imported from here";
  const clause = isPrivate ? `which ${home} ${reason}` : `from ${home}, which ${reason}`;
  return {
    about: names.length === 1 ? names[0]! : home,
    message: `needs ${type}${isPrivate ? "," : ""} ${clause}.${chain}`,
    help,
  };
}

function fromCompiler(
  view: DeclarationGraph,
  diagnostic: Diagnostic,
  file: string,
  source: string,
): PackageFinding {
  const { rule: code, message, line, column } = diagnostic;
  const shared = { file, at: { line, column }, identity: `${source}:${line}:${column} ${message}` };
  const unsafe =
    /^The inferred type of '(.*?)' cannot be named without a reference to (?:'(.*?)' from )?'(.*?)'\./.exec(
      message,
    );
  const hidden =
    /^(?:.*?'(.*?)')??.*? has or is using name '(.*?)' from (?:external|private) module ['"]+(.*?)['"]+/.exec(
      message,
    );
  const [, subject, name, place] = unsafe ?? hidden ?? [];
  if (place === undefined) {
    const about = /name '(.*?)'/.exec(message)?.[1] ?? code;
    return {
      ...shared,
      about,
      message: `${message} (${code})`,
      help: "Give the export a type annotation that uses exported types.",
    };
  }
  const explanation = explain(view, source, place, name, !unsafe);
  const what = subject === undefined ? "This export" : `\`${subject}\``;
  return {
    ...shared,
    ...explanation,
    message: `${what} cannot be emitted (${code}). Its type ${explanation.message}`,
  };
}

export const unnameableType: PortabilityRule = {
  name: "unnameable-type",
  level: "error",
  summary: "The compiler cannot write the declaration of an export",
  find: ({ view, brokenEdges }) => {
    const { emitted, emitDiagnostics } = view.declarations;
    const reachable = new Map(
      [...view.ownFiles.keys()].reverse().map((file) => [emitted.get(file)?.source, file]),
    );
    const refused = emitDiagnostics.filter(isNamingError).flatMap((diagnostic) => {
      const source = path.resolve(view.context.subject.dir, diagnostic.file);
      const file = reachable.get(source);
      return file === undefined ? [] : fromCompiler(view, diagnostic, file, source);
    });
    const failed = new Set(refused.map(({ file }) => emitted.get(file)!.source));
    const invented = brokenEdges
      .filter(({ cause, from }) => cause === "invented" && !failed.has(emitted.get(from)!.source))
      .map((edge): PackageFinding => {
        const { source, text = "" } = emitted.get(edge.from)!;
        const name = /^["'][^"']*["']\)\.([\w$]+)/.exec(text.slice(edge.offset))?.[1];
        const explanation = explain(view, source, edge.specifier, name, false);
        const message = `The compiler wrote an import of ${quoted(edge.specifier)} that leads nowhere. This export's type ${explanation.message}`;
        return {
          ...atEdge(edge),
          ...explanation,
          identity: `${source} ${edge.specifier} ${name}`,
          message,
        };
      });
    return [...refused, ...invented];
  },
};
