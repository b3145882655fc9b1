// Keeps one `tsc --lsp` process seeing the workspace as one profile does.
// It reads the disk itself, so each file that the profile changes is kept open in it with the folded text.
import type { CancellationToken, NotificationMessage } from "vscode-jsonrpc";
import type * as Lsp from "vscode-languageserver-protocol";
import { withAnswers } from "../../check/editor/answers.ts";
import type { ProgramOutline } from "../../check/editor/program-outlines.ts";
import type { LanguageServerProcess } from "../../compiler/native/language-server.ts";
import { MAY_HOLD_DIRECTIVE } from "../../conditionals/directives/directive-names.ts";
import type { Settings } from "../../config/settings.ts";
import type { JsonText } from "../../source/message-connection.ts";
import { readText } from "../../source/text-file.ts";
import { FoldedText } from "../folded-text.ts";
import { fileOf } from "./documents.ts";
import { Mirror } from "./mirror.ts";
import { codeFor } from "./positions.ts";
import type { EditorProject } from "./projects.ts";
import { tsconfigOverlay } from "./tsconfig-overlay.ts";
import type { Workspace } from "./workspace.ts";

/** Picks the view's profile from those of a configuration. Undefined leaves files as they are written. */
export type ProfilePicker = (profiles: readonly Settings[]) => Settings | undefined;

export class LspView {
  readonly pick: ProfilePicker;
  readonly #workspace: Workspace;
  readonly #start: () => LanguageServerProcess;
  readonly #folded = new Map<string, { settings: Settings | undefined; text: FoldedText }>();
  readonly #changed = new Set<string>();
  #mirror: Mirror | undefined;
  /** The programs that the mirror was last filled for. */
  #outlines: ProgramOutline[] | undefined;
  #tsconfigs = new Map<string, string>();
  #usedAt = 0;

  constructor(
    workspace: Workspace,
    pick: ProfilePicker,
    start: () => LanguageServerProcess,
    running?: LanguageServerProcess,
  ) {
    this.pick = pick;
    this.#workspace = workspace;
    this.#start = start;
    this.#mirror = running && new Mirror(running, workspace.documents);
  }

  /** Undefined for a file that is not one of the user's scripts. It must run under `withAnswers`. */
  readonly textOf = (file: string): FoldedText | undefined => {
    const { documents, isOwn } = this.#workspace;
    const written = isOwn(file) ? documents.textOf(file) : undefined;
    if (written === undefined) return undefined;
    const settings = MAY_HOLD_DIRECTIVE.test(written) ? this.settingsFor(file) : undefined;
    const known = this.#folded.get(file);
    if (known?.text.written === written && known.settings === settings) return known.text;
    const text = new FoldedText(file, written, settings?.symbols);
    this.#folded.set(file, { settings, text });
    return text;
  };

