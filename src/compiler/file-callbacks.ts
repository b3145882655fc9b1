// Answers a compiler's questions about files from a FileSystem, in place of the disk.
import path from "node:path";
import type { FileSystem } from "../resolution/file-system.ts";
import { realPath, toPosix } from "../source/paths.ts";
import type { AddedFiles } from "./compiler.ts";

/** All that there is in a file system, but for the compiler's libs and the root files beside the tsconfig. */
export interface FileTree {
  /** Files, with their text. That may be left empty for a file that the compiler does not read. */
  texts: ReadonlyMap<string, string>;
  /** Links, with their targets. */
  links: ReadonlyMap<string, string>;
  /** Files and folders that it asks about when it needs them. They need not exist, and none holds another entry. */
  askedAbout: readonly string[];
}

/** With `tree`, a compiler that can take a list of files asks fewer questions. */
export type CompilerFiles = FileSystem & { tree?: () => FileTree };

/** These have the names that every compiler gives them. */
export interface FileCallbacks {
  fileExists(file: string): boolean;
  directoryExists(dir: string): boolean;
  getAccessibleEntries(dir: string): { files: string[]; directories: string[]; symlinks: undefined };
  readFile(file: string): string | undefined;
  realpath(file: string): string;
}

export function fileCallbacks(files: FileSystem): FileCallbacks {
  const kindOf = (file: string): string | undefined => files.kindOf(path.resolve(file));
  const namesIn = (dir: string, kind: string): string[] =>
    files.list(path.resolve(dir)).filter((name) => kindOf(path.join(dir, name)) === kind);
  return {
    fileExists: (file) => kindOf(file) === "file",
    directoryExists: (dir) => kindOf(dir) === "folder",
    getAccessibleEntries: (dir) => ({
      files: namesIn(dir, "file"),
      directories: namesIn(dir, "folder"),
      symlinks: undefined,
    }),
    readFile: (file) => (kindOf(file) === "file" ? files.read(path.resolve(file)) : undefined),
    realpath: (file) => toPosix(files.realPath(path.resolve(file))),
  };
}

type Probes<Unknown> = {
  [Name in "fileExists" | "directoryExists" | "realpath"]: (
    file: string,
  ) => ReturnType<FileCallbacks[Name]> | Unknown;
};

/** Some of the callbacks. Where one is missing or answers undefined, the compiler looks at the disk. */
export type PartialCallbacks = Partial<Probes<undefined> & Pick<FileCallbacks, "getAccessibleEntries">>;

export function withAddedFiles<Unknown>(
  base: Probes<Unknown>,
  added: () => AddedFiles | undefined,
): Probes<Unknown> {
  return {
    fileExists: (file) => added()?.hasFile(file) || base.fileExists(file),
    directoryExists: (dir) => added()?.hasFolder(dir) || base.directoryExists(dir),
    realpath: (file) => (added()?.hasFile(file) ? toPosix(realPath(file)) : base.realpath(file)),
  };
}
