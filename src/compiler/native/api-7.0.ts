// TypeScript 7.0, spoken to directly. The methods and shapes are those of its `typescript/unstable/proto`.
import type { InitializeResponse, TypeResponse, UpdateSnapshotResponse } from "ts70/unstable/proto";
import { PRINT_FLAGS } from "../call-types.ts";
import type { Installation } from "../installation.ts";
import { nativeShapes } from "../shapes/native.ts";
import { runSteps } from "../types/steps.ts";
import { kindOfGlobal, type Ask } from "./globals.ts";
import { startServerProcess } from "./server.ts";
import type { Diagnostic, Project, NativeSession, SessionRequest } from "./session.ts";

/** The layout of an encoded source file, in bytes. */
const ENCODING = { startOfNodes: 40, nodeSize: 28, endOfNode: 8 };
const [CALL_EXPRESSION, SOURCE_FILE] = [214, 307];

async function typesOfCalls(
  ask: Ask,
  file: string,
  ends: readonly number[],
): Promise<(string | undefined)[]> {
  const encoded = Buffer.from((await ask<{ data: string }>("getSourceFile", { file })).data, "base64");
  const nodes = encoded.subarray(encoded.readUInt32LE(ENCODING.startOfNodes));
  const callsByEnd = new Map<number, number>();
  for (let at = 0; at + ENCODING.nodeSize <= nodes.length; at += ENCODING.nodeSize) {
    if (nodes.readUInt32LE(at) === CALL_EXPRESSION)
      callsByEnd.set(nodes.readUInt32LE(at + ENCODING.endOfNode), at / ENCODING.nodeSize);
  }
  const { useCaseSensitiveFileNames } = await ask<InitializeResponse>("initialize");
  // A node is named as "index.kind.path".
  const path = useCaseSensitiveFileNames ? file : file.toLowerCase();
  const typeOf = async (end: number): Promise<string | undefined> => {
    if (!callsByEnd.has(end)) return undefined;
    const { id } = await ask<TypeResponse>("getTypeAtLocation", {
      location: `${callsByEnd.get(end)}.${CALL_EXPRESSION}.${path}`,
    });
    return ask("typeToString", { type: id, location: `1.${SOURCE_FILE}.${path}`, flags: PRINT_FLAGS });
  };
  return Promise.all(ends.map(typeOf));
}

async function projectIn(
  response: UpdateSnapshotResponse,
  tsconfig: string,
  askServer: Ask,
  installation: Installation,
): Promise<Project> {
  const { snapshot, projects } = response;
  const project = projects.find(({ configFileName }) => configFileName === tsconfig)?.id;
  const ask: Ask = (method, params) => askServer(method, { snapshot, project, ...params });
  return {
    files: (await ask<string[] | null>("getSourceFileNames")) ?? [],
    async diagnostics(method, files) {
      const answers = (files ?? [undefined]).map((file) => ask<Diagnostic[] | null>(method, { file }));
      return (await Promise.all(answers)).flatMap((answer) => answer ?? []);
    },
    typesOfCalls: (file, ends) => typesOfCalls(ask, file, ends),
    kindOfGlobal: (name) => kindOfGlobal(ask, name),
    shapeReader: () => nativeShapes(ask),
    async readTypes(work) {
      const { readerOfApi70 } = await import("../types/native-readers.ts");
      return runSteps(work(await readerOfApi70(installation, response, tsconfig, askServer)));
    },
    release: () => askServer("release", { snapshot }),
  };
}

export async function startApi70(request: SessionRequest): Promise<NativeSession> {
  const { installation, cwd, readFile, callbacks } = request;
  const args = ["--cwd", cwd, `--callbacks=${["readFile", ...Object.keys(callbacks)].join()}`];
  const { connection, supervisor } = startServerProcess(request, args, (method, file) => {
    // A null answer lets the server look at the disk.
    if (method !== "readFile") return callbacks[method as keyof typeof callbacks]!(file as string) ?? null;
    const content = readFile(file as string);
    return content === undefined ? null : { content };
  });
  const ask: Ask = (method, params) => supervisor.ask(connection.request(method, params ?? null));
  await ask("initialize");
  return {
    takesFiles: false,
    parseTsconfig: (file) => ask("parseConfigFile", { file }),
    async load(tsconfig, closeProjects, changed) {
      const update = { openProjects: [tsconfig], closeProjects, fileChanges: { changed } };
      return projectIn(await ask("updateSnapshot", update), tsconfig, ask, installation);
    },
    close: supervisor.kill,
  };
}