  /** It must run under `withAnswers`. */
  settingsFor(file: string): Settings | undefined {
    const { projects, documents } = this.#workspace;
    const importer = documents.opened.has(file)
      ? undefined
      : [...projects.active].find(
          (project) => project.isConfigured && this.#outlineOf(project)?.files.has(file),
        );
    return this.pick(importer?.profiles ?? this.#workspace.profilesFor(file));
  }

  /** Whether one of its programs has the file. It must run under `withAnswers`. */
  readonly hasFile = (file: string): boolean =>
    [...this.#workspace.projects.active].some(
      (project) => this.#outlineOf(project)?.files.has(file) ?? true,
    ) || !this.#workspace.projects.projectOf(file);

  /** Whether the process has been given another text for this tsconfig than the user's. */
  alters(tsconfig: string): boolean {
    return this.#tsconfigs.has(tsconfig);
  }

  /** Without a file, anything may have changed. */
  markChanged(file?: string): void {
    if (file === undefined) this.#outlines = undefined;
    else this.#changed.add(file);
  }

  async request<Result>(method: string, params: unknown, token?: CancellationToken): Promise<Result> {
    return JSON.parse((await this.requestText(method, params, token)).text) as Result;
  }

  /** For an answer that is passed on as it is. */
  async requestText(method: string, params: unknown, token?: CancellationToken): Promise<JsonText> {
    const mirror = this.#runningMirror();
    await mirror.server.initialized;
    await withAnswers(() => mirror.server.isRunning && this.#update(mirror));
    return mirror.request(method, params, token);
  }

  /** Takes a message of the client's as it arrives, to give the compiler a head start on a keystroke. */
  foresee({ method, params }: NotificationMessage): void {
    const { textDocument, contentChanges } = (params ?? {}) as Partial<Lsp.DidChangeTextDocumentParams>;
    const mirror = this.#mirror;
    if (typeof textDocument?.uri !== "string" || !mirror?.server.isRunning) return;
    const file = fileOf(textDocument.uri);
    if (method === "textDocument/didChange" && Array.isArray(contentChanges)) {
      mirror.changeEarly(file, contentChanges);
      this.#changed.add(file);
    } else if (method === "textDocument/completion") mirror.requestEarly(file, method, params);
    else if (method === "textDocument/diagnostic") mirror.requestEarly(file, method, { textDocument });
  }

  /** A process that starts later learns the state of things by itself. */
  notify(method: string, params: unknown): void {
    const mirror = this.#mirror;
    mirror?.server.initialized.then(() => mirror.notify(method, params)).catch(() => {});
  }

  get idleMs(): number {
    return Date.now() - this.#usedAt;
  }

  stop(): void {
    this.#mirror?.server.stop();
  }

  #runningMirror(): Mirror {
    this.#usedAt = Date.now();
    if (!this.#mirror?.server.isRunning) {
      this.#mirror = new Mirror(this.#start(), this.#workspace.documents);
      this.#outlines = undefined;
    }
    return this.#mirror;
  }

  #outlineOf(project: EditorProject): ProgramOutline | undefined {
    const settings = this.pick(project.profiles);
    return settings && project.outlineOf(settings);
  }

  /** Brings the documents in the process up to date. */
  #update(mirror: Mirror): void {
    const { projects, documents, isOwn } = this.#workspace;
    for (const file of documents.opened.keys()) if (isOwn(file)) projects.activate(file);
    const outlines = [...projects.active].flatMap((project) => this.#outlineOf(project) ?? []);
    const isSame =
      outlines.length === this.#outlines?.length &&
      outlines.every((each, at) => each === this.#outlines![at]);
    const tsconfigs = isSame ? this.#tsconfigs : tsconfigOverlays(outlines);
    // Opening a script makes the compiler load its project, so the tsconfigs go first.
    const all = (): string[] => [
      ...tsconfigs.keys(),
      ...mirror.files,
      ...outlines.flatMap(({ files }) => [...files]),
      ...documents.opened.keys(),
    ];
    const textFor = (file: string): string | undefined => {
      const open = documents.opened.get(file);
      const text = open || outlines.some(({ files }) => files.has(file)) ? this.textOf(file) : undefined;
      return tsconfigs.get(file) ?? (text?.isChanged ? codeFor(text, documents.encoding) : open?.text);
    };
    const texts = [...(isSame ? this.#changed : new Set(all()))].map(
      (file) => [file, textFor(file)] as const,
    );
    // The compiler updates its program for each file that opens with a new text, but only once for many changes.
    for (const [file, text] of texts) {
      const isClosedScript = text !== undefined && !tsconfigs.has(file) && !documents.opened.has(file);
      if (!isClosedScript) mirror.setText(file, text);
      else if (!mirror.has(file)) mirror.setText(file, documents.textOf(file));
    }
    for (const [file, text] of texts) mirror.setText(file, text);
    this.#changed.clear();
    this.#outlines = outlines;
    this.#tsconfigs = tsconfigs;
  }
}

function tsconfigOverlays(outlines: readonly ProgramOutline[]): Map<string, string> {
  return new Map(
    outlines.flatMap((outline) => {
      const { path: file } = outline.request.tsconfig;
      const text = tsconfigOverlay(readText(file), outline);
      return text === undefined ? [] : [[file, text]];
    }),
  );
}
