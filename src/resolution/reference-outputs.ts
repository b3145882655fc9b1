// Maps the declaration files of referenced projects to their sources, so that imports resolve before those are built.
import path from "node:path";
import { isInside, realPath, toPosix } from "../source/paths.ts";
import {
  declarationFileOf,
  isDeclarationFile,
  isTypeScriptFile,
  javaScriptFileOf,
  typedFilesFor,
} from "./extensions.ts";
import type { FileSystem } from "./file-system.ts";
import { readTsconfigOrNone, referencedTsconfig } from "./tsconfig.ts";

interface OutputFolder {
  outDir: string;
  rootDir: string;
}

/** Of the projects in `references`, and of those that they refer to in turn. */
function outputFolders(references: readonly string[]): OutputFolder[] {
  const tsconfigs = new Set(references);
  const folders: OutputFolder[] = [];
  for (const tsconfig of tsconfigs) {
    const { compilerOptions = {}, references: next = [] } = readTsconfigOrNone(tsconfig).config;
    for (const reference of next) tsconfigs.add(referencedTsconfig(tsconfig, reference.path));
    const { outDir, declarationDir = outDir, rootDir = "." } = compilerOptions;
    const absolute = (dir: string): string => realPath(path.resolve(path.dirname(tsconfig), dir));
    if (declarationDir !== undefined)
      folders.push({ outDir: absolute(declarationDir), rootDir: absolute(rootDir) });
  }
  return folders.filter(({ outDir, rootDir }) => !isInside(outDir, rootDir));
}

export class ReferenceOutputs {
  /** The disk, with the declaration files that a build would write. */
  readonly files: FileSystem;
  readonly #disk: FileSystem;
  readonly #folders: readonly OutputFolder[];

  constructor(references: readonly string[], disk: FileSystem) {
    this.#disk = disk;
    this.#folders = outputFolders(references);
    const sourcesIn = (dir: string): string[] => this.#inRootDirs(dir).flatMap((each) => disk.list(each));
    const withOutputs: FileSystem = {
      ...disk,
      kindOf: (file) =>
        disk.kindOf(file) ??
        (this.sourceOf(file) ? "file" : sourcesIn(file).length > 0 ? "folder" : undefined),
      list(dir) {
        const built = sourcesIn(dir).map((name) => (isTypeScriptFile(name) ? declarationFileOf(name) : name));
        return [...new Set([...disk.list(dir), ...built])].sort();
      },
    };
    this.files = this.#folders.length > 0 ? withOutputs : disk;
  }

  sourceOf(file: string): string | undefined {
    const source = (isDeclarationFile(file) ? this.#inRootDirs(file) : [])
      .flatMap((each) => typedFilesFor(javaScriptFileOf(each)))
      .find((each) => !isDeclarationFile(each) && this.#disk.kindOf(each) === "file");
    return source && toPosix(source);
  }

  /** The places among the sources that match a path in an output folder. */
  #inRootDirs(file: string): string[] {
    if (this.#folders.length === 0) return [];
    const real = this.#disk.realPath(file);
    return this.#folders
      .filter(({ outDir }) => isInside(outDir, real))
      .map(({ outDir, rootDir }) => path.join(rootDir, path.relative(outDir, real)));
  }
}
