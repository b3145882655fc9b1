// Finds the entry points that the compiler in use can reach, and those that are named but have no types.
import path from "node:path";
import {
  entryTargets,
  expandTarget,
  type EntryPoint,
  type EntryTarget,
} from "../../resolution/entry-points.ts";
import { matchStar } from "../../resolution/exports-map.ts";
import { declarationFileOf, withoutExtension } from "../../resolution/extensions.ts";
import { onlyFiles, type FileSystem } from "../../resolution/file-system.ts";
import type { Manifest, MapTarget, Package } from "../../resolution/manifest.ts";
import { TypeResolver } from "../../resolution/type-resolver.ts";
import { satisfiesRange } from "../../resolution/version-range.ts";
import { relativePath } from "../../source/paths.ts";
import { isSourceFile } from "./source-layout.ts";

export interface PackageEntries {
  files: FileSystem;
  entries: EntryPoint[];
  /** What the manifest names, but has no types. */
  typeless: EntryTarget[];
}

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

export function findEntries(
  { subject, typescriptVersion }: { subject: Package; typescriptVersion: string | undefined },
  all: FileSystem,
): PackageEntries {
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
