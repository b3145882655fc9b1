// Keeps what typefold knows about one profile of one tsconfig for as long as edits leave it true.
import path from "node:path";
import { FileChecker, type EditedProject } from "../check/editor/file-checker.ts";
import type { ModuleCache } from "../modules/module-cache.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { shapeOf } from "./file-shape.ts";
import { Suggestions } from "./suggestions.ts";

/** These change when a package is installed or declared for the project of `tsconfig`. */
export const installationFiles = (tsconfig: string): string[] =>
  [...foldersUpFrom(path.dirname(tsconfig))].flatMap((dir) => [
    path.join(dir, "package.json"),
    path.join(dir, "node_modules"),
  ]);

export class Analysis {
  readonly checker: FileChecker;
  #suggestions: { file: string; list: Suggestions } | undefined;
  #lastEdit: { file: string; text: string; shape: string } | undefined;

  constructor(project: EditedProject, cache: ModuleCache) {
    this.checker = new FileChecker(project, cache);
  }

  noteEdit(file: string, before: string, after: string): void {
    const last = this.#lastEdit;
    const shape = last?.file === file && last.text === before ? last.shape : shapeOf(file, before);
    this.#lastEdit = { file, text: after, shape: shapeOf(file, after) };
    const isReshaped = shape !== this.#lastEdit.shape;
    this.checker.noteEdit(file, isReshaped);
    if (isReshaped || file !== this.#suggestions?.file) this.#suggestions = undefined;
  }

  /** What `file` could import. Typing in it changes that only through its own imports. */
  suggestionsFor(file: string): Suggestions | undefined {
    if (this.#suggestions?.file !== file) {
      const [version] = this.checker.versionsOf(file);
      this.#suggestions = version && { file, list: new Suggestions(version) };
    }
    return this.#suggestions?.list;
  }
}
