// Finds what an author has put under an `#if` on purpose. A fix must not bring it into the other builds.
import { scanImports } from "../modules/import-scan.ts";
import type { Route } from "../modules/best-specifier.ts";
import type { ParsedModule } from "../modules/module-graph.ts";
import type { Binding } from "../source/scopes.ts";
import { scopesOf, type BuildFile, type BuildScope } from "./build-file.ts";
import { branchAt, conditionAt } from "./conditions.ts";

function bindingAt(module: ParsedModule, offset: number): Binding | undefined {
  return scopesOf(module).referencesIn({ ...module.tree.program, start: offset, end: offset + 1 })[0]
    ?.binding;
}

/** The declaration that the name at `offset` would have, were it not under an `#if` that is false in this build. */
export function inactiveDeclaration(
  version: BuildFile,
  offset: number,
  versions: readonly BuildFile[],
): Binding | undefined {
  const { folded, written, build, file } = version;
  const name = /^[\p{ID_Continue}$]+/u.exec(written.slice(offset, offset + 200))?.[0];
  if (
    !name ||
    !folded.branches.some(({ active, start, end }) => !active && written.slice(start, end).includes(name))
  )
    return undefined;
  // Directives are comments, so the text as written usually parses, with every branch in it.
  const whole = build.modules.parse(file, written);
  const modules = whole.tree.program.body.length > 0 ? [whole] : versions.map(({ module }) => module);
  return modules
    .map((module) => bindingAt(module, offset))
    .find((binding) => binding && !version.isActive(binding.identifier.start));
}

const describeIf = ({ folded, build, file }: BuildFile, offset: number): string => {
  const { line } = build.folded.sources.linesOf(file)!.positionAt(branchAt(folded, offset)!.directive.offset);
  return `\`#if ${conditionAt(folded, offset)}\` (line ${line})`;
};

export function inactiveDeclarationHelp(version: BuildFile, binding: Binding, offset: number): string {
  const { name, kind, identifier, references } = binding;
  const where = `${name} is ${kind === "import" ? "imported" : "declared"} only under ${describeIf(version, identifier.start)}.`;
  const isType = references.find((each) => each.identifier.start === offset)?.erased;
  const otherwise = isType
    ? `move the type out of the #if${kind === "import" ? ", with `import type`" : ""}`
    : `give the other builds their own ${name} in an #else`;
  return `${where} Put this use under that condition too, or ${otherwise}.`;
}

/** Identifies a module, however it is spelled. */
const moduleKey = ({ modules }: BuildScope, specifier: string, from: string): string => {
  const file = modules.resolve(specifier, from);
  return file !== undefined && modules.files.has(file) ? file : specifier.replace(/^node:/, "");
};

/** The modules that a file imports only in text that is inactive in this build, each with the offset of one such import. */
function leftOutBy(build: BuildScope, file: string): Map<string, number> {
  const { modules, folded } = build;
  const inactive = folded.get(file)?.branches.filter(({ active }) => !active) ?? [];
  if (inactive.length === 0) return new Map();
  const all = scanImports(folded.sources.linesOf(file)!.text).filter(({ typeOnly }) => !typeOnly);
  const hidden = all.filter(({ start }) =>
    inactive.some((branch) => branch.start <= start && start < branch.end),
  );
  const leftOut = new Map(hidden.map(({ specifier, start }) => [moduleKey(build, specifier, file), start]));
  for (const { specifier, typeOnly } of modules.importsOf(file))
    if (!typeOnly) leftOut.delete(moduleKey(build, specifier, file));
  return leftOut;
}

const leftOutByBuild = new WeakMap<BuildScope, Set<string>>();

/** The modules that some file leaves out of this build, and that no file loads in it. */
function leftOutOfBuild(build: BuildScope): Set<string> {
  if (!leftOutByBuild.has(build)) {
    const { files, importsOf } = build.modules;
    const leftOut = new Set([...files].flatMap((file) => [...leftOutBy(build, file).keys()]));
    for (const file of leftOut.size > 0 ? files : [])
      for (const { specifier, typeOnly } of importsOf(file))
        if (!typeOnly) leftOut.delete(moduleKey(build, specifier, file));
    leftOutByBuild.set(build, leftOut);
  }
  return leftOutByBuild.get(build)!;
}

/** A sentence on how the author keeps a route's module out of this build, if they do. */
export function whyLeftOut(version: BuildFile, { specifier, source }: Route): string | undefined {
  const { build, file } = version;
  // A module with directives of its own is written for every build.
  if (build.folded.get(source.file)?.branches.some(({ active }) => !active)) return undefined;
  const key = moduleKey(build, specifier, file);
  const offset = leftOutBy(build, file).get(key);
  if (offset !== undefined)
    return `This file imports "${specifier}" only under ${describeIf(version, offset)}.`;
  return leftOutOfBuild(build).has(key)
    ? `The project imports "${specifier}" only under an #if that leaves it out of this build.`
    : undefined;
}
