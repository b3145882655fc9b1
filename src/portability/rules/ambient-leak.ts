// Reports globals and ambient modules that the declarations use, and that nothing a consumer loads declares.
import path from "node:path";
import type { EntryPoint } from "../../resolution/entry-points.ts";
import { shipsWith } from "../../resolution/manifest.ts";
import { splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import { relativePath } from "../../source/paths.ts";
import { isFromNode, type AmbientNeed } from "../analysis/ambient.ts";
import type { DeclarationGraph, ReferenceEdge } from "../analysis/declaration-graph.ts";
import { reachableFrom } from "../analysis/reach.ts";
import { type AnalysisInput, type PackageFinding, type AnalysisRule } from "../rule.ts";
import { listOf, quoted } from "../wording.ts";
import { globalsUsed, type GlobalReference } from "../analysis/global-uses.ts";
import { adviceToDeclare, moveOf } from "./undeclared-dependency.ts";

function adviceFor(
  { view, ambient, standard }: AnalysisInput,
  need: AmbientNeed,
  file: string,
): { help: string; types?: string; provider?: string } {
  const [types, ...others] = ambient.packagesWith(need);
  if (types !== undefined) {
    const { manifest } = view.context.subject;
    const name = providerOf(view, types);
    const declare = shipsWith(manifest, name) ? "" : ` ${adviceToDeclare(manifest, name)}`;
    const rivals = others.length > 0 ? ` (${listOf(others.map(quoted))} would do too)` : "";
    const help = `Put \`/// <reference types=${quoted(types)} preserve="true" />\` at the top of the source file${rivals}.${declare} If every consumer has these types, list ${quoted(types)} under \`portability.assume\`.`;
    return others.length > 0 ? { help } : { help, types, provider: types };
  }
  const own = ambient.ownFileWith(need);
  if (own !== undefined) {
    const reference = `/// <reference path=${quoted(relativePath(path.dirname(file), own))} preserve="true" />`;
    return {
      help: `${view.nameOf(own)} declares it. Publish that file, and load it with \`${reference}\`.`,
      provider: own,
    };
  }
  if (need.kind === "global" && standard.libHas("webworker", need.name)) {
    return {
      help: 'Put `/// <reference lib="webworker" preserve="true" />` at the top of the source file.',
      provider: "lib.webworker",
    };
  }
  return {
    help: 'Import it, or reference the package that declares it with `/// <reference types="…" preserve="true" />`.',
  };
}

/** The package that `reference types` would load. */
function providerOf({ context: { resolver, subject } }: DeclarationGraph, types: string): string {
  const found = resolver.resolveTypesReference(types, path.join(subject.dir, "package.json"));
  return found.through?.name ?? typesPackageOf(splitSpecifier(types)?.name ?? types);
}

/** A reference that cannot be followed may be the very one that declares it. */
function mayDeclare({ cause, file, kind, specifier }: ReferenceEdge, need: AmbientNeed): boolean {
  if (!cause || file !== undefined || (kind !== "types" && kind !== "path")) return false;
  return specifier === "node" ? isFromNode(need) : !isFromNode(need);
}

function leaksOf(
  input: AnalysisInput,
  need: AmbientNeed,
  uses: readonly GlobalReference[],
): PackageFinding[] {
  const { view, ambient } = input;
  const loading = (test: (edge: ReferenceEdge) => boolean): ((entry: EntryPoint) => boolean) => {
    const holders = view.ownEdges.filter(test).map(({ from }) => from);
    const loaders = reachableFrom(holders, view.ownImportersOf);
    return ({ file }) => loaders.has(file);
  };
  const isExplained = loading((edge) => mayDeclare(edge, need));
  const unserved = ambient.entriesWithout(need).filter((entry) => !isExplained(entry));
  const reached = reachableFrom(
    unserved.map(({ file }) => file),
    view.ownImportsOf,
  );
  const leaks = uses.filter(({ file }) => reached.has(file));
  if (!leaks[0]) return [];
  const { help, types, provider: identity = need.name } = adviceFor(input, need, leaks[0].file);
  const isUnread = ({ cause }: ReferenceEdge): boolean => cause === "unavailable";
  const isUncertain = unserved.every(loading(isUnread));
  const unread = listOf([
    ...new Set(view.ownEdges.filter(isUnread).map((edge) => quoted(edge.packageName!))),
  ]);
  const message = (names: string[]): string => {
    const what = `${listOf(names.map((name) => `\`${name}\``))} ${names.length > 1 ? "are" : "is"}`;
    const unless = isUncertain ? `, unless by ${unread} (not readable here)` : "";
    return `${what} declared by nothing that a consumer loads${unless}. For them ${names.length > 1 ? "these fail or become" : "it fails or becomes"} \`any\`.`;
  };
  const provider = types === undefined ? undefined : providerOf(view, types);
  const moves = provider === undefined ? [] : moveOf(view, provider);
  const isFixable =
    provider !== undefined &&
    !isUncertain &&
    (moves.length > 0 || shipsWith(view.context.subject.manifest, provider));
  return leaks.map(({ file, offset }) => {
    let entry = file;
    while (reached.get(entry) !== undefined) entry = reached.get(entry)!;
    return {
      severity: isUncertain ? "warning" : "error",
      about: need.name,
      // All that one package or file would declare is one problem.
      identity,
      file,
      at: offset,
      text: need.kind === "global" ? need.name : quoted(need.name),
      entries: unserved,
      message,
      help,
      fixes: isFixable ? [{ kind: "add-reference", types: types!, file, entry }, ...moves] : [],
    };
  });
}

export const ambientLeak: AnalysisRule = {
  name: "ambient-leak",
  level: "error",
  summary: "The declarations use a global that consumers do not have",
  fixes: "adds a reference",
  find: (input) => {
    const modules = new Map<string, GlobalReference[]>();
    for (const { cause, specifier, from, offset } of input.brokenEdges) {
      if (cause === "ambient")
        modules.set(specifier, [...(modules.get(specifier) ?? []), { file: from, offset }]);
    }
    return [
      ...[...modules].flatMap(([name, uses]) => leaksOf(input, { kind: "module", name }, uses)),
      ...[...globalsUsed(input)].flatMap(([name, uses]) => leaksOf(input, { kind: "global", name }, uses)),
    ];
  },
};
