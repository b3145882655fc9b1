// Pairs the JavaScript that Node loads for each entry point with the types that the compiler loads for it.
import path from "node:path";
import { entryTargets, type EntryPoint } from "../../resolution/entry-points.ts";
import { fillStar, isValidTarget, matchStar, subpathsOf, targetsFor } from "../../resolution/exports-map.ts";
import { filesUnder } from "../../resolution/file-system.ts";
import type { ImportMode } from "../../resolution/find-package.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import type { DeclarationGraph } from "./declaration-graph.ts";

export interface RunTimeEntry {
  subpath: string;
  /** The key of `exports` that offers it, which may hold a `*`. */
  key: string;
  mode: ImportMode;
  /** Whether the `node` condition is on, as it is under `nodenext`. */
  isForNode: boolean;
  script: string;
  types: string | undefined;
}

const isJavaScript = (file: string): boolean => /\.[cm]?jsx?$/.test(file);

/** The published JavaScript file behind a subpath. */
function scriptOf(
  { context }: DeclarationGraph,
  subpath: string,
  conditions: readonly string[],
): string | undefined {
  const { dir, manifest } = context.subject;
  const main = manifest.main ?? "index.js";
  const targets =
    manifest.exports === undefined
      ? [main, `${main}.js`, `${main}/index.js`]
      : targetsFor(subpathsOf(manifest.exports), subpath, (each) => conditions.includes(each))
          .filter(isValidTarget)
          .slice(0, 1);
  return targets
    .map((target) => path.join(dir, target))
    .find((file) => isJavaScript(file) && context.published.files.kindOf(file) === "file");
}

/** A package that has only an ES module does not offer `require`, although new versions of Node allow it. */
export function offersRequire(view: DeclarationGraph, { subpath, file, conditions }: EntryPoint): boolean {
  const script = scriptOf(view, subpath, ["node", "require"]);
  return conditions.includes("require") || view.context.resolver.modeOf(script ?? file) === "require";
}

/** Whether the main entry point's JavaScript has something to import, which declarations that are no module cannot describe. */
export function mainHasExports(view: DeclarationGraph): boolean {
  const script = scriptOf(view, ".", ["import"]);
  return (
    script !== undefined &&
    /\bexport\s*(?:[\w*]|\{\s*\w)|\bexports\s*[.=]/.test(view.context.resolver.files.read(script))
  );
}

/** Each subpath, with its key. A wildcard counts if it asks for JavaScript: "./*" opens every file, whatever it is for. */
function subpathsOffered({
  context: { subject, published },
  entries,
}: DeclarationGraph): Map<string, string> {
  if (subject.manifest.exports === undefined) return new Map([[".", "."]]);
  const targets = entryTargets(published, subject).filter(({ field }) => field === "exports");
  const expanded = targets.flatMap(({ subpath, target }): [string, string][] => {
    if (!subpath.includes("*")) return [[subpath, subpath]];
    const pattern = path.join(subject.dir, target);
    if (!isJavaScript(pattern) || !pattern.includes("*")) return [];
    return [...filesUnder(published.files, path.dirname(`${pattern.split("*")[0]}x`))].flatMap((file) => {
      const star = matchStar(pattern, file)?.split(path.sep).join("/");
      return star ? [[fillStar(subpath, star), subpath]] : [];
    });
  });
  const typed = entries.filter(({ field }) => field === "exports");
  return new Map([...typed.map(({ subpath }): [string, string] => [subpath, subpath]), ...expanded]);
}

export function runTimeEntries(view: DeclarationGraph): RunTimeEntry[] {
  const { subject, published } = view.context;
  const { files, typescriptVersion } = published;
  const subpaths = [...subpathsOffered(view)];
  const ways = [["import"], ["import", "node"], ["require", "node"]] as const;
  return ways.flatMap((conditions) => {
    const [mode, node] = conditions;
    const resolver = new TypeResolver({ files, typescriptVersion, conditions });
    return subpaths.flatMap(([subpath, key]) => {
      const script = scriptOf(view, subpath, conditions);
      if (script === undefined) return [];
      const { outcome, file } = resolver.resolveInPackage(subject, subpath, mode);
      return { subpath, key, mode, isForNode: !!node, script, types: outcome === "typed" ? file : undefined };
    });
  });
}
