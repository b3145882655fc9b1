// Keeps what typefold knows about one profile of one tsconfig for as long as edits leave it true.
import path from "node:path";
import { FileChecker, type EditedProject } from "../check/editor/file-checker.ts";
import { scanImports } from "../modules/import-scan.ts";
import type { ModuleCache } from "../modules/module-cache.ts";
import { isDeclarationFile } from "../resolution/extensions.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { Suggestions } from "./suggestions.ts";

const SHAPING_LINE = /^\s*\/\/\/\s*<reference\b.*|#(?:if|el|endif|define|undef).*/gm;

/** The parts of a file that decide which files a program loads, and which globals it has. */
function shapeOf(file: string, text: string): string {
  const isModule = /^\s*(?:import|export)\b/m.test(text);
  if (isDeclarationFile(file) || text.includes(isModule ? "declare global" : "declare ")) return text;
  const specifiers = scanImports(text).map(({ specifier, typeOnly }) => `${specifier} ${typeOnly}`);
  return [...specifiers, ...(text.match(SHAPING_LINE) ?? [])].join("\n");
}

/** These change when a package is installed or declared for the project of `tsconfig`. */
export const installationFiles = (tsconfig: string): string[] =>
  [...foldersUpFrom(path.dirname(tsconfig))].flatMap((dir) => [
    path.join(dir, "package.json"),
    path.join(dir, "node_modules"),
  ]);

export class Analysis {
  readonly checker: FileChecker;
  #suggestions: { file: string; list: Suggestions } | undefined;

  constructor(project: EditedProject, cache: ModuleCache) {
    this.checker = new FileChecker(project, cache);
  }

  noteEdit(file: string, before: string, after: string): void {
    const isReshaped = shapeOf(file, before) !== shapeOf(file, after);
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
