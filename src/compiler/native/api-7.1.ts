// TypeScript 7.1 and later. Their client takes as long to load as a small project to check, so it is loaded only
// for questions about types and for emitting.
import type * as Ast from "typescript/ast";
import type * as Client from "typescript/async";
import { toPosix } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import { nodeEndingAt, PRINT_FLAGS } from "../call-types.ts";
import type { Installation } from "../installation.ts";
import { nativeShapes } from "../shapes/native.ts";
import { runSteps } from "../types/steps.ts";
import { inBatches } from "./batches.ts";
import { importFrom } from "./client.ts";
import { kindOfGlobal, type Ask } from "./globals.ts";
import type { Diagnostic, Project, NativeSession, SentFiles, SessionRequest } from "./session.ts";
import { startTransport } from "./transport-7.1.ts";

interface SnapshotResponse {
  snapshot: number;
  projects: { handle: number; configFileName?: string }[];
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
  const { ask: askServer, transportTo, supervisor } = startTransport(request);
  await askServer("initialize");
  let latest: number | undefined;
  /** The next snapshot starts from the latest, so one that is released is kept until then. */
  let isLatestReleased = false;

  async function projectIn(response: SnapshotResponse, tsconfig: string): Promise<Project> {
    const { snapshot, projects } = response;
    const project = projects.find(({ configFileName }) => configFileName === tsconfig)?.handle;
    const ask: Ask = (method, params) => askServer(method, { snapshot, project, ...params });
    const join = remembered<void, Promise<[typeof Client, Client.Project]>>(async () => {
      const client = await importFrom<typeof Client>(installation, "async");
      const joined = await supervisor.ask(
        new client.API({ transport: transportTo(response) }).createSnapshot(),
      );
      return [client, joined.getConfiguredProject(tsconfig)!];
    });
    return {
      files: (await ask<string[] | null>("getSourceFileNames")) ?? [],
      diagnostics: async (method, files) => (await ask<Diagnostic[] | null>(method, { files })) ?? [],
      async typesOfCalls(file, ends) {
        const [, joined] = await join();
        return supervisor.ask(typesOfCalls(installation, joined, file, ends));
      },
      kindOfGlobal: (name) => kindOfGlobal(ask, name),
      shapeReader: () => nativeShapes(inBatches(askServer, { snapshot, project })),
      async readTypes(work) {
        const { readerOfApi71 } = await import("../types/native-readers.ts");
        const [, joined] = await join();
        const reader = await readerOfApi71(installation, joined);
        return supervisor.ask(Promise.resolve(runSteps(work(reader))));
      },
      async emit() {
        const [, { program }] = await join();
        const { outputFiles, diagnostics } = await supervisor.ask(program.emitToString());
        const files = [...outputFiles].map(([file, { text }]) => ({ path: file, text }));
        return { files, diagnostics: diagnostics as readonly Diagnostic[] };
      },
      async release() {
        if (snapshot === latest) isLatestReleased = true;
        else await askServer("release", { snapshot });
      },
    };
  }

  async function load(
    tsconfig: string,
    closeProjects: string[],
    changed: string[],
    sent?: SentFiles,
  ): Promise<Project> {
    const opening = { openProjects: [tsconfig], fileSystem: sent && fileSystemOf(sent) };
    const changes = { ...opening, closeProjects, fileNotifications: { changed } };
    const response = await (latest === undefined
      ? askServer<SnapshotResponse>("createSnapshot", opening)
      : askServer<SnapshotResponse>("updateSnapshot", { snapshot: latest, changes }));
    const unused = isLatestReleased ? latest : undefined;
    [latest, isLatestReleased] = [response.snapshot, false];
    if (unused !== undefined) await askServer("release", { snapshot: unused });
    return projectIn(response, tsconfig);
  }

  return {
    takesFiles: true,
    parseTsconfig: (file) => askServer("parseConfigFile", { file }),
    load,
    close: supervisor.kill,
  };
}
