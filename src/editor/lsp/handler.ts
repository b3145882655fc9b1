// Declares the shape of the functions that serve a request about one document.
import type { CancellationToken } from "vscode-jsonrpc";
import type { Client } from "./client.ts";
import type { CompletionLists } from "./completion-lists.ts";
import type { LspViews, ServedFile } from "./views.ts";

export interface DocumentRequest<Params> extends ServedFile {
  params: Params;
  token: CancellationToken;
  views: LspViews;
  client: Client;
  completionLists: CompletionLists;
  /** Gets the compiler's own answer, by default to the same parameters. */
  forward<Result>(params?: Params): Promise<Result | null>;
}

export type DocumentHandler<Params, Result> = (request: DocumentRequest<Params>) => Promise<Result | null>;
