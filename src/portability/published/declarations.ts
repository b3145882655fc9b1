// The package's declarations and entry points. What is not built yet is emitted in memory.
import path from "node:path";
import type { Declarations } from "../../compiler/declarations.ts";
import type { Settings } from "../../config/settings.ts";
import {
  entryTargets,
  expandTarget,
  type EntryPoint,
  type EntryTarget,
} from "../../resolution/entry-points.ts";
import {
  declarationFileOf,
  isDeclarationFile,
  isScriptFile,
  withoutExtension,
} from "../../resolution/extensions.ts";
import { onlyFiles, withFiles, type FileSystem } from "../../resolution/file-system.ts";
import { matchStar } from "../../resolution/exports-map.ts";
import type { Manifest, MapTarget } from "../../resolution/manifest.ts";
import { satisfiesRange } from "../../resolution/version-range.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { TypefoldError } from "../../source/errors.ts";
import { foldersUpFrom, isInside, relativePath } from "../../source/paths.ts";
import { isSourceFile, type SourceLayout } from "./source-layout.ts";
import type { CheckedPackage } from "./checked-package.ts";

/** A declaration file that exists only in memory. */
export interface EmittedDeclaration {
  source: string;
  /** Both are absent if the compiler refused to emit it. */
  text?: string | undefined;
  map?: string | undefined;
}

export interface PackageDeclarations {
  files: FileSystem;
  entries: EntryPoint[];
  /** What the manifest names, but has no types. */
  typeless: EntryTarget[];
  emitted: ReadonlyMap<string, EmittedDeclaration>;
  /** The compiler's, if it ran. */
  emitDiagnostics: Diagnostic[];
  /** It has sources but no entry point. Each source then stands in `entries`. */
  isApplication: boolean;
}

export interface DeclarationsRequest {
  subject: CheckedPackage;
  layout: SourceLayout;
  settings: Settings;
  typescriptVersion: string | undefined;
}

/** The package neither has types nor claims to. */
export class UntypedPackageError extends TypefoldError {}

/** Where a source lies beside its declarations, it is the declarations that are meant for consumers. */
const withoutBuiltSources = (files: FileSystem): FileSystem =>
  onlyFiles(files, (file) => !isSourceFile(file) || !files.kindOf(declarationFileOf(file)));

/** The manifest without the branches of `typesVersions` and `exports` that are for other compilers. */
function forCompiler(manifest: Manifest, version: string): Manifest {
  const pruned = (target: MapTarget): MapTarget => {
    if (typeof target !== "object" || target === null) return target;
    if (Array.isArray(target)) return target.map(pruned);
    const kept = Object.entries(target).filter(
      ([key]) => !key.startsWith("types@") || satisfiesRange(version, key.slice(6)),
    );
    const end = kept.findIndex(([key, value]) => key.startsWith("types@") && typeof value === "string");
    return Object.fromEntries(
      kept.slice(0, end < 0 ? undefined : end + 1).map(([key, value]) => [key, pruned(value)]),
    );
  };
  const branch = Object.entries(manifest.typesVersions ?? {}).find(([range]) =>
    satisfiesRange(version, range),
  );
  return {
    ...manifest,
    typesVersions: Object.fromEntries(branch ? [branch] : []),
    ...(manifest.exports !== undefined && { exports: pruned(manifest.exports) }),
  };
}

function findEntries(
  { subject, typescriptVersion }: DeclarationsRequest,
  all: FileSystem,
): Pick<PackageDeclarations, "files" | "entries" | "typeless"> {
  const files = withoutBuiltSources(all);
  const resolver = new TypeResolver({ files, typescriptVersion, readsMaps: false });
  const owner = { dir: subject.dir, manifest: forCompiler(subject.manifest, resolver.typescriptVersion) };
  const otherTargets = Object.entries(subject.manifest.typesVersions ?? {})
    .filter(([range]) => !(range in owner.manifest.typesVersions!))
    .flatMap(([, paths]) =>
      Object.values(paths)
        .flat()
        .map((target) => path.posix.normalize(target)),
    );
  const ownTargets = Object.values(owner.manifest.typesVersions!).flatMap((paths) =>
    Object.values(paths).flat(),
  );
  const isForOthers = (file: string): boolean => {
    const name = relativePath(subject.dir, file);
    // The narrower pattern decides: "ts3/*" is for others, even where this compiler's branch has "*".
    const fit = (targets: string[]): number =>
      Math.max(
        -1,
        ...targets
          .filter((each) => withoutExtension(each) === withoutExtension(name) || matchStar(each, name))
          .map((each) => each.length),
      );
    return fit(otherTargets) > fit(ownTargets.map((target) => path.posix.normalize(target)));
  };
  // `typesVersions` may lead past the main file, or past the files of another branch.
  const isReached = ({ field, subpath, file, target }: EntryPoint): boolean => {
    if (subject.manifest.typesVersions === undefined) return true;
    if (target.includes("*") && isForOthers(file)) return false;
    return field === "exports" || resolver.resolveInPackage(owner, subpath, "import").file === file;
  };
  const expanded = entryTargets(resolver, owner).map((target) => {
    const found = expandTarget(resolver, owner, target);
    return { target, found: found.filter(isReached), isTypeless: found.length === 0 };
  });
  const isStandard = (condition: string): boolean =>
    /^(?:types(?:@.*)?|import|require|node|default)$/.test(condition);
  const forConsumers = expanded.filter(
    ({ target }) => !isSourceFile(target.target) && target.conditions.every(isStandard),
  );
  const declared = new Set(forConsumers.map(({ target }) => `${target.field} ${target.subpath}`));
  const entries = expanded.flatMap(({ target: { target, field, subpath, conditions }, found }) => {
    // A condition such as "source" is for the author's own tools, and "./*" merely happens to match the sources.
    const isForTools = !conditions.every(isStandard) && declared.has(`${field} ${subpath}`);
    return isForTools || target.endsWith("*") ? found.filter(({ file }) => !isSourceFile(file)) : found;
  });
  return {
    files,
    entries,
    typeless: expanded.filter(({ isTypeless }) => isTypeless).map(({ target }) => target),
  };
}

