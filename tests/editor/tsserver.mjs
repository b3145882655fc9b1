// A client for a real tsserver process. The benchmark uses it too, so it is plain JavaScript.
import { spawn } from "node:child_process";
import { once } from "node:events";
import readline from "node:readline";

/** What VS Code asks for. */
const PREFERENCES = {
  includeCompletionsForModuleExports: true,
  includeCompletionsForImportStatements: true,
  includeCompletionsWithInsertText: true,
  allowIncompleteCompletions: true,
  providePrefixAndSuffixTextForRename: true,
  includePackageJsonAutoImports: "auto",
};

export async function startTsserver(script, args = []) {
  const { NODE_PATH: _path, TYPEFOLD_PROFILE: _profile, ...env } = process.env;
  const child = spawn(process.execPath, [script, "--disableAutomaticTypingAcquisition", ...args], {
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const waiting = new Map();
  const listeners = new Set();
  let seq = 0;
  readline.createInterface({ input: child.stdout }).on("line", (line) => {
    if (!line.startsWith("{")) return;
    const message = JSON.parse(line);
    if (message.type === "response") waiting.get(message.request_seq)?.(message);
    else for (const listener of listeners) listener(message);
    waiting.delete(message.request_seq);
  });
  const exited = once(child, "exit");
  exited.then(() => waiting.forEach((settle) => settle({ success: false, message: "tsserver has exited" })));

  async function request(command, parameters) {
    const response = await new Promise((resolve) => {
      waiting.set(++seq, resolve);
      child.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: parameters })}\n`);
    });
    if (!response.success && response.message !== "No content available.") throw new Error(response.message);
    return response.body;
  }

  await request("configure", { preferences: PREFERENCES });
  return {
    request,
    /** Resolves at the next event of this name. */
    event: (name) =>
      new Promise((resolve) => {
        const listener = ({ event }) => event === name && resolve(listeners.delete(listener));
        listeners.add(listener);
      }),
    async stop() {
      child.stdin.end();
      await exited;
    },
  };
}
