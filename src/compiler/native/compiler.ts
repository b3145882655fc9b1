// TypeScript 7, as a server that reads files through this process.
import type { Compiler, EmittedFile, ProgramRequest, Tsconfig } from "../compiler.ts";
import { derivedPath, derivedText } from "../derived-config.ts";
import type { Installation } from "../installation.ts";
import { NativeProgram } from "./program.ts";
import { referencesOf } from "./references.ts";
import { Server } from "./server.ts";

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

export async function startNative(installation: Installation, cwd: string): Promise<Compiler> {
  const view = new View();
  const server = await Server.start(installation, cwd, (file) => view.read(file));

  async function readTsconfig(file: string): Promise<Tsconfig> {
    const readBefore = view.served.size;
    const { fileNames, options } = await server.parseTsconfig(file);
    const bases = [...view.served.keys()].slice(readBefore).filter((read) => read !== file);
    return {
      path: file,
      bases,
      fileNames: fileNames ?? [],
      options: options ?? {},
      references: referencesOf(file),
    };
  }

  async function open(request: ProgramRequest): Promise<NativeProgram> {
    const tsconfig = derivedPath(request.tsconfig.path, view.derived.size);
    view.derived.set(tsconfig, derivedText(request));
    const project = await server.load(tsconfig, view.switchTo(request.overlay));
    view.throwIfFailed();
    const files = await server.ask(project.program.getSourceFileNames());
    const emitWithoutApi = async (): Promise<EmittedFile[]> => {
      const { emitInReplica } = await import("./replica-emit.ts");
      return emitInReplica(request, { installation, compiler, filesRead: () => [...view.served.keys()] });
    };
    return new NativeProgram(server, project, files, emitWithoutApi);
  }

  const compiler: Compiler = { concurrent: true, readTsconfig, open, close: () => server.close() };
  return compiler;
}
