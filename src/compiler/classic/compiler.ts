// TypeScript 5 and 6, in this process. Every call is synchronous, so the editor plugin can use it too.
import { createRequire } from "node:module";
import path from "node:path";
import type * as TS from "ts6";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import type { Compiler, ProgramRequest, Tsconfig } from "../compiler.ts";
import { derivedPath, derivedText } from "../derived-config.ts";
import type { Installation } from "../installation.ts";
import { SharedHosts } from "./hosts.ts";
import { ClassicProgram } from "./program.ts";
import { referencedTsconfig } from "../../resolution/tsconfig.ts";
import type { FileCallbacks } from "../file-callbacks.ts";

export class ClassicCompiler implements Compiler {
  readonly concurrent = false;
  readonly #ts: typeof TS;
  readonly #hosts: SharedHosts;

  constructor(ts: typeof TS, files?: FileCallbacks) {
    this.#ts = ts;
    this.#hosts = new SharedHosts(ts, files);
  }

  readTsconfig(file: string): Tsconfig {
    const {
      fileNames,
      options,
      projectReferences = [],
    } = this.#parse(file, this.#hosts.system.readFile(file) ?? "");
    const references = projectReferences.map((reference) => referencedTsconfig(file, reference.path));
    const bases = (options["configFile"] as TS.TsConfigSourceFile | undefined)?.extendedSourceFiles ?? [];
    return { path: file, fileNames, references, bases, options };
  }

  open(request: ProgramRequest): ClassicProgram {
    const parsed = this.#parse(derivedPath(request.tsconfig.path, 0), derivedText(request));
    const program = this.#ts.createProgram({
      rootNames: parsed.fileNames,
      options: parsed.options,
      projectReferences: parsed.projectReferences ?? [],
      configFileParsingDiagnostics: this.#ts.getConfigFileParsingDiagnostics(parsed),
      host: this.#hosts.create(parsed.options, request),
    });
    return new ClassicProgram(this.#ts, program);
  }

  close(): void {}

  /** Options as a tsconfig in `dir` writes them, in the form that a language service takes. */
  convertOptions(options: object, dir: string): TS.CompilerOptions {
    const { options: converted, errors } = this.#ts.convertCompilerOptionsFromJson(options, dir);
    if (errors[0])
      throw new TypefoldError(this.#ts.flattenDiagnosticMessageText(errors[0].messageText, "\n"));
    return converted;
  }

  /** A program that someone else made, such as an editor. */
  adopt(program: TS.Program): ClassicProgram {
    return new ClassicProgram(this.#ts, program);
  }

  #parse(file: string, text: string): TS.ParsedCommandLine {
    const ts = this.#ts;
    const source = ts.readJsonConfigFile(file, () => text);
    return ts.parseJsonSourceFileConfigFileContent(
      source,
      this.#hosts.system,
      path.dirname(file),
      undefined,
      file,
    );
  }
}

export function startClassic({ folder, version }: Installation, files?: FileCallbacks): ClassicCompiler {
  try {
    return new ClassicCompiler(createRequire(import.meta.url)(folder) as typeof TS, files);
  } catch (error) {
    const [reason] = messageOf(error).split("\n");
    throw new TypefoldError(
      `TypeScript ${version} in ${folder} cannot be loaded: ${reason}. Install it again.`,
    );
  }
}
