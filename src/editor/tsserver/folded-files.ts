// Gives tsserver's files as one profile sees them. Folding moves nothing, so no position needs translating.
import path from "node:path";
import type * as TS from "ts6";
import { Sources } from "../../compiler/sources.ts";
import type { Symbols } from "../../config/settings.ts";
import { remembered } from "../../source/remembered.ts";
import { FoldedText } from "../folded-text.ts";

class FoldedSnapshot implements TS.IScriptSnapshot {
  readonly #text: string;
  readonly #owner: object;

  constructor(text: string, owner: object) {
    this.#text = text;
    this.#owner = owner;
  }

  getText(start: number, end: number): string {
    return this.#text.slice(start, end);
  }

  getLength(): number {
    return this.#text.length;
  }

  /** A range lets the compiler reuse, and so use up, the old tree. Another profile may still need its own. */
  getChangeRange(old: TS.IScriptSnapshot): TS.TextChangeRange | undefined {
    if (!(old instanceof FoldedSnapshot) || old.#owner !== this.#owner) return undefined;
    const [before, after] = [old.#text, this.#text];
    const shorter = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (head < shorter && before[head] === after[head]) head++;
    while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
    return {
      span: { start: head, length: before.length - head - tail },
      newLength: after.length - head - tail,
    };
  }
}

class FoldedFile extends FoldedText {
  /** Projects share parsed files by version, so a folded text needs one of its own. */
  version = "";
  /** Undefined where folding changes nothing. */
  snapshot: TS.IScriptSnapshot | undefined;
}

let instances = 0;

export class FoldedFiles {
  readonly isOwn: (file: string) => boolean;
  readonly #project: TS.server.Project;
  readonly #symbols: Symbols | undefined;
  readonly #id = `typefold${instances++}`;
  readonly #files = new Map<string, { text: FoldedFile; base: string; info: object | undefined }>();
  #folds = 0;

  /** Without symbols, files stay as they are written. */
  constructor(project: TS.server.Project, symbols: Symbols | undefined) {
    const sources = new Sources(path.dirname(project.getProjectName()));
    this.isOwn = remembered((file: string) => sources.isOwn(file));
    this.#project = project;
    this.#symbols = symbols;
  }

  /** Undefined for a file that is not one of the user's scripts, or that does not exist. */
  readonly get = (file: string): FoldedFile | undefined => {
    if (!this.isOwn(file)) return undefined;
    const { projectService } = this.#project;
    const info = projectService.getScriptInfo(file);
    const base = info?.getLatestVersion() ?? `disk ${projectService.host.getModifiedTime?.(file)?.getTime()}`;
    const known = this.#files.get(file);
    // A file that the editor drops and loads again starts its versions anew.
    if (known?.base === base && known.info === info) return known.text;
    const snapshot = info?.getSnapshot();
    const written = snapshot ? snapshot.getText(0, snapshot.getLength()) : projectService.host.readFile(file);
    if (written === undefined) return undefined;
    const text = new FoldedFile(file, written, this.#symbols);
    text.version = text.isChanged ? `${base} ${this.#id} ${this.#folds++}` : base;
    if (text.isChanged) text.snapshot = new FoldedSnapshot(text.code, this);
    this.#files.set(file, { text, base, info });
    return text;
  };
}
