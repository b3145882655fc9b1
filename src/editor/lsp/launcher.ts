// Starts the compiler's language servers, and relays what they send of their own accord.
import type * as Lsp from "vscode-languageserver-protocol";
import type { Installation } from "../../compiler/installation.ts";
import { LanguageServerProcess, type ServerListener } from "../../compiler/native/language-server.ts";
import type { Client } from "./client.ts";

export class ServerLauncher {
  onRefresh = (): void => {};
  readonly #installation: Installation;
  readonly #root: string;
  readonly #client: Client;
  #starts = 0;

  constructor(installation: Installation, root: string, client: Client) {
    this.#installation = installation;
    this.#root = root;
    this.#client = client;
  }

  /** Only the main one is heard by the client. */
  start(isMain: boolean): LanguageServerProcess {
    const client = this.#client;
    const registered = new Map<string, Lsp.Unregistration>();
    // A new process uses the same ids as the last one.
    const prefix = `${++this.#starts} `;
    const renamed = <Entry extends Lsp.Unregistration>(entries: Entry[]): Entry[] =>
      entries.map((entry) => ({ ...entry, id: prefix + entry.id }));
    const listener: ServerListener = {
      onRequest: async (method, params) => {
        if (method === "workspace/configuration") {
          const sections = await client.request<unknown[]>(method, params);
          client.noteSettings(sections ?? []);
          return sections;
        }
        if (!isMain) return null;
        if (method === "workspace/diagnostic/refresh") return this.onRefresh() ?? null;
        if (method === "client/registerCapability") {
          const registrations = renamed((params as Lsp.RegistrationParams).registrations);
          for (const { id, method } of registrations) registered.set(id, { id, method });
          // A client that announced no support refuses, and the compiler would take that for a failure.
          return client.request(method, { registrations }).catch(() => null);
        }
        if (method === "client/unregisterCapability") {
          const unregisterations = renamed((params as Lsp.UnregistrationParams).unregisterations);
          for (const { id } of unregisterations) registered.delete(id);
          return client.request(method, { unregisterations });
        }
        return client.request(method, params);
      },
      onNotification: (method, params) => isMain && client.notify(method, params),
      onDeath: (reason) => {
        client.log(`${reason} The next request starts it again.`);
        if (registered.size > 0)
          client.tell("client/unregisterCapability", { unregisterations: [...registered.values()] });
      },
    };
    return new LanguageServerProcess(this.#installation, this.#root, client.initializeParams, listener);
  }
}
