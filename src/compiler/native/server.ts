// Starts TypeScript 7's API server, and hides how the clients of 7.0 and of later versions differ.
import type { ChildProcess } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type * as Stable from "ts71/async";
import type * as StableFs from "ts71/fs";
import type * as Early from "typescript/unstable/async";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import type { OutputOptions } from "../compiler.ts";
import { libFolderOf, type Installation } from "../installation.ts";
import { untilInterrupted } from "./interrupt.ts";

/** What typefold uses of a project is the same in both clients, but for emit, which 7.0 lacks. */
export type Project = Pick<Early.Project, "program" | "checker"> & {
  program: Partial<Pick<Stable.Program, "emitToString">>;
  release(): Promise<void>;
};

export type Enums = Pick<typeof Early, "DiagnosticCategory" | "SignatureKind" | "SymbolFlags" | "TypeFlags">;

/** Returns undefined to let the server read the file itself. */
type ReadFile = (file: string) => string | undefined;

interface Client {
  enums: Enums;
  api: Early.API | Stable.API;
  /** Loads a tsconfig in a snapshot of its own. Earlier ones stay usable. */
  load(tsconfig: string, previous: string[], changed: string[]): Promise<Project | undefined>;
}

function importFrom<Module>({ folder }: Installation, subpath: string): Promise<Module> {
  const file = createRequire(path.join(folder, "package.json")).resolve(`typescript/${subpath}`);
  return import(pathToFileURL(file).href) as Promise<Module>;
}

const projectOf = (project: Early.Project | undefined, release: Project["release"]): Project | undefined =>
  project && { program: project.program, checker: project.checker, release };

async function earlyClient(installation: Installation, cwd: string, readFile: ReadFile): Promise<Client> {
  const module = await importFrom<typeof Early>(installation, "unstable/async");
  const api = new module.API({ cwd, fs: { readFile } });
  const load: Client["load"] = async (tsconfig, closeProjects, changed) => {
    const snapshot = await api.updateSnapshot({
      openProjects: [tsconfig],
      closeProjects,
      fileChanges: { changed },
    });
    return projectOf(snapshot.getProject(tsconfig), () => snapshot.dispose());
  };
  return { enums: module, api, load };
}

async function stableClient(installation: Installation, cwd: string, readFile: ReadFile): Promise<Client> {
  const [module, { serverFS }] = await Promise.all([
    importFrom<typeof Stable>(installation, "async"),
    importFrom<typeof StableFs>(installation, "fs"),
  ]);
  const fs: StableFs.FileSystemCallbacks = {
    readFile: (file) => readFile(file) ?? serverFS.useOS,
    directoryExists: serverFS.useOS,
    fileExists: serverFS.useOS,
    getAccessibleEntries: serverFS.useOS,
    realpath: serverFS.useOS,
    stat: serverFS.useOS,
    writeFile: serverFS.noop,
    removeFile: serverFS.noop,
  };
  const api = new module.API({ cwd, fs });
  let latest: Stable.Snapshot | undefined;
  const load: Client["load"] = async (tsconfig, closeProjects, changed) => {
    const openProjects = [tsconfig];
    const snapshot = await (latest?.update({ openProjects, closeProjects, fileNotifications: { changed } }) ??
      api.createSnapshot({ openProjects }));
    latest = snapshot;
    // The next snapshot starts from the latest.
    const release = async (): Promise<void> => (snapshot === latest ? undefined : snapshot.dispose());
    return projectOf(
      snapshot.getConfiguredProject(tsconfig) as unknown as Early.Project | undefined,
      release,
    );
  };
  return { enums: module as unknown as Enums, api, load };
}

export class Server {
  readonly enums: Enums;
  readonly #client: Client;
  readonly #version: string;
  #loaded: string[] = [];
  #stopped: Promise<never> | undefined;
  #kill: (() => void) | undefined;

  private constructor(client: Client, version: string) {
    this.#client = client;
    this.#version = version;
    this.enums = client.enums;
  }

  static async start(installation: Installation, cwd: string, readFile: ReadFile): Promise<Server> {
    const { folder, version } = installation;
    // Gives the clearer message where the executable's package is missing.
    libFolderOf(installation);
    try {
      const connect = version.startsWith("7.0.") ? earlyClient : stableClient;
      return new Server(await connect(installation, cwd, readFile), version);
    } catch (error) {
      throw new TypefoldError(`TypeScript ${version} in ${folder} cannot be loaded: ${messageOf(error)}`);
    }
  }

  /** A client never settles its requests once the server has died, so each waits through this. */
  async ask<Answer>(request: Promise<Answer>): Promise<Answer> {
    try {
      return await (this.#stopped ? Promise.race([request, this.#stopped]) : request);
    } catch (error) {
      if (error instanceof TypefoldError) throw error;
      throw new TypefoldError(`TypeScript ${this.#version} failed: ${messageOf(error)}`, { cause: error });
    } finally {
      this.#supervise();
    }
  }

  parseTsconfig(file: string): Promise<{ fileNames: string[]; options: OutputOptions }> {
    return this.ask<{ fileNames: string[]; options: OutputOptions }>(this.#client.api.parseConfigFile(file));
  }

  /** `changed` lists the files whose text is no longer what the server was given. */
  async load(tsconfig: string, changed: string[]): Promise<Project> {
    const project = await this.ask(this.#client.load(tsconfig, this.#loaded, changed));
    if (!project) throw new TypefoldError(`TypeScript ${this.#version} could not load the project.`);
    this.#loaded = [tsconfig];
    return project;
  }

  async close(): Promise<void> {
    // It holds nothing worth saving, and a polite close first frees every snapshot.
    if (this.#kill) this.#kill();
    else await this.#client.api.close();
  }

  /** The clients start their process on the first request, and have no public way to reach it. */
  #supervise(): void {
    const child = (this.#client.api as unknown as { client?: { process?: ChildProcess } }).client?.process;
    if (this.#stopped || child?.pid === undefined) return;
    this.#kill = untilInterrupted(() => child.kill("SIGKILL"));
    child.stdin?.on("error", () => {});
    this.#stopped = new Promise((_, reject) => {
      child.once("exit", (status, signal) =>
        reject(
          new TypefoldError(
            `TypeScript ${this.#version} stopped unexpectedly (${signal ?? `status ${status}`}).`,
          ),
        ),
      );
    });
    this.#stopped.catch(() => {});
  }
}
