// TypeScript 7, as a server that reads files through this process.
import fs from "node:fs";
import path from "node:path";
import { isInside, toPosix } from "../../source/paths.ts";
import { readText } from "../../source/text-file.ts";
import type { NativeSession, SentFiles } from "./session.ts";
import type {
  AddedFiles,
  Compiler,
  CompilerLaunch,
  EmittedFile,
  Program,
  ProgramRequest,
  Tsconfig,
} from "../compiler.ts";
import { derivedPath, derivedText } from "../derived-config.ts";
import { libFolderOf, type Installation } from "../installation.ts";
import { nativeProgram } from "./program.ts";
import { referencesOf } from "../../resolution/tsconfig.ts";
import { withAddedFiles, type FileCallbacks, type FileTree } from "../file-callbacks.ts";

/** The files as the server sees them. It reads each once, and keeps it until it is told of a change. */
class View {
  /** What the server was given for each file that it asked for. Undefined is the file on disk. */
  readonly served = new Map<string, string | undefined>();
  readonly derived = new Map<string, string>();
  added: AddedFiles | undefined;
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

/** One server process, with what it has been shown. */
interface Server {
  session: NativeSession;
  view: View;
  loaded: string[];
}

/** The server reads these from the disk sooner than they could be sent. */
const LARGE_LIBS = ["lib.dom.d.ts", "lib.webworker.d.ts"];

const ON_DISK = { fileExists: () => undefined, directoryExists: () => undefined, realpath: () => undefined };

export async function startNative(
  installation: Installation,
  cwd: string,
  files?: FileCallbacks,
  { runExternalCode }: CompilerLaunch = {},
  fileTree?: () => FileTree,
): Promise<Compiler> {
  // Gives the clearest message where the executable's package is missing.
  const libFolder = libFolderOf(installation);
  const startSession = installation.version.startsWith("7.0.")
    ? (await import("./api-7.0.ts")).startApi70
    : (await import("./api-7.1.ts")).startApi71;

  async function startServer(addsFiles: boolean): Promise<Server> {
    const view = new View();
    const callbacks = {
      ...(files && { getAccessibleEntries: files.getAccessibleEntries }),
      ...(addsFiles && withAddedFiles<undefined>(files ?? ON_DISK, () => view.added)),
    };
    const readFile = (file: string): string | null | undefined =>
      view.read(file) ??
      (!files || isInside(libFolder, path.resolve(file)) ? undefined : (files.readFile(file) ?? null));
    return {
      session: await startSession({
        runExternalCode,
        installation,
        cwd,
        readFile,
        callbacks,
        discardsPrograms: fileTree !== undefined,
      }),
      view,
      loaded: [],
    };
  }

  const first = await startServer(files !== undefined);
  // Only a server that asks this process about every path can see added files. That is slower, so it starts on demand.
  let adding = files && first;

  async function readTsconfig(file: string): Promise<Tsconfig> {
    const { session, view } = first;
    const readBefore = view.served.size;
    const { fileNames, options } = await session.parseTsconfig(file);
    const bases = [...view.served.keys()].slice(readBefore).filter((read) => read !== file);
    return {
      path: file,
      bases,
      fileNames: fileNames ?? [],
      options: options ?? {},
      references: referencesOf(file, files?.readFile(file)),
    };
  }

  const sent = new Set<string>();

  /** The first program brings the whole tree, and each later one what is new or has changed. */
  function filesToSend(
    tsconfig: string,
    { rootFiles }: ProgramRequest,
    changed: readonly string[],
  ): SentFiles | undefined {
    if (!files || !fileTree || !first.session.takesFiles) return undefined;
    const tree = sent.size === 0 ? fileTree() : undefined;
    const texts: SentFiles["texts"] = {};
    const send = (file: string, saved?: string): void => {
      const text = first.view.read(file) ?? saved ?? files.readFile(file);
      if (text === undefined) return;
      texts[file] = text;
      sent.add(file);
    };
    for (const [file, text] of tree?.texts ?? []) send(toPosix(file), text);
    // Any other root file is in the tree already, and to send it might hide the rest of a folder that is asked about.
    const roots = rootFiles.filter((file) => path.dirname(file) === path.dirname(tsconfig));
    for (const file of [tsconfig, ...roots, ...changed.filter((each) => sent.has(each))]) send(file);
    if (!tree) return { texts };
    // The libs refer to one another in a long chain, each step of which would be a question.
    const libs = fs
      .readdirSync(libFolder)
      .filter((name) => name.startsWith("lib.") && !LARGE_LIBS.includes(name));
    for (const file of libs.map((name) => path.join(libFolder, name))) texts[toPosix(file)] = readText(file);
    const askedAbout = [...tree.askedAbout, ...LARGE_LIBS.map((name) => path.join(libFolder, name))];
    return { texts, tree: { links: tree.links, askedAbout } };
  }

  async function open(request: ProgramRequest): Promise<Program> {
    if (request.added) adding ??= await startServer(true);
    const server = request.added ? adding! : first;
    const { session, view } = server;
    const tsconfig = derivedPath(request.tsconfig.path, view.derived.size);
    view.derived.set(tsconfig, derivedText(request));
    view.added = request.added;
    const changed = view.switchTo(request.overlay);
    const project = await session.load(
      tsconfig,
      server.loaded,
      changed,
      filesToSend(tsconfig, request, changed),
    );
    server.loaded = [tsconfig];
    view.throwIfFailed();
    const emitWithoutApi = async (): Promise<EmittedFile[]> => {
      const { emitInReplica } = await import("./replica-emit.ts");
      return emitInReplica(request, { installation, compiler, filesRead: () => [...view.served.keys()] });
    };
    return nativeProgram(project, request, emitWithoutApi);
  }

  async function close(): Promise<void> {
    for (const server of new Set([first, adding])) await server?.session.close();
  }

  const compiler: Compiler = { concurrent: true, readTsconfig, open, close };
  return compiler;
}
