// The project's files as written, and as each profile sees them.
import path from "node:path";
import { foldDirectives, type Folded } from "../conditionals/directives/fold.ts";
import { readComponent } from "../conditionals/flags/component.ts";
import { isScript, languageOf } from "../conditionals/languages.ts";
import type { Symbols } from "../config/settings.ts";
import { locate, type Diagnostic, type Finding } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { isInNodeModules, isInside, relativePath } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { isFile, readText } from "../source/text-file.ts";
import {
  findBuildTimeCode,
  mayHaveBuildTimeCode,
  mentionsMarkers,
  type BuildTimeCode,
} from "./build-time/code.ts";

/** The text of a file, where it is not what the disk holds: an editor's buffer, or the draft of a fix. */
export type Unsaved = (file: string) => string | undefined;

export function componentLanguageOf(file: string): "vue" | "svelte" | undefined {
  const language = languageOf(file);
  return language === "vue" || language === "svelte" ? language : undefined;
}

/** Reads each file once, so that every profile sees the same version of it. */
export class Sources {
  /** Diagnostics are relative to this folder. */
  readonly root: string;
  readonly unsaved: Unsaved;
  readonly #lines = new Map<string, Lines | undefined>();
  readonly #names = new Map<string, string>();

  constructor(root: string, unsaved: Unsaved = () => undefined) {
    this.root = root;
    this.unsaved = unsaved;
  }

  /** The file as diagnostics name it. */
  nameOf(file: string): string {
    if (!this.#names.has(file)) this.#names.set(file, relativePath(this.root, file));
    return this.#names.get(file)!;
  }

  /** Whether a file is one of the user's scripts. */
  isOwn(file: string): boolean {
    return isScript(languageOf(file)) && this.#belongsToUser(file);
  }

  /** Whether a file is one of the user's scripts or components. Only those are folded. */
  readonly isChecked = remembered(
    (file: string): boolean =>
      this.isOwn(file) || (componentLanguageOf(file) !== undefined && this.#belongsToUser(file)),
  );

  #belongsToUser(file: string): boolean {
    // The project itself may be an installed package, and a linked compiler lies outside node_modules.
    if (isInside(this.root, file)) return !isInNodeModules(this.nameOf(file));
    return !isInNodeModules(file) && !/^lib\.[\w.]+\.d\.ts$/.test(path.basename(file));
  }

  linesOf(file: string): Lines | undefined {
    if (!this.#lines.has(file)) {
      const text = this.unsaved(file) ?? (isFile(file) ? readText(file) : undefined);
      this.#lines.set(file, text === undefined ? undefined : new Lines(text));
    }
    return this.#lines.get(file);
  }

  /** False holds for every profile, so the text is searched once. */
  readonly mentionsMarkers = remembered((file: string): boolean =>
    mentionsMarkers(this.linesOf(file)?.text ?? ""),
  );

  locate(finding: Finding, file: string): Diagnostic {
    return locate(finding, this.nameOf(file), this.linesOf(file) ?? new Lines(""));
  }
}

export class FoldedSources {
  readonly sources: Sources;
  readonly #symbols: Symbols;
  readonly #folded = new Map<string, Folded | undefined>();

  constructor(sources: Sources, symbols: Symbols) {
    this.sources = sources;
    this.#symbols = symbols;
  }

  /** Undefined for a file that is not the user's. A component's `code` is its scripts alone, at their offsets. */
  readonly get = remembered((file: string): Folded | undefined => {
    const [whole, language] = [this.#whole(file), componentLanguageOf(file)];
    return whole && language ? { ...whole, code: readComponent(whole.code, language).scriptText } : whole;
  });

  /** It parses the file. */
  readonly buildTimeCodeOf = remembered((file: string): BuildTimeCode | undefined => {
    const whole = this.#whole(file);
    return whole && findBuildTimeCode(file, whole);
  });

  readonly hasBuildTimeCode = remembered(
    (file: string): boolean =>
      this.sources.isChecked(file) &&
      this.sources.mentionsMarkers(file) &&
      mayHaveBuildTimeCode(this.get(file)?.code ?? "") &&
      Boolean(this.buildTimeCodeOf(file)?.ranges.length),
  );

  #whole(file: string): Folded | undefined {
    if (!this.#folded.has(file)) {
      const text = this.sources.isChecked(file) ? this.sources.linesOf(file)?.text : undefined;
      const request = { file: this.sources.nameOf(file), symbols: this.#symbols };
      this.#folded.set(file, text === undefined ? undefined : foldDirectives(text, request));
    }
    return this.#folded.get(file);
  }

  /** The folded text, where that differs from what the disk holds. */
  readonly overlay = (file: string): string | undefined => {
    const code = this.#whole(file)?.code;
    if (code === undefined) return undefined;
    // Compilers count bytes that are not UTF-8 in ways of their own, which would shift every later offset.
    const isAsOnDisk = code === this.sources.linesOf(file)!.text && !code.includes("\uFFFD");
    return isAsOnDisk ? this.sources.unsaved(file) : code;
  };
}