/** Gives each source's declarations the path that the build will give them. */
function place(
  subject: CheckedPackage,
  layout: SourceLayout,
  result: Declarations,
  outputs: string[],
  inPlace: boolean,
): Map<string, EmittedDeclaration> {
  const bySource = new Map(result.declarations.map((declaration) => [declaration.source, declaration]));
  const sources = result.inputs.filter((file) => bySource.has(file) || isSourceFile(file));
  const [first = subject.dir] = sources;
  const common = [...foldersUpFrom(path.dirname(first))].filter((folder) =>
    sources.every((file) => isInside(folder, file)),
  );
  const emitted = new Map<string, EmittedDeclaration>();
  const put = (file: string, source: string): void => {
    const { text, map } = bySource.get(source) ?? {};
    if (file === source || !subject.files.kindOf(file))
      emitted.set(file, emitted.get(file) ?? { source, text, map });
  };
  for (const output of outputs) {
    const placement = layout.placementOf(output, common.slice(0, 1));
    const stated = result.declarations.some(({ path: file }) => file === output);
    if (stated) for (const { path: file, source } of result.declarations) put(file, source);
    if (!placement || (stated && bySource.get(placement.source)?.path !== output)) continue;
    for (const source of sources) {
      const file = path.join(placement.to, path.relative(placement.from, source));
      put(declarationFileOf(file), source);
      // A bundler may write index.d.cts for index.ts.
      const isEntry = source === placement.source || output.includes("*");
      if (isEntry) put(withoutExtension(file) + output.slice(withoutExtension(output).length), source);
    }
  }
  if (inPlace) for (const source of sources) put(source, source);
  return emitted;
}

export function noTypes(
  { manifest, origin }: CheckedPackage,
  layout: SourceLayout,
  typeless: EntryTarget[],
): TypefoldError {
  const named = typeless.find(({ target }) => isDeclarationFile(target))?.target;
  const name = manifest.name ?? "The package";
  if (named === undefined) {
    return new UntypedPackageError(
      `${name} has no types: no entry point in its package.json leads to a declaration file.`,
    );
  }
  const cause = layout.tsconfigFile
    ? "no source file matches it"
    : "there is no tsconfig.json to emit it from";
  const rest = origin === "project" ? `, and ${cause}. Build the package first.` : ".";
  return new TypefoldError(
    `${name} has no types: its package.json names ${named}, which does not exist${rest}`,
  );
}

export async function findDeclarations(request: DeclarationsRequest): Promise<PackageDeclarations> {
  const { subject, layout, settings } = request;
  const built = findEntries(request, subject.files);
  const topFolder = (file: string): string =>
    path.relative(subject.dir, path.dirname(file)).split(path.sep)[0]!;
  const builtFolders = new Set(built.entries.map(({ file }) => topFolder(file)));
  const outputs = built.typeless
    .filter(({ target, field }) => isScriptFile(target) || field !== "exports")
    .map(({ target }) =>
      declarationFileOf(path.join(subject.dir, isScriptFile(target) ? target : `${target}.js`)),
    )
    .filter((output) => !builtFolders.has(topFolder(output)));
  const sourceEntries = built.entries.filter(({ file }) => isSourceFile(file));
  const namesSources = sourceEntries.some(({ target }) => isSourceFile(target));
  if (!namesSources) outputs.push(...sourceEntries.map(({ file }) => declarationFileOf(file)));
  const needsEmit =
    namesSources || outputs.some((output) => built.entries.length === 0 || layout.placementOf(output));
  const { exports, types, typings, private: isPrivate } = subject.manifest;
  const mayBeApplication =
    built.entries.length === 0 && (isPrivate === true || (exports ?? types ?? typings) === undefined);
  let found: PackageDeclarations = {
    ...built,
    emitted: new Map(),
    emitDiagnostics: [],
    isApplication: false,
  };
  if ((needsEmit || mayBeApplication) && layout.tsconfigFile) {
    const { emitDeclarations } = await import("../../compiler/declarations.ts");
    const unsaved = (file: string): string | undefined => subject.drafts.get(path.resolve(file));
    const result = await emitDeclarations({ dir: layout.tsconfigFile, settings, unsaved });
    const withEmitted = (emitted: Map<string, EmittedDeclaration>): PackageDeclarations => {
      const texts = new Map([...emitted].map(([file, { text }]) => [file, () => text ?? "export {};"]));
      return {
        ...found,
        ...findEntries(request, withFiles(subject.files, texts)),
        emitted,
        emitDiagnostics: result.diagnostics,
      };
    };
    found = withEmitted(place(subject, layout, result, [...new Set(outputs)], namesSources));
    const namesNoEntry =
      isPrivate === true && (exports ?? types ?? typings ?? subject.manifest.main) === undefined;
    if (mayBeApplication && (found.entries.length === 0 || namesNoEntry)) {
      found = withEmitted(place(subject, layout, result, [], true));
      const entries = [...found.emitted.keys()].map((file): EntryPoint => ({
        field: "main",
        subpath: ".",
        target: "",
        conditions: [],
        file,
      }));
      found = { ...found, entries, isApplication: true };
    }
  }
  if (found.entries.length === 0) throw noTypes(subject, layout, found.typeless);
  return found;
}
