// TypeScript 7.1 and later, through the client that comes with them.
import { setImmediate } from "node:timers/promises";
import type * as Ast from "typescript/ast";
import type * as Client from "typescript/async";
import { toPosix } from "../../source/paths.ts";
import type { GlobalKind } from "../compiler.ts";
import { nodeEndingAt, PRINT_FLAGS } from "../call-types.ts";
import { kindOfType, type TypeFacts } from "../global-kind.ts";
import type { Installation } from "../installation.ts";
import { shapesOfApi71 } from "../shapes/api-7.1.ts";
import { runSteps } from "../types/steps.ts";
import { importFrom } from "./client.ts";
import type { Diagnostic, Project, NativeSession, SentFiles, SessionRequest } from "./session.ts";
import { startTransport } from "./transport-7.1.ts";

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

function fileSystemOf({ texts, tree }: SentFiles): Client.CreateSnapshotParams["fileSystem"] {
  if (!tree) return { kind: "layer", files: texts };
  const symlinks = Object.fromEntries([
    ...[...tree.links].map(([link, target]) => [toPosix(link), { target: toPosix(target) }] as const),
    // A link to the same path of the host leads to the callbacks.
    ...tree.askedAbout.map(toPosix).map((target) => [target, { target, host: true }] as const),
  ]);
  return { kind: "full", files: texts, symlinks };
}

export async function startApi71(request: SessionRequest): Promise<NativeSession> {
  const { installation } = request;
  const client = await importFrom<typeof Client>(installation, "async");
  const { transport, supervisor } = startTransport(request);
  const api = new client.API({ transport });
  let latest: Client.Snapshot | undefined;
  /** The next snapshot starts from the latest, so one that is released is kept until then. */
  let isLatestReleased = false;

  let lastTurn: Promise<unknown> = Promise.resolve();

  /** The client batches the requests that are made together, and a batch runs in sequence. */
  async function askAlone<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
    await (lastTurn = lastTurn.then(() => setImmediate()));
    return supervisor.ask(ask());
  }

  async function load(
    tsconfig: string,
    closeProjects: string[],
    changed: string[],
    sent?: SentFiles,
  ): Promise<Project> {
    const fileSystem = sent && fileSystemOf(sent);
    const openProjects = [tsconfig];
    const snapshot = await askAlone(
      () =>
        latest?.update({ openProjects, closeProjects, fileNotifications: { changed }, fileSystem }) ??
        api.createSnapshot({ openProjects, fileSystem }),
    );
    const unused = isLatestReleased ? latest : undefined;
    [latest, isLatestReleased] = [snapshot, false];
    if (unused) await supervisor.ask(unused.dispose());
    const project = snapshot.getConfiguredProject(tsconfig)!;
    const { program, checker } = project;
    return {
      files: await supervisor.ask(program.getSourceFileNames()),
      diagnostics: (method, files) =>
        askAlone(() => program[method](files) as Promise<readonly Diagnostic[]>),
      typesOfCalls: (file, ends) =>
        supervisor.ask(typesOfCalls(installation, { program, checker }, file, ends)),
      kindOfGlobal: (name) => supervisor.ask(kindOfGlobal(client, checker, name)),
      shapeReader: () => shapesOfApi71(client, checker, (answer) => supervisor.ask(answer)),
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
      async release() {
        if (snapshot === latest) isLatestReleased = true;
        else await supervisor.ask(snapshot.dispose());
      },
    };
  }

  return {
    takesFiles: true,
    parseTsconfig: (file) => supervisor.ask(api.parseConfigFile(file)),
    load,
    close: supervisor.kill,
  };
}
