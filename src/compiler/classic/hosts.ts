// Compiler hosts that parse and bind a text once, however many programs hold it.
import type * as TS from "ts6";
import { remembered } from "../../source/remembered.ts";
import type { ProgramRequest } from "../compiler.ts";
import { withAddedFiles, type FileCallbacks } from "../file-callbacks.ts";

export class SharedHosts {
  /** The compiler's own view of the disk, or the files that stand in for it. */
  readonly system: TS.System;
  readonly #ts: typeof TS;
  readonly #disk: Required<Pick<TS.CompilerHost, "fileExists" | "directoryExists" | "readFile" | "realpath">>;
  readonly #parsed = new Map<string, TS.SourceFile[]>();

  constructor(ts: typeof TS, files?: FileCallbacks) {
    this.#ts = ts;
    const sys = (this.system = files
      ? { ...ts.sys, ...files, getDirectories: (dir) => files.getAccessibleEntries(dir).directories }
      : ts.sys);
    this.#disk = {
      fileExists: remembered((file: string) => sys.fileExists(file)),
      directoryExists: remembered((folder: string) => sys.directoryExists(folder)),
      readFile: remembered((file: string) => sys.readFile(file)),
      realpath: remembered((file: string) => sys.realpath?.(file) ?? file),
    };
  }

  create(options: TS.CompilerOptions, { overlay, added }: ProgramRequest): TS.CompilerHost {
    const ts = this.#ts;
    // Differs exactly where the options change how a file is parsed or bound.
    const settings = ts.createDocumentRegistry().getKeyForCompilationSettings(options);
    const getSourceFile: TS.CompilerHost["getSourceFile"] = (file, how) => {
      const text = overlay(file) ?? this.#disk.readFile(file);
      if (text === undefined) return undefined;
      const key = [file, settings, typeof how === "object" ? how.impliedNodeFormat : how].join("\0");
      const versions = this.#parsed.get(key) ?? [];
      let source = versions.find((version) => version.text === text);
      if (!source) this.#parsed.set(key, [...versions, (source = ts.createSourceFile(file, text, how))]);
      return source;
    };
    const host = {
      ...ts.createCompilerHost(options),
      ...this.#disk,
      ...(added && withAddedFiles<never>(this.#disk, () => added)),
      getDirectories: (dir: string) => this.system.getDirectories(dir),
      getSourceFile,
      writeFile: () => {},
      // It came with 5.3.
      jsDocParsingMode: ts.JSDocParsingMode?.ParseForTypeErrors,
      // As in an editor: a referenced project is read from its sources, which can be folded, and need not be built.
      useSourceOfProjectReferenceRedirect: () => true,
    };
    return host;
  }
}
