// Tells the compiler's errors whose cause is already reported, or is known to be out of sight, from the rest.
import { isBuiltin } from "node:module";
import { listsDependency, shipsWith } from "../../resolution/manifest.ts";
import { splitSpecifier, typesPackageOf } from "../../resolution/specifier.ts";
import { isInNodeModules } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import { isFromNode } from "../analysis/ambient.ts";
import type { DeclarationGraph, ReferenceEdge } from "../analysis/declaration-graph.ts";
import { reachableFrom } from "../analysis/reach.ts";
import type { AnalysisInput, ReportedPackageFinding } from "../rule.ts";
import type { ConsumerError } from "./strict-check.ts";

const UNKNOWN_NAME_CODES = new Set([2304, 2503, 2552, 2580, 2591, 2694, 2833]);
const MISSING_EXPORT_CODES = new Set([1192, 2305, 2306, 2339, 2459, 2460, 2613, 2614, 2694, 2724]);

/** A `reference` line, a string or a dotted name. */
const TOKEN = /\/\/\/.*|"[^"]*"|'[^']*'|[\p{ID_Continue}$.]+/uy;

/** Whether the error says that something of Node's types is missing. */
export function needsNodeTypes({ code, message }: ConsumerError): boolean {
  const name = /'(.*?)'/.exec(message)?.[1] ?? "";
  if (code === 2688) return name === "node";
  if (code === 2307) return isBuiltin(name);
  return (
    code === 2580 ||
    code === 2591 ||
    (UNKNOWN_NAME_CODES.has(code) && isFromNode({ kind: "global", name: name.replace(/^global\./, "") }))
  );
}

/** The package that a dependency fails to find, if it is declared and only missing from this installation. */
export function uninstalledBehind(
  { context }: DeclarationGraph,
  { code, message, dependency }: ConsumerError,
): string | undefined {
  const wanted = splitSpecifier(/'(.*?)'/.exec(message)?.[1] ?? "")?.name;
  if (!dependency || wanted === undefined || ![2307, 2688, 7016].includes(code)) return undefined;
  const { resolver, subject } = context;
  const manifest = resolver.manifestIn(dependency.dir) ?? {};
  return [wanted, typesPackageOf(wanted)].find(
    (name) =>
      (shipsWith(subject.manifest, name) || listsDependency(manifest, "dependencies", name)) &&
      !resolver.findPackage(name, dependency.dir) &&
      !resolver.findPackage(name, subject.dir),
  );
}

/** `findings` are those of the analysis rules, whatever their level. */
export function explainedBy(
  { view, brokenEdges }: AnalysisInput,
  findings: readonly ReportedPackageFinding[],
  errors: readonly ConsumerError[],
): (error: ConsumerError) => boolean {
  const { graph, context, declarations } = view;
  // An edge with neither a cause nor a file leads to an asset that the build has yet to copy.
  const isOutOfSight = ({ cause, file, kind }: ReferenceEdge): boolean =>
    cause === "unavailable" || (!cause && file === undefined && kind !== "lib");
  const unresolved = [...brokenEdges, ...view.ownEdges.filter(isOutOfSight)];
  const leaks = findings.filter(({ rule }) => rule === "ambient-leak");
  const lacksGlobals = unresolved.some(
    ({ kind, cause }) => kind === "types" || kind === "path" || cause === "unavailable",
  );
  const isNodeAccountedFor =
    context.isAssumed("node") ||
    unresolved.some(({ kind, specifier }) => kind === "types" && specifier === "node") ||
    leaks.some(({ about }) => isBuiltin(about) || isFromNode({ kind: "global", name: about }));

  const reportedRanges = remembered((file: string): [number, number][] => {
    const endOf = (offset: number): number => {
      TOKEN.lastIndex = offset;
      return offset + (TOKEN.exec(graph.module(file).text)?.[0].length ?? 0);
    };
    const offsets = [
      ...unresolved.filter(({ from }) => from === file).map(({ start, offset }) => [start, offset]),
      ...findings.flatMap((each) =>
        each.file === file && typeof each.at === "number" ? [[each.at, each.at]] : [],
      ),
    ];
    return offsets.map(([start, offset]) => [start!, endOf(offset!)]);
  });

  /** The names that became `any`, which can make the statements that use them fail in other ways. */
  const unknownNames = remembered((file: string): Set<string> => {
    const specifiers = new Set(
      unresolved.filter(({ from }) => from === file).map(({ specifier }) => specifier),
    );
    const imported = [...graph.module(file).top.imports].filter(([, link]) =>
      specifiers.has(link.specifier!),
    );
    const globals = leaks.filter((each) => each.file === file).map(({ about }) => about.split(".")[0]!);
    return new Set([...imported.map(([name]) => name), ...globals]);
  });

  function usesUnknownName(file: string, offset: number): boolean {
    const { tree, text } = graph.module(file);
    const statement = tree.program.body.find(({ start, end }) => start <= offset && offset < end);
    const words = text.slice(statement?.start ?? 0, statement?.end ?? 0).match(/[\p{ID_Continue}$]+/gu) ?? [];
    return words.some((word) => unknownNames(file).has(word));
  }

  const incomplete = [
    ...unresolved
      .filter(({ from, specifier }) =>
        graph.module(from).top.stars.some((star) => star.specifier === specifier),
      )
      .map(({ from }) => from),
    ...[...declarations.emitted].filter(([, { text }]) => text === undefined).map(([file]) => file),
  ];
  const mayLackExports = reachableFrom(incomplete, view.ownImportersOf);

  const incompleteDependencies = new Set(
    errors
      .filter((error) => uninstalledBehind(view, error) !== undefined)
      .map(({ dependency }) => dependency!.dir),
  );

  return (error) => {
    const { code, file, offset, dependency } = error;
    if (isNodeAccountedFor && needsNodeTypes(error)) return true;
    // A package next door is checked by itself, as it will be published.
    if (dependency) return !isInNodeModules(dependency.dir) || incompleteDependencies.has(dependency.dir);
    if (file === undefined || !view.ownFiles.has(file)) return false;
    return (
      reportedRanges(file).some(([start, end]) => start <= offset && offset <= end) ||
      (lacksGlobals && UNKNOWN_NAME_CODES.has(code) && code !== 2694) ||
      (MISSING_EXPORT_CODES.has(code) && mayLackExports.has(file)) ||
      usesUnknownName(file, offset)
    );
  };
}
