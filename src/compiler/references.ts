// Orders the projects of a solution, and keeps the declarations that they give each other, as `tsc -b` does.
import { SourceMap, type SourceMapPayload } from "node:module";
import path from "node:path";
import { isDeclarationFile } from "../resolution/extensions.ts";
import type { PackageFinder } from "../resolution/find-package.ts";
import { listsDependency, shipsWith } from "../resolution/manifest.ts";
import { Lines } from "../source/lines.ts";
import { TypefoldError } from "../source/errors.ts";
import { foldersUpFrom, realPath, toPosix } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import type {
  AddedFiles,
  CompilerDiagnostic,
  EmittedFile,
  Program,
  ProgramRequest,
  Tsconfig,
} from "./compiler.ts";
import { override } from "./override.ts";
import type { Sources } from "./sources.ts";

/** `starts` and the projects that they refer to, each after its references. */
export function inBuildOrder(starts: readonly Tsconfig[], all: readonly Tsconfig[]): Tsconfig[] {
  const ordered = new Set<Tsconfig>();
  const visit = (tsconfig: Tsconfig, above: readonly Tsconfig[]): void => {
    if (above.includes(tsconfig))
      throw new TypefoldError(`The references of ${tsconfig.path} lead back to it. Break the cycle.`);
    if (ordered.has(tsconfig)) return;
    for (const reference of tsconfig.references)
      visit(
        all.find((each) => each.path === reference)!,
        [...above, tsconfig],
      );
    ordered.add(tsconfig);
  };
  for (const tsconfig of starts) visit(tsconfig, []);
  return [...ordered];
}

/** The projects that one refers to, however indirectly. */
export const referencedProjects = (tsconfig: Tsconfig, all: readonly Tsconfig[]): Tsconfig[] =>
  inBuildOrder([tsconfig], all).slice(0, -1);

/**
 * Whether a project's package depends on that of a project which writes declarations. `tsc -b` finds those
 * without a reference, as long as the solution builds them first.
 */
export function dependsOnPackageOf(consumer: Tsconfig, provider: Tsconfig, packages: PackageFinder): boolean {
  if (!provider.options.composite || provider.options.noEmit) return false;
  const name = packages.packageOf(provider.path)?.manifest.name;
  const manifest = packages.packageOf(consumer.path)?.manifest;
  if (name === undefined || !manifest) return false;
  return shipsWith(manifest, name) || listsDependency(manifest, "devDependencies", name);
}

/** One profile's declaration files, in memory at the paths where a build would write them. */
export class ReferenceDeclarations implements AddedFiles {
  /** By real path, since a workspace package is found through a link in `node_modules`. */
  readonly #texts = new Map<string, string>();
  readonly #folders = new Set<string>();
  readonly #realFolder = remembered((dir: string) => toPosix(realPath(dir)));

  add(files: readonly EmittedFile[]): void {
    for (const { path: file, text } of files) {
      const real = this.#realFile(file);
      this.#texts.set(real, text);
      for (const folder of foldersUpFrom(path.dirname(real))) this.#folders.add(toPosix(folder));
    }
  }

  hasFile(file: string): boolean {
    return this.#textOf(file) !== undefined;
  }

  hasFolder(dir: string): boolean {
    return this.#folders.has(this.#realFolder(dir));
  }

  /** Makes a program read these in place of its references' sources, and of any outputs on disk. */
  applyTo(request: ProgramRequest): ProgramRequest {
    return {
      ...request,
      options: { ...request.options, disableSourceOfProjectReferenceRedirect: true },
      overlay: (file) => this.#textOf(file) ?? request.overlay(file),
      added: this,
    };
  }

  /** Moves each error in one of these files, which the user cannot open, to its source. */
  withErrorsInSources(program: Program, sources: Sources): Program {
    const inSource = (diagnostic: CompilerDiagnostic): CompilerDiagnostic[] => {
      const { file, offset, message } = diagnostic;
      const text = file && this.#textOf(file);
      if (!text) return [diagnostic];
      // Only the declarations of a component have no map. They name helpers that their readers lack.
      const map = this.#texts.get(`${this.#realFile(file)}.map`);
      if (map === undefined) return [];
      const payload = JSON.parse(map) as SourceMapPayload;
      const source = toPosix(path.resolve(path.dirname(this.#realFile(file)), payload.sources[0]!));
      const { line, column } = new Lines(text).positionAt(offset);
      const entry = new SourceMap(payload).findEntry(line - 1, column - 1);
      const position = "originalLine" in entry && {
        line: entry.originalLine + 1,
        column: entry.originalColumn + 1,
      };
      const note = `This error is in ${sources.nameOf(file)}, as a project that imports it reads it.`;
      const start = position ? (sources.linesOf(source)?.offsetAt(position) ?? 0) : 0;
      return [
        { ...diagnostic, file: source, offset: start, end: undefined, message: `${message}\n  ${note}` },
      ];
    };
    return override(program, {
      typeDiagnostics: async (files) => (await program.typeDiagnostics(files)).flatMap(inSource),
    });
  }

  #textOf(file: string): string | undefined {
    return isDeclarationFile(file) ? this.#texts.get(this.#realFile(file)) : undefined;
  }

  #realFile(file: string): string {
    return `${this.#realFolder(path.dirname(file))}/${path.basename(file)}`;
  }
}
