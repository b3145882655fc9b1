// Keeps the client's diagnostics current: pushes them, or asks a client that pulls them to do so again.
import type * as Lsp from "vscode-languageserver-protocol";
import type { Client } from "./client.ts";
import type { Documents } from "./documents.ts";

/** Long enough to join the keystrokes of one word. */
const DELAY_MS = 100;

export class DiagnosticsPublisher {
  readonly #client: Client;
  readonly #documents: Documents;
  readonly #compute: (file: string) => Promise<Lsp.Diagnostic[]>;
  #timer: NodeJS.Timeout | undefined;
  #round = 0;

  constructor(client: Client, documents: Documents, compute: (file: string) => Promise<Lsp.Diagnostic[]>) {
    this.#client = client;
    this.#documents = documents;
    this.#compute = compute;
  }

  /** After a change that the client made itself. One that pulls knows to ask again. */
  afterEdit(file: string): void {
    if (!this.#client.pullsDiagnostics) this.#schedule(file);
  }

  afterClose(uri: string): void {
    if (!this.#client.pullsDiagnostics)
      this.#client.notify("textDocument/publishDiagnostics", { uri, diagnostics: [] });
  }

  /** After a change that the client cannot know of. */
  refresh(): void {
    this.#schedule();
  }

  #schedule(first?: string): void {
    const round = ++this.#round;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#publish(round, first), DELAY_MS);
  }

  async #publish(round: number, first: string | undefined): Promise<void> {
    const client = this.#client;
    const { opened } = this.#documents;
    if (client.pullsDiagnostics) {
      if (client.capabilities.workspace?.diagnostics?.refreshSupport)
        client.tell("workspace/diagnostic/refresh");
      return;
    }
    for (const file of new Set([first ?? "", ...opened.keys()])) {
      if (!opened.has(file)) continue;
      try {
        const diagnostics = await this.#compute(file);
        if (round !== this.#round) return;
        const { uri, version } = opened.get(file)!;
        client.notify("textDocument/publishDiagnostics", { uri, version, diagnostics });
      } catch (error) {
        if (round !== this.#round) return;
        client.showProblem(error, `The errors of ${file} may be out of date.`);
      }
    }
  }
}
