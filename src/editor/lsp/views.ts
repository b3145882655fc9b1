// Holds the chosen profile's view of the workspace, and starts the other profiles' when they are needed.
import type { NotificationMessage } from "vscode-jsonrpc";
import { withAnswers } from "../../check/editor/answers.ts";
import type { LanguageServerProcess } from "../../compiler/native/language-server.ts";
import type { Settings } from "../../config/settings.ts";
import type { Analysis } from "../analysis.ts";
import type { FoldedText } from "../folded-text.ts";
import type { ServerLauncher } from "./launcher.ts";
import type { Positions } from "./positions.ts";
import { LspView, type ProfilePicker } from "./view.ts";
import type { Workspace } from "./workspace.ts";

/** Each extra process holds a whole program, so it is stopped when it has not been used for this long. */
const IDLE_MS = 120_000;

/** A document, with all that is needed to serve a request about it. */
export interface ServedFile {
  file: string;
  view: LspView;
  positions: Positions;
  /** Undefined for a file that is not one of the user's scripts. */
  text: FoldedText | undefined;
  /** The chosen one first. Empty where the configuration is faulty. */
  profiles: readonly Settings[];
  /** The profile that `view` applies to it. */
  settings: Settings | undefined;
  /** Undefined for a file that is in no profile's program. */
  analysis: Analysis | undefined;
}

export class LspViews {
  readonly workspace: Workspace;
  readonly main: LspView;
  readonly #launcher: ServerLauncher;
  readonly #others = new Map<string | undefined, LspView>();
  #lastUsed: LspView | undefined;

  constructor(workspace: Workspace, launcher: ServerLauncher, running: LanguageServerProcess) {
    this.workspace = workspace;
    this.#launcher = launcher;
    this.main = new LspView(
      workspace,
      ([chosen]) => chosen,
      () => launcher.start(true),
      running,
    );
  }

  get all(): LspView[] {
    return [this.main, ...this.#others.values()];
  }

  /** The view in which no directive is applied. */
  get asWritten(): LspView {
    return this.#other(undefined, () => undefined);
  }

  /** A view for each of one configuration's profiles. No process starts until it is asked something. */
  of(profiles: readonly Settings[]): LspView[] {
    const others = profiles
      .slice(1)
      .map(({ profileName }) =>
        this.#other(profileName, (all) => all.find((each) => each.profileName === profileName) ?? all[0]),
      );
    return [this.main, ...others];
  }

  /** A file that the chosen profile leaves out is served by one that has it. */
  serve(file: string): Promise<ServedFile> {
    const { workspace } = this;
    return withAnswers(() => {
      const isOwn = workspace.isOwn(file);
      const project = isOwn ? workspace.projects.activate(file) : undefined;
      const profiles = isOwn ? workspace.profilesFor(file) : [];
      const owner = project?.profileWith(file);
      const isLeftOut = project && profiles.length > 0 && !owner;
      const view = isLeftOut ? this.asWritten : this.of(profiles)[owner ? profiles.indexOf(owner) : 0]!;
      this.#lastUsed = view;
      return {
        file,
        view,
        positions: workspace.documents.positionsIn(file),
        text: view.textOf(file),
        profiles,
        settings: view.pick(profiles),
        analysis: owner && project?.analysisOf(owner),
      };
    });
  }

  /** Only the view that served the last request is likely to serve the next. */
  foresee(message: NotificationMessage): void {
    this.#lastUsed?.foresee(message);
  }

  stopIdle(): void {
    for (const view of this.#others.values()) if (view.idleMs > IDLE_MS) view.stop();
  }

  #other(name: string | undefined, pick: ProfilePicker): LspView {
    if (!this.#others.has(name))
      this.#others.set(name, new LspView(this.workspace, pick, () => this.#launcher.start(false)));
    return this.#others.get(name)!;
  }
}
