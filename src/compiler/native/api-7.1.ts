// TypeScript 7.1 and later, through the client that comes with them.
import type { ChildProcess } from "node:child_process";
import { setImmediate } from "node:timers/promises";
import type * as Ast from "typescript/ast";
import type * as Client from "typescript/async";
import type * as ClientFs from "typescript/fs";
import { TypefoldError } from "../../source/errors.ts";
import type { GlobalKind } from "../compiler.ts";
import { nodeEndingAt, PRINT_FLAGS } from "../call-types.ts";
import { kindOfType, type TypeFacts } from "../global-kind.ts";
import type { Installation } from "../installation.ts";
import { shapesOfApi71 } from "../shapes/api-7.1.ts";
import { runSteps } from "../types/steps.ts";
import { importFrom } from "./client.ts";
import type { Diagnostic, Project, NativeSession, SessionRequest } from "./session.ts";
import { Supervisor } from "./supervisor.ts";

async function kindOfGlobal(
  client: typeof Client,
  checker: Client.Checker,
  name: string,
): Promise<GlobalKind> {
  const { SignatureKind, SymbolFlags, TypeFlags } = client;
  const symbol = await checker.resolveName(name, SymbolFlags.Value);
  if (!symbol) return "undefined";
  const type = await checker.getTypeOfSymbol(symbol);
  const members = type.flags & TypeFlags.Union ? await (type as Client.UnionType).getTypes() : [type];
  const factsOf = async (member: Client.Type): Promise<TypeFacts> => {
    const [named, ...signatures] = await Promise.all([
      member.getSymbol(),
      ...[SignatureKind.Call, SignatureKind.Construct].map((kind) =>
        checker.getSignaturesOfType(member, kind),
      ),
    ]);
    return { flags: member.flags, name: named?.name, signatures: signatures.flat().length };
  };
  return kindOfType(await Promise.all(members.map(factsOf)), TypeFlags);
}

async function typesOfCalls(
  installation: Installation,
  { program, checker }: Pick<Client.Project, "program" | "checker">,
  file: string,
  ends: readonly number[],
): Promise<(string | undefined)[]> {
  const { SyntaxKind } = await importFrom<typeof Ast>(installation, "ast");
  const source = (await program.getSourceFile(file))!;
  const typeOf = async (end: number): Promise<string | undefined> => {
    const call = nodeEndingAt<Ast.Node>(source, SyntaxKind.CallExpression, end);
    const type = call && (await checker.getTypeAtLocation(call));
    return type && checker.typeToString(type, source, PRINT_FLAGS);
  };
  return Promise.all(ends.map(typeOf));
}

/** The client starts its process on the first request, and has no public way to reach it. */
function supervise(api: Client.API, supervisor: Supervisor, { version }: Installation): void {
  const child = (api as unknown as { client?: { process?: ChildProcess } }).client?.process;
  if (supervisor.kill) return;
  if (typeof child?.stdin?.write !== "function") {
    throw new TypefoldError(
      `The client of TypeScript ${version} starts its server in a way that typefold does not know, so the server could be left running. Update typefold, or install typescript@7.1.`,
    );
  }
  supervisor.watch(child);
  // It turns a failed write into a rejection that nobody can catch. The supervisor reports a dead server.
  const write = child.stdin.write.bind(child.stdin);
  child.stdin.write = (data: string | Uint8Array, ...rest: unknown[]): boolean =>
    write(data, () => (rest.at(-1) as (() => void) | undefined)?.());
}

export async function startApi71({
  installation,
  cwd,
  readFile,
  callbacks,
  runExternalCode,
}: SessionRequest): Promise<NativeSession> {
  const [client, { serverFS }] = await Promise.all([
    importFrom<typeof Client>(installation, "async"),
    importFrom<typeof ClientFs>(installation, "fs"),
  ]);
  const orDisk = <Answer>(callback: ((file: string) => Answer | undefined) | undefined) =>
    callback ? (file: string) => callback(file) ?? serverFS.useOS : serverFS.useOS;
  const fs: ClientFs.FileSystemCallbacks = {
    directoryExists: orDisk(callbacks.directoryExists),
    fileExists: orDisk(callbacks.fileExists),
    getAccessibleEntries: orDisk(callbacks.getAccessibleEntries),
    realpath: orDisk(callbacks.realpath),
    stat: callbacks.fileExists ? serverFS.fakeStat : serverFS.useOS,
    writeFile: serverFS.noop,
    removeFile: serverFS.noop,
    readFile(file) {
      const text = readFile(file);
      return text === undefined ? serverFS.useOS : (text ?? undefined);
    },
  };
  const api = new client.API({ cwd, fs, runExternalCode });
  const supervisor = new Supervisor(installation.version);
  let latest: Client.Snapshot | undefined;

  let lastTurn: Promise<unknown> = Promise.resolve();

  /** The client batches the requests of one turn of the event loop, and a batch runs in sequence. */
  async function askAlone<Answer>(request: () => Promise<Answer>): Promise<Answer> {
    await (lastTurn = lastTurn.then(() => setImmediate()).then(() => setImmediate()));
    return supervisor.ask(request());
  }

  async function load(tsconfig: string, closeProjects: string[], changed: string[]): Promise<Project> {
    const openProjects = [tsconfig];
    const snapshot = await askAlone(
      () =>
        latest?.update({ openProjects, closeProjects, fileNotifications: { changed } }) ??
        api.createSnapshot({ openProjects }),
    );
    latest = snapshot;
    const project = snapshot.getConfiguredProject(tsconfig)!;
    const { program, checker } = project;
    return {
      files: await supervisor.ask(program.getSourceFileNames()),
      diagnostics: (method, files) =>
        askAlone(() => program[method](files) as Promise<readonly Diagnostic[]>),
      typesOfCalls: (file, ends) =>
        supervisor.ask(typesOfCalls(installation, { program, checker }, file, ends)),
      kindOfGlobal: (name) => supervisor.ask(kindOfGlobal(client, checker, name)),
      shapeReader: () => shapesOfApi71(client, checker, (request) => supervisor.ask(request)),
      async readTypes(work) {
        const { readerOfApi71 } = await import("../types/native-readers.ts");
        const reader = await readerOfApi71(installation, project);
        return supervisor.ask(Promise.resolve(runSteps(work(reader))));
      },
      async emit() {
        const { outputFiles, diagnostics } = await supervisor.ask(program.emitToString());
        const files = [...outputFiles].map(([file, { text }]) => ({ path: file, text }));
        return { files, diagnostics: diagnostics as readonly Diagnostic[] };
      },
      // The next snapshot starts from the latest.
      release: async () => (snapshot === latest ? undefined : supervisor.ask(snapshot.dispose())),
    };
  }

  return {
    parseTsconfig: (file) =>
      supervisor.ask(api.parseConfigFile(file)).finally(() => supervise(api, supervisor, installation)),
    load,
    close: () => (supervisor.kill ? supervisor.kill() : api.close()),
  };
}
