// The modules that a file may import from: the user's own, and those of the packages that it declares.
import { isBuiltin } from "node:module";
import path from "node:path";
import { entryPoints } from "../resolution/entry-points.ts";
import { isTypeScriptFile } from "../resolution/extensions.ts";
import { filesUnder } from "../resolution/file-system.ts";
import { declaredPackages, shipsWith } from "../resolution/manifest.ts";
import type { ProjectModules } from "./project-modules.ts";
import { packageTypedBy, typesPackageOf } from "../resolution/specifier.ts";

export interface ExportSource {
  file: string;
  /** For a package's entry point or a `declare module`. Any other file is named from where it is imported. */
  specifier?: string;
  /** Only a dev dependency provides it. */
  isDev?: boolean;
  /** Only its `@types` package is declared, so its values are not the importer's to use. */
  typeOnly?: boolean;
}

function packageSources(project: ProjectModules, name: string, from: string): ExportSource[] {
  const { resolver } = project;
  const folder = path.dirname(from);
  const installed = [name, typesPackageOf(name)].flatMap((each) => resolver.findPackage(each, folder) ?? []);
  const subpaths = resolver.settings.readsMaps
    ? installed.flatMap((owner) => entryPoints(resolver, owner).map(({ subpath }) => subpath))
    : [];
  const isDev = ![...resolver.packagesAround(from)].some(({ manifest }) => shipsWith(manifest, name));
  const typeOnly = installed[0]?.name === name && !resolver.declares(from, name);
  return [...new Set([".", ...subpaths])].flatMap((subpath) => {
    const specifier = name + subpath.slice(1);
    const file = project.resolve(specifier, from);
    return file === undefined ? [] : { file, specifier, isDev, typeOnly };
  });
}

/** The package that a path into `node_modules` enters. */
export const packageEnteredBy = (file: string): string | undefined =>
  /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1];

/** The files of declared packages that only `paths` may lead to. */
function aliasedSources(project: ProjectModules, from: string): ExportSource[] {
  const { resolver } = project;
  return resolver.settings.paths.flatMap(({ pattern, target }) => {
    const name = packageEnteredBy(target);
    if (name === undefined || !resolver.declares(from, name)) return [];
    const folder = target.slice(0, target.indexOf("*")).replace(/[^/]*$/, "");
    const files = target.includes("*")
      ? [...filesUnder(resolver.files, path.resolve(folder))].filter(isTypeScriptFile)
      : [project.resolve(pattern, from) ?? []].flat();
    return files.map((file) => ({ file: project.canonical(file) }));
  });
}

function ambientSources(project: ProjectModules, from: string): ExportSource[] {
  return [...project.ambientModules].flatMap(([specifier, file]) => {
    const owner = packageEnteredBy(file);
    const isUsable = owner === undefined || isBuiltin(specifier) || project.resolver.declares(from, owner);
    return isUsable ? { file, specifier } : [];
  });
}

/** The same for all files that have the same package.json around them, and the same format. */
export function exportSources(project: ProjectModules, from: string): ExportSource[] {
  const names = [...project.resolver.packagesAround(from)].flatMap(({ manifest }) =>
    declaredPackages(manifest).map(packageTypedBy),
  );
  return [
    ...[...project.files].map((file) => ({ file })),
    ...aliasedSources(project, from),
    ...ambientSources(project, from),
    ...[...new Set(names)].flatMap((name) => packageSources(project, name, from)),
  ];
}
