// One profile's declaration files, made in memory from the folded text.
import path from "node:path";
import { profileNames, resolveSettings, type Settings } from "../config/settings.ts";
import { isDeclarationFile } from "../resolution/extensions.ts";
import { sortDiagnostics, type Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { foldersUpFrom, isInside, toPosix } from "../source/paths.ts";
import { combinedSettings } from "./combined-settings.ts";
import type { Compiler, EmittedFile, ProgramRequest, Tsconfig } from "./compiler.ts";
import {
  allExcluded,
  optionDiagnostics,
  sourceDiagnostics,
  toDiagnostic,
  validateEmptyTsconfig,
} from "./diagnostics.ts";
import { hasInferredAny, withGuardedTypes } from "./guarded-declarations.ts";
import { findCompiler } from "./installation.ts";
import { ProfilePrograms, REFERENCE_OPTIONS } from "./profile-programs.ts";
import { withOptions } from "./profile-request.ts";
import { FoldedSources, Sources, type Unsaved } from "./sources.ts";
import { withCompiler } from "./start.ts";
import { locateProject, readTsconfigs } from "./tsconfigs.ts";

export interface EmitRequest {
  /** A folder, or a tsconfig file. */
  dir: string;
  settings: Settings;
  /** The default is where the tsconfig puts declarations. */
  outDir?: string | undefined;
  unsaved?: Unsaved | undefined;
}

/** Its paths are absolute. */
export interface Declaration {
  path: string;
  /** It links to its map only if the tsconfig sets `declarationMap`. */
  text: string;
  source: string;
  /** The text of its declaration map. */
  map: string;
  /** Whether the tsconfig sets `declarationMap`. */
  mapped: boolean;
}

export interface Declarations {
  /** The real path of the folder that the diagnostics are relative to. */
  root: string;
  /** A source with a diagnostic may have none. */
  declarations: Declaration[];
  /** Those of directives, syntax and declaration emit (TS2742, TS4023 and their kin). Types are not checked. */
  diagnostics: Diagnostic[];
  /** The user's scripts that the compiler read, `.d.ts` files among them. */
  inputs: string[];
}

const EMIT_OPTIONS = {
  declaration: true,
  declarationMap: true,
  emitDeclarationOnly: true,
  noEmit: false,
  noEmitOnError: false,
  emitBOM: false,
  // These would change how a map names its source, or join the outputs.
  sourceRoot: null,
  mapRoot: null,
  inlineSources: false,
  outFile: null,
};

function commonFolder(files: readonly string[]): string | undefined {
  const sources = files.filter((file) => !isDeclarationFile(file));
  const folders = sources[0] === undefined ? [] : [...foldersUpFrom(path.dirname(sources[0]))].map(toPosix);
  return folders.find((folder) => sources.every((file) => isInside(folder, file)));
}

function pairWithMaps(files: readonly EmittedFile[], mapped: boolean): Declaration[] {
  const texts = new Map(files.map((file) => [file.path, file.text]));
  return files.flatMap(({ path: file, text }) => {
    const map = texts.get(`${file}.map`);
    if (map === undefined) return [];
    const [source] = (JSON.parse(map) as { sources: string[] }).sources;
    return {
      path: path.resolve(file),
      text: mapped ? text : text.replace(/\/\/# sourceMappingURL=.*\s*$/, ""),
      source: path.resolve(path.dirname(file), source ?? ""),
      map,
      mapped,
    };
  });
}

type Emitted = Omit<Declarations, "root">;

async function emitProgram(
  programs: ProfilePrograms,
  request: ProgramRequest,
  settings: Settings,
  sources: Sources,
): Promise<Emitted> {
  const { tsconfig } = request;
  const { program, files, nodeProgram } = await programs.open(request);
  await nodeProgram?.release();
  const found = await optionDiagnostics(program, tsconfig, settings, sources);
  const [syntax, emitted] = [await program.syntaxDiagnostics(), await program.emit()];
  found.push(...sourceDiagnostics([...syntax, ...emitted.diagnostics], tsconfig, settings, sources));
  return {
    declarations: pairWithMaps(emitted.files, tsconfig.options.declarationMap ?? false),
    diagnostics: found.map((diagnostic) => toDiagnostic(diagnostic, sources)),
    inputs: files,
  };
}

async function emitTsconfig(
  programs: ProfilePrograms,
  request: ProgramRequest,
  settings: Settings,
  sources: Sources,
): Promise<Emitted> {
  const { path: file, fileNames, options } = request.tsconfig;
  const stated = options.rootDir ?? (options.composite ? path.dirname(file) : undefined);
  // Without `rootDir`, 5.9 starts the layout at the sources' common folder and later versions refuse.
  // Excluded files count too, so that every profile has the same layout.
  const rootDir = stated ?? commonFolder(fileNames) ?? path.dirname(file);
  const emitFrom = (folder: string | undefined): Promise<Emitted> =>
    emitProgram(programs, withOptions(request, { rootDir: folder }), settings, sources);
  const emitted = await emitFrom(rootDir);
  const outside = emitted.declarations
    .map(({ source }) => toPosix(source))
    .filter((source) => !isInside(rootDir, source));
  if (outside[0] === undefined) return emitted;
  if (stated === undefined) return emitFrom(commonFolder([...fileNames, ...outside]));
  throw new TypefoldError(
    `${sources.nameOf(outside[0])} is imported, but lies outside the "rootDir" of ${sources.nameOf(file)}, so its declarations have no place. Widen "rootDir".`,
  );
}

/** A project's own declarations need those of its references. */
async function emitReference(
  programs: ProfilePrograms,
  request: ProgramRequest,
  settings: Settings,
  sources: Sources,
): Promise<Emitted> {
  const { program, files, nodeProgram } = await programs.open(withOptions(request, REFERENCE_OPTIONS));
  await nodeProgram?.release();
  const errors = await programs.emitForOthers(request.tsconfig, program);
  const found = sourceDiagnostics(errors, request.tsconfig, settings, sources);
  return { declarations: [], diagnostics: found.map((each) => toDiagnostic(each, sources)), inputs: files };
}

/** One project's declarations as the combined program gives them. */
async function emitCombined(
  compiler: Compiler,
  all: readonly Tsconfig[],
  tsconfig: Tsconfig,
  combined: Settings,
  folded: FoldedSources,
  options: ProgramRequest["options"],
): Promise<Declaration[]> {
  const programs = new ProfilePrograms(compiler, all, combined, folded);
  const requests = await programs.requests();
  const wanted = requests.filter((request) => request.tsconfig === tsconfig);
  for (const request of requests)
    if (programs.isReferenced(request.tsconfig, wanted))
      await emitReference(programs, request, combined, folded.sources);
  return (await emitTsconfig(programs, withOptions(wanted[0]!, options), combined, folded.sources))
    .declarations;
}

async function restoreGuardedTypes(
  emitted: Emitted,
  tsconfig: Tsconfig,
  settings: Settings,
  sources: Sources,
  emit: (combined: Settings) => Promise<Declaration[]>,
): Promise<Emitted> {
  const hasLost = ({ text, source }: Declaration): boolean =>
    hasInferredAny(text, sources.linesOf(toPosix(source))?.text ?? "");
  if (!emitted.declarations.some(hasLost)) return emitted;
  const profiles = profileNames(settings.config).map((profile) => resolveSettings(settings, { profile }));
  try {
    const combined = combinedSettings(settings, profiles, tsconfig.path);
    const texts = new Map((combined ? await emit(combined) : []).map((each) => [each.path, each.text]));
    const declarations = emitted.declarations.map((each) => ({
      ...each,
      text: withGuardedTypes(each.text, texts.get(each.path) ?? ""),
    }));
    return { ...emitted, declarations };
  } catch (error) {
    // Another profile's `types` need not be installed for this one to emit.
    if (error instanceof TypefoldError) return emitted;
    throw error;
  }
}

function refuseCollisions(declarations: readonly Declaration[], sources: Sources): Declaration[] {
  const byPath = new Map<string, Declaration>();
  for (const declaration of declarations) {
    const rival = byPath.get(declaration.path)?.source ?? declaration.source;
    if (rival !== declaration.source) {
      throw new TypefoldError(
        `${sources.nameOf(rival)} and ${sources.nameOf(declaration.source)} would both be written to ${sources.nameOf(declaration.path)}. Emit one project at a time, by naming its tsconfig.`,
      );
    }
    byPath.set(declaration.path, declaration);
  }
  return [...byPath.keys()].sort().map((file) => byPath.get(file)!);
}

/** Emits with the project's own compiler, and writes nothing into the project. */
export async function emitDeclarations({
  dir,
  settings,
  outDir,
  unsaved,
}: EmitRequest): Promise<Declarations> {
  const { root, tsconfig: entry } = locateProject(dir);
  const sources = new Sources(root, unsaved);
  const folded = new FoldedSources(sources, settings.symbols);
  const options = { ...EMIT_OPTIONS, ...(outDir && { declarationDir: toPosix(path.resolve(outDir)) }) };
  const parts: Emitted[] = [];
  await withCompiler(findCompiler(root), root, async (compiler) => {
    const all = await readTsconfigs(compiler, entry);
    // A project's references are built by themselves, unless they are all that it has.
    const wanted = new Set([all[0]!]);
    for (const tsconfig of wanted) {
      if (tsconfig.fileNames.length > 0) continue;
      await validateEmptyTsconfig(compiler, tsconfig, settings, sources);
      for (const each of all) if (tsconfig.references.includes(each.path)) wanted.add(each);
    }
    const programs = new ProfilePrograms(compiler, all, settings, folded);
    const requests = await programs.requests();
    if (!requests.some(({ tsconfig }) => wanted.has(tsconfig))) throw allExcluded(settings);
    for (const request of requests) {
      const isWanted = wanted.has(request.tsconfig);
      if (isWanted) {
        const emitted = await emitTsconfig(programs, withOptions(request, options), settings, sources);
        parts.push(
          await restoreGuardedTypes(emitted, request.tsconfig, settings, sources, (combined) =>
            emitCombined(compiler, all, request.tsconfig, combined, folded, options),
          ),
        );
      }
      if (!programs.isReferenced(request.tsconfig, requests)) continue;
      const reference = await emitReference(programs, request, settings, sources);
      if (!isWanted) parts.push(reference);
    }
  });
  const inputs = [...new Set(parts.flatMap((part) => part.inputs))];
  const ofDirectives = inputs.flatMap((file) => folded.get(file)?.diagnostics ?? []);
  return {
    root,
    declarations: refuseCollisions(
      parts.flatMap((part) => part.declarations),
      sources,
    ),
    diagnostics: sortDiagnostics([...ofDirectives, ...parts.flatMap((part) => part.diagnostics)]),
    inputs: inputs.map((file) => path.resolve(file)),
  };
}
