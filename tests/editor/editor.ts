// What the shared tests ask of an editor, and the buffers that both kinds of editor keep.
import fs from "node:fs";
import path from "node:path";
import { applyEdits } from "../../dist/src/rules/fix.js";
import { tsconfig } from "../compiler/projects.ts";

export const PROFILES = {
  browser: { define: { WEB: true }, lib: ["es2022", "webworker"], exclude: ["src/server"] },
  node: { define: { WEB: false }, lib: ["es2022"] },
};

export const withPlugin = (options: object = {}, profile = "browser") =>
  tsconfig({ noEmit: true, plugins: [{ name: "typefold/editor", profile }], ...options });

export interface ProjectChoice {
  profile?: string;
  compilerOptions?: object;
}

export const projectFiles = (files: Record<string, string>, { profile, compilerOptions }: ProjectChoice) => ({
  "package.json": '{ "name": "app", "type": "module" }',
  "tsconfig.json": withPlugin(compilerOptions, profile),
  "typefold.config.json": JSON.stringify({ profiles: PROFILES }),
  ...files,
});

export interface Edit {
  file: string;
  start: number;
  end: number;
  text: string;
}

export interface Shown {
  line: number;
  /** "TS2322" for the compiler's. */
  rule: string;
  severity: "error" | "warning" | "hint";
  /** The text that it marks. */
  marked: string;
  isFaded: boolean;
  /** In the protocol's own form. */
  raw: any;
}

export interface Completion {
  name: string;
  /** The specifier that it would import. */
  source: string | undefined;
  raw: any;
}

/** A place is given as the text that ends there, at its last occurrence in the file. */
export abstract class TestEditor {
  readonly dir: string;
  readonly #buffers = new Map<string, string>();

  constructor(dir: string) {
    this.dir = dir;
  }

  protected abstract didOpen(file: string, text: string): Promise<unknown>;
  /** Is called while the buffer still has the old text. The last edit comes first. */
  protected abstract willChange(file: string, edits: Edit[]): Promise<unknown>;
  abstract diagnostics(name: string): Promise<Shown[]>;
  abstract hover(name: string, word: string): Promise<string | undefined>;
  abstract complete(name: string, word: string): Promise<Completion[]>;
  abstract accept(name: string, word: string, completion: Completion): Promise<unknown>;
  abstract fixes(name: string, shown: Shown): Promise<{ title: string; edits: Edit[] }[]>;
  abstract addAllImports(name: string): Promise<void>;
  abstract format(name: string): Promise<void>;
  abstract organizeImports(name: string): Promise<void>;
  abstract rename(name: string, word: string, to: string): Promise<void>;
  abstract renameFile(from: string, to: string): Promise<void>;
  /** What typefold has said about its own failures and the configuration's. */
  abstract problems(): string;

  pathOf = (name: string) => path.resolve(this.dir, name);

  text(name: string) {
    return this.#buffers.get(this.pathOf(name)) ?? fs.readFileSync(this.pathOf(name), "utf8");
  }

  offsetAfter(name: string, word: string) {
    if (!this.text(name).includes(word)) throw new Error(`${name} does not hold ${word}.`);
    return this.text(name).lastIndexOf(word) + word.length;
  }

  async open(name: string) {
    const file = this.pathOf(name);
    if (!this.#buffers.has(file)) {
      this.#buffers.set(file, this.text(file));
      await this.didOpen(file, this.text(file));
    }
    return file;
  }

  protected forget(name: string) {
    this.#buffers.delete(this.pathOf(name));
  }

  async apply(edits: Edit[]) {
    for (const name of new Set(edits.map(({ file }) => file))) {
      const file = await this.open(name);
      const own = edits.filter((edit) => edit.file === name).toSorted((a, b) => a.start - b.start);
      await this.willChange(file, own.toReversed());
      this.#buffers.set(file, applyEdits(this.text(file), own));
    }
  }

  replace(name: string, old: string, text: string) {
    const end = this.offsetAfter(name, old);
    return this.apply([{ file: name, start: end - old.length, end, text }]);
  }

  /** Errors and warnings, each as "line rule". */
  async errors(name: string) {
    const shown = (await this.diagnostics(name)).filter(({ severity }) => severity !== "hint");
    return shown.map(({ line, rule }) => `${line} ${rule}`).sort();
  }
}
