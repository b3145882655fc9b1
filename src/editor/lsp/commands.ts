// Serves the commands that list and switch profiles.
import path from "node:path";
import * as Lsp from "vscode-languageserver-protocol";
import { suggest } from "../../source/nearest.ts";
import { describeFailure } from "../profile-config.ts";
import type { Client } from "./client.ts";
import { fileOf } from "./documents.ts";
import type { Workspace } from "./workspace.ts";

export const [SWITCH_PROFILE, LIST_PROFILES] = ["typefold.switchProfile", "typefold.listProfiles"];

/** Sent when the answer to `LIST_PROFILES` may have changed, to a client with the experimental capability `typefold`. */
export const PROFILES_CHANGED = "typefold/profilesChanged";

interface ProfileList {
  /** Null while the configuration is faulty. */
  profile: string | null;
  profiles: string[];
  problem: string | null;
}

/** For the configuration of one document, or else the workspace's. */
function listProfiles(workspace: Workspace, uri: unknown): ProfileList {
  const file = typeof uri === "string" ? fileOf(uri) : "";
  const { profiles, names, failure } = workspace.configAt(
    workspace.isOwn(file) ? path.dirname(file) : workspace.root,
  );
  const problem = failure ? describeFailure(failure) : null;
  return { profile: profiles[0]?.profileName ?? null, profiles: names, problem };
}

/** Without a name, it asks the user. */
async function switchProfile(workspace: Workspace, client: Client, asked: unknown): Promise<void> {
  const names = [...new Set(workspace.configs.flatMap((config) => config.names))];
  const choose = (): Promise<Lsp.MessageActionItem | null> =>
    client.request("window/showMessageRequest", {
      type: Lsp.MessageType.Info,
      message: "Which typefold profile should the editor show?",
      actions: names.map((title) => ({ title })),
    });
  const name = asked ?? (await choose())?.title;
  if (name === undefined) return;
  if (typeof name !== "string" || !names.includes(name)) {
    const message = `Unknown profile ${JSON.stringify(name)}. ${suggest(String(name), names)}`;
    throw new Lsp.ResponseError(Lsp.ErrorCodes.InvalidParams, message);
  }
  workspace.switchProfile(name);
}

export const COMMANDS: Record<string, (workspace: Workspace, client: Client, argument: unknown) => unknown> =
  {
    [SWITCH_PROFILE]: switchProfile,
    [LIST_PROFILES]: (workspace, _client, uri) => listProfiles(workspace, uri),
  };
