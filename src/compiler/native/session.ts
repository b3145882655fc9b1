// A running TypeScript 7 server. 7.0's API is unstable and 7.1 changed it, so each has a session of its own.
import type { Diagnostic } from "ts70/unstable/async";
import type { FileTree, PartialCallbacks } from "../file-callbacks.ts";
import type { Installation } from "../installation.ts";
import type { ShapeReader } from "../shapes/type-shape.ts";
import type { CompilerLaunch, EmittedFile, GlobalKind, Program, TsconfigOptions } from "../compiler.ts";

export type { Diagnostic };

export type DiagnosticsMethod =
  `get${"ConfigFileParsing" | "Program" | "Global" | "Syntactic" | "Semantic" | "Declaration"}Diagnostics`;

export interface SessionRequest extends CompilerLaunch {
  installation: Installation;
  cwd: string;
  /** Returns null for a file that does not exist, and undefined to let the server read the disk. */
  readFile(file: string): string | null | undefined;
  callbacks: PartialCallbacks;
  /** It will load many programs one after another, and so leave much garbage. */
  discardsPrograms: boolean;
}

export interface Project {
  files: readonly string[];
  diagnostics(method: DiagnosticsMethod, files?: readonly string[]): Promise<readonly Diagnostic[]>;
  typesOfCalls(file: string, ends: readonly number[]): Promise<(string | undefined)[]>;
  kindOfGlobal(name: string): Promise<GlobalKind>;
  shapeReader(): ShapeReader;
  readTypes: Program["readTypes"];
  /** 7.0 has none. */
  emit?(): Promise<{ files: EmittedFile[]; diagnostics: readonly Diagnostic[] }>;
  release(): Promise<void>;
}

/** Files that a server is given with a request, and keeps. With `tree`, it takes them to be all that there are. */
export interface SentFiles {
  texts: Record<string, string>;
  tree?: Pick<FileTree, "links" | "askedAbout">;
}

export interface NativeSession {
  /** Whether `load` takes files. */
  takesFiles: boolean;
  parseTsconfig(file: string): Promise<{ fileNames: string[]; options: TsconfigOptions }>;
  /**
   * Loads a tsconfig in a snapshot of its own, so that earlier ones stay usable. `previous` is the tsconfig
   * that was loaded last, and `changed` lists the files whose text is no longer what the server was given.
   */
  load(tsconfig: string, previous: string[], changed: string[], sent?: SentFiles): Promise<Project>;
  close(): void | Promise<void>;
}
