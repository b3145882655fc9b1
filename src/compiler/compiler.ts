// The interface to a compiler. `classic/` implements it for TypeScript 5 and 6, `native/` for 7.
// Paths are absolute, with forward slashes, as the compilers write them.
import type { ShapeReader } from "./shapes/type-shape.ts";
import type { Steps } from "./types/steps.ts";
import type { TypeReader } from "./types/type-reader.ts";

export type Eventually<T> = T | Promise<T>;

export interface CompilerDiagnostic {
  code: number;
  severity: "error" | "warning";
  /** With its chain of causes, indented as `tsc` does. */
  message: string;
  /** Undefined for an error of the program as a whole. */
  file: string | undefined;
  /** In UTF-16 code units, after any byte-order mark. */
  offset: number;
  end?: number | undefined;
  /** Its name, where it does not come from TypeScript itself. */
  rule?: string | undefined;
  /** For TS2742 among the declaration diagnostics: the type that it is about, which its message leaves out. */
  typeName?: string | undefined;
}

/** A tsconfig, with `extends` followed. Its errors show when a program is opened on it. */
export interface Tsconfig {
  path: string;
  fileNames: string[];
  /** The paths of the tsconfig files that it refers to. */
  references: string[];
  /** The files that it extends. One that an earlier tsconfig also extends may be left out. */
  bases: string[];
  options: TsconfigOptions;
  skippedComponents?: SkippedComponents[];
}

/** The components of one language that cannot be checked. */
export interface SkippedComponents {
  files: string[];
  reason: string;
}

/** The compiler options that typefold reads. */
export interface TsconfigOptions {
  allowJs?: boolean | undefined;
  checkJs?: boolean | undefined;
  composite?: boolean | undefined;
  customConditions?: string[] | undefined;
  declaration?: boolean | undefined;
  declarationDir?: string | undefined;
  declarationMap?: boolean | undefined;
  incremental?: boolean | undefined;
  lib?: string[] | undefined;
  noCheck?: boolean | undefined;
  noEmit?: boolean | undefined;
  outDir?: string | undefined;
  rootDir?: string | undefined;
  tsBuildInfoFile?: string | undefined;
  types?: string[] | undefined;
}

/** Files and folders that a program can import although they are not on disk. The overlay gives their text. */
export interface AddedFiles {
  hasFile(file: string): boolean;
  hasFolder(dir: string): boolean;
}

export interface ProgramRequest {
  tsconfig: Tsconfig;
  /** Compiler options as a tsconfig writes them. They win over the tsconfig's own. */
  options: Readonly<Record<string, unknown>>;
  rootFiles: readonly string[];
  /** The text to see in place of a file's own, if there is one. */
  overlay(file: string): string | undefined;
  /** Code to put after the script that is generated for a component. Its errors are not shown. */
  afterScript?: ((component: string, isTypeScript: boolean) => string | undefined) | undefined;
  added?: AddedFiles | undefined;
  /** Lets `typeDiagnostics` leave out errors that have no file. To list those, TypeScript 7 checks every file. */
  skipsGlobalErrors?: boolean | undefined;
}

/**
 * What `typeof` gives for a global name. "undefined" is an undeclared name, "defined" is anything but
 * "undefined", and "unknown" is a name whose declared type includes `undefined`.
 */
export type GlobalKind =
  | "undefined"
  | "defined"
  | "unknown"
  | "object"
  | "function"
  | "string"
  | "number"
  | "boolean";

export interface EmittedFile {
  path: string;
  text: string;
}

export interface Program {
  /** Every source file, with those of libraries. */
  files: readonly string[];
  /** Errors in the tsconfig and its options. */
  configDiagnostics(): Eventually<CompilerDiagnostic[]>;
  syntaxDiagnostics(): Eventually<CompilerDiagnostic[]>;
  /** Of `files`, which the program must hold, or else of all. */
  typeDiagnostics(files?: readonly string[]): Eventually<CompilerDiagnostic[]>;
  declarationDiagnostics(files?: readonly string[]): Eventually<CompilerDiagnostic[]>;
  /** The types of the calls that end at these offsets, as text that is valid at the top level of the file. */
  typesOfCalls(file: string, ends: readonly number[]): Eventually<(string | undefined)[]>;
  kindOfGlobal(name: string): Eventually<GlobalKind>;
  /** Each reader remembers its answers. */
  shapeReader(): ShapeReader;
  /** Runs `work` over the checker's own types. */
  readTypes<Result>(work: (reader: TypeReader) => Steps<Result>): Eventually<Result>;
  /** Writes nothing into the project. A file with declaration diagnostics may have no output. */
  emit(): Eventually<{ files: EmittedFile[]; diagnostics: CompilerDiagnostic[] }>;
  /** Frees what checking it has built up. */
  release(): Eventually<void>;
}

export interface CompilerLaunch {
  /** Lets TypeScript 7.1 run the programs that a tsconfig's `contentMappers` name. */
  runExternalCode?: boolean | undefined;
}

export interface Compiler {
  /** Whether programs can be checked side by side. */
  readonly concurrent: boolean;
  readTsconfig(file: string): Eventually<Tsconfig>;
  /** One at a time. Programs share the files whose text is the same. */
  open(request: ProgramRequest): Eventually<Program>;
  close(): Eventually<void>;
}
