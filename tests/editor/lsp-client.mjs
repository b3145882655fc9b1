// A client for a real language server process. The benchmark uses it too, so it is plain JavaScript.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";

/** The part of what VS Code announces that matters here. */
export const PULLING_CLIENT = {
  textDocument: {
    diagnostic: { tagSupport: { valueSet: [1, 2] } },
    completion: { completionItem: { labelDetailsSupport: true } },
    hover: { contentFormat: ["markdown"] },
  },
  workspace: {
    configuration: true,
    diagnostics: { refreshSupport: true },
    didChangeWatchedFiles: { dynamicRegistration: true },
    workspaceEdit: { documentChanges: true, resourceOperations: ["rename"] },
    fileOperations: { willRename: true },
  },
};

export async function startLsp(
  command,
  args,
  { cwd, capabilities = PULLING_CLIENT, processId = process.pid, answers = {}, initializationOptions },
) {
  const { NODE_PATH: _path, TYPEFOLD_PROFILE: _profile, ...env } = process.env;
  const child = spawn(command, args, { cwd, env, stdio: ["pipe", "pipe", "ignore"] });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const received = [];
  connection.onNotification((method, params) => received.push({ method, params }));
  connection.onRequest((method, params) => {
    received.push({ method, params });
    return answers[method]?.(params) ?? params?.items?.map(() => null) ?? null;
  });
  connection.listen();
  const exited = once(child, "exit").then(([status]) => (connection.dispose(), status));
  const rootUri = pathToFileURL(cwd).href;
  const stop = () => (child.stdin.end(), exited);
  const initialized = await connection
    .sendRequest("initialize", { processId, rootUri, capabilities, initializationOptions })
    .catch((error) => stop().then(() => Promise.reject(error)));
  await connection.sendNotification("initialized", {});
  return {
    child,
    exited,
    stop,
    capabilities: initialized.capabilities,
    request: (...request) => connection.sendRequest(...request),
    notify: (...notification) => connection.sendNotification(...notification),
    /** The parameters of each request or notification of this name that the server has sent. */
    received: (name) => received.filter(({ method }) => method === name).map(({ params }) => params),
  };
}
