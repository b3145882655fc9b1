// TypeScript 7, as a server that reads files through this process.
import type { Compiler, EmittedFile, Program, ProgramRequest, Tsconfig } from "../compiler.ts";
import { derivedPath, derivedText } from "../derived-config.ts";
import { executableOf, type Installation } from "../installation.ts";
import { nativeProgram } from "./program.ts";
import { referencesOf } from "../../resolution/tsconfig.ts";
import type { FileCallbacks } from "../file-callbacks.ts";

/** The files as the server sees them. It reads each once, and keeps it until it is told of a change. */
class View {
  /** What the server was given for each file that it asked for. Undefined is the file on disk. */
  readonly served = new Map<string, string | undefined>();
  readonly derived = new Map<string, string>();
  #overlay: ProgramRequest["overlay"] = () => undefined;
  #failure: unknown;

  read(file: string): string | undefined {
    if (this.derived.has(file)) return this.derived.get(file);
    try {
      this.served.set(file, this.#overlay(file));
    } catch (error) {
      // Thrown at the server, it would crash it.
      this.#failure ??= error;
    }
    return this.served.get(file);
  }

  /** Returns the files whose text this changes. */
  switchTo(overlay: ProgramRequest["overlay"]): string[] {
    this.#overlay = overlay;
    return [...this.served].filter(([file, text]) => this.read(file) !== text).map(([file]) => file);
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure;
  }
}

export async function startNative(
  installation: Installation,
  cwd: string,
  files?: FileCallbacks,
): Promise<Compiler> {
  const view = new View();
  // Gives the clearest message where the executable's package is missing.
  executableOf(installation);
  const startSession = installation.version.startsWith("7.0.")
    ? (await import("./api-7.0.ts")).startApi70
    : (await import("./api-7.1.ts")).startApi71;
  const session = await startSession(
    installation,
    cwd,
    (file) => view.read(file) ?? files?.readFile(file),
    files,
  );
  let loaded: string[] = [];

  async function readTsconfig(file: string): Promise<Tsconfig> {
    const readBefore = view.served.size;
    const { fileNames, options } = await session.parseTsconfig(file);
    const bases = [...view.served.keys()].slice(readBefore).filter((read) => read !== file);
    return {
      path: file,
      bases,
      fileNames: fileNames ?? [],
      options: options ?? {},
      references: referencesOf(file),
    };
  }

  async function open(request: ProgramRequest): Promise<Program> {
    const tsconfig = derivedPath(request.tsconfig.path, view.derived.size);
    view.derived.set(tsconfig, derivedText(request));
    const project = await session.load(tsconfig, loaded, view.switchTo(request.overlay));
    loaded = [tsconfig];
    view.throwIfFailed();
    const emitWithoutApi = async (): Promise<EmittedFile[]> => {
      const { emitInReplica } = await import("./replica-emit.ts");
      return emitInReplica(request, { installation, compiler, filesRead: () => [...view.served.keys()] });
    };
    return nativeProgram(project, emitWithoutApi);
  }

  const compiler: Compiler = { concurrent: true, readTsconfig, open, close: session.close };
  return compiler;
}
