// The package's declarations and entry points. What is not built yet is emitted in memory.
import path from "node:path";
import type { Declarations } from "../../compiler/declarations.ts";
import type { Settings } from "../../config/settings.ts";
import type { EntryPoint, EntryTarget } from "../../resolution/entry-points.ts";
import {
  declarationFileOf,
  isDeclarationFile,
  isScriptFile,
  withoutExtension,
} from "../../resolution/extensions.ts";
import { withFiles } from "../../resolution/file-system.ts";
import type { Manifest } from "../../resolution/manifest.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { TypefoldError } from "../../source/errors.ts";
import { foldersUpFrom, isInside } from "../../source/paths.ts";
import { findEntries, type PackageEntries } from "./entries.ts";
import { isSourceFile, type SourceLayout } from "./source-layout.ts";
import type { CheckedPackage } from "./checked-package.ts";

/** A declaration file that exists only in memory. */
export interface EmittedDeclaration {
  source: string;
  /** Both are absent if the compiler refused to emit it. */
  text?: string | undefined;
  map?: string | undefined;
}

export interface PackageDeclarations extends PackageEntries {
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

/** Whether the manifest is that of a library with types, and not merely one that has a `main`. */
export const claimsTypes = ({ exports, types, typings }: Manifest): boolean =>
  (exports ?? types ?? typings) !== undefined;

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
  const { main, private: isPrivate } = subject.manifest;
  const mayBeApplication = built.entries.length === 0 && !claimsTypes(subject.manifest);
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
    const namesNoEntry = isPrivate === true && main === undefined;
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
