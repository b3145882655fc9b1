// Makes a TypeReader for a project of a TypeScript 7 server, through the client that comes with it.
import type * as Client70 from "ts70/unstable/async";
import type * as Client from "typescript/async";
import type { Installation } from "../installation.ts";
import { importFrom } from "../native/client.ts";
import { nativeApi } from "./native-api.ts";
import { TypeReader } from "./type-reader.ts";

export async function readerOfApi71(
  installation: Installation,
  project: Client.Project,
): Promise<TypeReader> {
  const entries = await Promise.all(["async", "ast"].map((entry) => importFrom<object>(installation, entry)));
  return new TypeReader(nativeApi(project, Object.assign({}, ...entries)));
}

/** typefold speaks to 7.0 directly, so here the client's classes are put on top of that connection. */
export async function readerOfApi70(
  installation: Installation,
  snapshot: object,
  tsconfig: string,
  apiRequest: <Result>(method: string, params?: object) => Promise<Result>,
): Promise<TypeReader> {
  const [client, ast] = await Promise.all([
    importFrom<typeof Client70>(installation, "unstable/async"),
    importFrom<object>(installation, "unstable/ast"),
  ]);
  const connection = {
    apiRequest,
    async apiRequestBinary(method: string, params: object) {
      const answer = await apiRequest<{ data: string } | null>(method, params);
      return answer ? new Uint8Array(Buffer.from(answer.data, "base64")) : undefined;
    },
    getTimingCollector: () => undefined,
  };
  const trees = new Map<string, object>();
  const cache = {
    getRetained: (file: string) => trees.get(file),
    set: (file: string, tree: object) => trees.get(file) ?? trees.set(file, tree).get(file),
  };
  const Snapshot = client.Snapshot as unknown as new (...parts: object[]) => Client70.Snapshot;
  const project = new Snapshot(snapshot, connection, cache, String, () => {}).getProject(tsconfig);
  return new TypeReader(nativeApi(project as unknown as Client.Project, { ...client, ...ast }));
}
