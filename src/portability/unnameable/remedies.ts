// Finds the exports that the compiler cannot write, and for each a remedy that it has accepted.
import path from "node:path";
import { entryPoints } from "../../resolution/entry-points.ts";
import { javaScriptFileOf } from "../../resolution/extensions.ts";
import { diskFileSystem, type FileSystem } from "../../resolution/file-system.ts";
import { declaredPackages } from "../../resolution/manifest.ts";
import { packageTypedBy } from "../../resolution/specifier.ts";
import { applyEdits, type Drafts, type TextEdit } from "../../rules/fix.ts";
import { Lines } from "../../source/lines.ts";
import { isInside, relativePath } from "../../source/paths.ts";
import type { DeclarationGraph, ReferenceEdge } from "../analysis/declaration-graph.ts";
import { isNamingCode } from "../consumer/naming-errors.ts";
import { EditableSources } from "../fixes/sources.ts";
import { newErrors, sourceErrors, type SourceProject } from "../source-check.ts";
import { SourcePlaces } from "../source-places.ts";
import { quoted } from "../wording.ts";
import { annotationAt, SAME_TYPE } from "./annotation.ts";
import { unnameableExports, type UnnameableExport } from "./explain.ts";

/** No edit adds a line before the end of the file, so errors keep their lines. */
interface Remedy {
  advice: string;
  edits: TextEdit[];
  /** A line to add at the end. */
  appended: string;
  /** The lines that must have no new error. */
  lines: [first: number, last: number];
  /** A package to install, and its folder. */
  installs?: [name: string, dir: string];
}

function byAnnotation(sources: EditableSources, { source, position }: UnnameableExport): Remedy | undefined {
  const { tree, text } = sources.graph.module(source);
  const lines = new Lines(text);
  const annotation = annotationAt(tree.program, text, lines.offsetAt(position));
  if (!annotation) return undefined;
  const { advice, trial, holder } = annotation;
  return {
    advice,
    edits: trial,
    appended: SAME_TYPE,
    lines: [lines.positionAt(holder.start).line, lines.positionAt(holder.end).line],
  };
}

/** The compiler can name a type through any module that the file imports. */
function byImport(
  { context, graph, declarations }: DeclarationGraph,
  { typeFile, typeName, position }: UnnameableExport,
): Remedy | undefined {
  const { resolver, subject } = context;
  const owner = typeFile === undefined ? undefined : resolver.packageOf(typeFile);
  const name = owner?.manifest.name;
  if (!owner || name === undefined) return undefined;
  const offering = entryPoints(resolver, owner).find(
    ({ file }) => file === typeFile || graph.exportsOf(file).has(typeName ?? ""),
  );
  const deepPath =
    owner.manifest.exports === undefined
      ? `./${javaScriptFileOf(relativePath(owner.dir, typeFile!))}`
      : undefined;
  const subpath = offering?.subpath ?? deepPath;
  if (subpath === undefined) return undefined;
  const appended = `import type {} from ${quoted(packageTypedBy(name) + subpath.slice(1))};`;
  const field = declarations.isApplication ? "devDependencies" : "dependencies";
  const isDeclared = declaredPackages(subject.manifest).includes(name);
  const install = `Add ${quoted(name)}${owner.manifest.version ? ` ${owner.manifest.version}` : ""} to ${quoted(field)}, and add`;
  return {
    advice: `${isDeclared ? "Add" : install} \`${appended}\` to this file.`,
    edits: [],
    appended,
    lines: [position.line, position.line],
    ...(!isDeclared && { installs: [name, owner.dir] }),
  };
}

/** The disk, with more packages linked into the `node_modules` of `dir`. */
function withInstalled(dir: string, packages: readonly [string, string][]): FileSystem {
  const disk = diskFileSystem();
  const links = packages.map(([name, target]) => ({ place: path.join(dir, "node_modules", name), target }));
  const follow = (file: string): string => {
    const link = links.find(({ place }) => isInside(place, file));
    return link ? path.join(link.target, path.relative(link.place, file)) : file;
  };
  return {
    kindOf: (file) =>
      links.some(({ place }) => isInside(file, place)) ? "folder" : disk.kindOf(follow(file)),
    list: (folder) => disk.list(follow(folder)),
    read: (file) => disk.read(follow(file)),
    realPath: (file) => disk.realPath(follow(file)),
  };
}

function draftsWith(
  { context }: DeclarationGraph,
  base: Drafts,
  remedies: ReadonlyMap<UnnameableExport, Remedy>,
): Drafts {
  const drafts = new Map(base);
  for (const source of new Set([...remedies.keys()].map((each) => each.source))) {
    const here = [...remedies].filter(([each]) => each.source === source).map(([, remedy]) => remedy);
    // An export that lacks two types is reported twice, and annotated once.
    const edits = new Map(here.flatMap((each) => each.edits).map((edit) => [JSON.stringify(edit), edit]));
    const edited = applyEdits(context.subject.files.read(source), [...edits.values()]);
    drafts.set(source, [edited, ...new Set(here.map(({ appended }) => appended))].join("\n"));
  }
  return drafts;
}

export async function findUnnameableExports(
  view: DeclarationGraph,
  invented: readonly ReferenceEdge[],
  project: SourceProject,
): Promise<UnnameableExport[]> {
  const { dir, drafts } = view.context.subject;
  const before = await sourceErrors(project, drafts);
  const exports = unnameableExports(view, invented, before);
  const sources = new EditableSources(view, new SourcePlaces(view), project.settings);
  const advice = new Map<UnnameableExport, string>();
  for (const propose of [byAnnotation.bind(null, sources), byImport.bind(null, view)]) {
    const remedies = new Map<UnnameableExport, Remedy>();
    for (const each of exports) {
      const remedy = advice.has(each) ? undefined : propose(each);
      if (remedy) remedies.set(each, remedy);
    }
    if (remedies.size === 0) continue;
    const installs = [...remedies.values()].flatMap((each) => (each.installs ? [each.installs] : []));
    const files = installs.length > 0 ? withInstalled(dir, installs) : undefined;
    const after = await sourceErrors(project, draftsWith(view, drafts, remedies), files);
    const harms = [...newErrors(before, after), ...after.filter(({ code }) => isNamingCode(code))];
    for (const [
      each,
      {
        lines: [first, last],
        advice: text,
      },
    ] of remedies) {
      const end = new Lines(view.context.subject.files.read(each.source)).count;
      const fails = harms.some(
        ({ file, line }) => file === each.source && ((first <= line && line <= last) || line > end),
      );
      if (!fails) advice.set(each, text);
    }
  }
  const otherwise = view.declarations.isApplication
    ? 'No edit that was tried compiles. Write the type of the export out, or turn off "declaration" and "composite" if no other project uses this one.'
    : "No edit that was tried compiles. Write the type of the export out.";
  return exports.map((each) => {
    const help = `${advice.get(each) ?? otherwise} ${each.finding.help}`.trim();
    return { ...each, finding: { ...each.finding, help } };
  });
}
