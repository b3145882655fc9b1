// Orders the projects of a solution, and keeps the declarations that they give each other, as `tsc -b` does.
import path from "node:path";
import { isDeclarationFile } from "../resolution/extensions.ts";
import { TypefoldError } from "../source/errors.ts";
import { foldersUpFrom, realPath, toPosix } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import type { AddedFiles, EmittedFile, ProgramRequest, Tsconfig } from "./compiler.ts";

/** `starts` and the projects that they refer to, each after its references. */
export function inBuildOrder(starts: readonly Tsconfig[], all: readonly Tsconfig[]): Tsconfig[] {
  const ordered = new Set<Tsconfig>();
  const visit = (tsconfig: Tsconfig, above: readonly Tsconfig[]): void => {
    if (above.includes(tsconfig))
      throw new TypefoldError(`The references of ${tsconfig.path} lead back to it. Break the cycle.`);
    if (ordered.has(tsconfig)) return;
    for (const each of all) if (tsconfig.references.includes(each.path)) visit(each, [...above, tsconfig]);
    ordered.add(tsconfig);
  };
  for (const tsconfig of starts) visit(tsconfig, []);
  return [...ordered];
}

/** The projects that one refers to, however indirectly. */
export const referencedProjects = (tsconfig: Tsconfig, all: readonly Tsconfig[]): Tsconfig[] =>
  inBuildOrder([tsconfig], all).slice(0, -1);

/** One profile's declaration files, in memory at the paths where a build would write them. */
export class ReferenceDeclarations implements AddedFiles {
  /** By real path, since a workspace package is found through a link in `node_modules`. */
  readonly #texts = new Map<string, string>();
  readonly #folders = new Set<string>();
  readonly #realFolder = remembered((dir: string) => toPosix(realPath(dir)));

  add(files: readonly EmittedFile[]): void {
    for (const { path: file, text } of files.filter((each) => isDeclarationFile(each.path))) {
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

  #textOf(file: string): string | undefined {
    return isDeclarationFile(file) ? this.#texts.get(this.#realFile(file)) : undefined;
  }

  #realFile(file: string): string {
    return `${this.#realFolder(path.dirname(file))}/${path.basename(file)}`;
  }
}
