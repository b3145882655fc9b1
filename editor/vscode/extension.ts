// Starts the workspace's own `typefold lsp`, and shows its profile in the status bar.
import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";

interface ProfileList {
  profile: string | null;
  profiles: string[];
  problem: string | null;
}

const LANGUAGES = ["typescript", "typescriptreact", "javascript", "javascriptreact"];

/** These see every branch at once, so their errors would stand beside the server's. */
const OTHER_SUPPORT = ["vscode.typescript-language-features", "TypeScriptTeam.native-preview"];

/** Asks the server to send `typefold/profilesChanged`. */
const PROFILE_NOTICES: StaticFeature = {
  fillClientCapabilities: (capabilities) => void (capabilities.experimental = { typefold: true }),
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};

let client: LanguageClient | undefined;

/** Not `require.resolve`, which remembers a package that has since been removed or updated. */
function installed(
  name: string,
  dir: string,
): { dir: string; version: string; bin: Record<string, string> } | undefined {
  const folder = path.join(dir, "node_modules", name);
  const manifest = path.join(folder, "package.json");
  if (fs.existsSync(manifest)) return { ...JSON.parse(fs.readFileSync(manifest, "utf8")), dir: folder };
  return dir === path.dirname(dir) ? undefined : installed(name, path.dirname(dir));
}

/** Undefined unless the document's package has typefold and TypeScript 7. Older compilers use the tsserver plugin. */
function clientFor({ uri, languageId }: vscode.TextDocument): LanguageClient | undefined {
  const workspaceFolder = vscode.workspace.getWorkspaceFolder(uri);
  if (!workspaceFolder || !LANGUAGES.includes(languageId)) return undefined;
  const [typefold, typescript] = ["typefold", "typescript"].map((name) =>
    installed(name, path.dirname(uri.fsPath)),
  );
  if (!typefold || !typescript || Number.parseInt(typescript.version) < 7) return undefined;
  const settings = vscode.workspace.getConfiguration("typefold");
  const profile = settings.get<string>("profile");
  const server = {
    command: settings.get<string>("nodePath") || "node",
    args: [
      path.join(typefold.dir, typefold.bin["typefold"]!),
      "lsp",
      ...(profile ? ["--profile", profile] : []),
    ],
    options: { cwd: path.resolve(typescript.dir, "../..") },
  };
  const documentSelector = LANGUAGES.flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ scheme, language })),
  );
  return new LanguageClient("typefold", server, { documentSelector, workspaceFolder });
}

const run = (command: string, argument: string | undefined): Promise<unknown> =>
  client!.sendRequest(ExecuteCommandRequest.type, { command, arguments: [argument] });

async function listProfiles(): Promise<ProfileList | undefined> {
  if (client?.state !== State.Running) return undefined;
  return (await run(
    "typefold.listProfiles",
    vscode.window.activeTextEditor?.document.uri.toString(),
  )) as ProfileList;
}

async function pickProfile(): Promise<void> {
  const list = await listProfiles();
  if (!list?.profiles.length) {
    const idle = "It runs once you open a script in a project that has typefold and TypeScript 7.";
    return void vscode.window.showErrorMessage(`typefold: ${list?.problem ?? idle}`);
  }
  const items = list.profiles.map((label) => ({
    label,
    description: label === list.profile ? "current" : "",
  }));
  const picked = await vscode.window.showQuickPick(items, { placeHolder: "The profile to show" });
  if (picked) await run("typefold.switchProfile", picked.label);
}

async function warnOfOtherSupport({ workspaceState }: vscode.ExtensionContext): Promise<void> {
  const other = OTHER_SUPPORT.map((id) => vscode.extensions.getExtension(id)).find(Boolean);
  if (!other || workspaceState.get("keepsOtherSupport")) return;
  const [show, never] = ["Show the Extension", "Don't Ask Again"];
  const answer = await vscode.window.showWarningMessage(
    `"${other.packageJSON.displayName}" also reports errors here, and knows nothing of profiles. Disable it for this workspace: typefold takes its place.`,
    show,
    never,
  );
  if (answer === show) await vscode.commands.executeCommand("extension.open", other.id);
  if (answer === never) await workspaceState.update("keepsOtherSupport", true);
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const status = vscode.window.createStatusBarItem("typefold.profile", vscode.StatusBarAlignment.Right, 100);
  status.name = "typefold profile";
  status.command = "typefold.pickProfile";

  async function showProfile(): Promise<void> {
    const list = await listProfiles();
    if (!list) return status.hide();
    status.text = list.profile === null ? "$(warning) typefold" : `typefold: ${list.profile}`;
    status.tooltip = list.problem ?? "Switch the profile";
    status.show();
  }

  async function start(): Promise<void> {
    if (client) return;
    for (const document of vscode.workspace.textDocuments) client ??= clientFor(document);
    if (!client) return;
    client.registerFeature(PROFILE_NOTICES);
    client.onNotification("typefold/profilesChanged", showProfile);
    void warnOfOtherSupport(context);
    await client.start();
    await showProfile();
  }

  async function restart(): Promise<void> {
    await deactivate();
    await start();
  }

  context.subscriptions.push(
    status,
    vscode.commands.registerCommand("typefold.pickProfile", pickProfile),
    vscode.commands.registerCommand("typefold.restart", restart),
    vscode.workspace.onDidOpenTextDocument(start),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration("typefold") && restart(),
    ),
    vscode.window.onDidChangeActiveTextEditor(showProfile),
  );
  await start();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.state === State.Running) await stopping.dispose();
}
