// ts-jest also checks types. It must check each file, and read its imports, with the directives applied and
// the markers still there: `precompile()` has the type that the user wrote, and the value in its place has not.
import { MAY_HOLD_DIRECTIVE } from "../../conditionals/directives/directive-names.ts";
import { foldDirectives } from "../../conditionals/directives/fold.ts";
import { isFile, readText } from "../../source/text-file.ts";
import { wholeFile } from "../../transform/files.ts";
import type { PluginSession } from "../../transform/session.ts";
import type { TransformResult } from "../transformer/types.ts";

/** Stands in for Jest's `cacheFS`, where ts-jest looks before it reads a file. */
export class TypedTexts extends Map<string, string> {
  readonly #session: PluginSession;

  constructor(session: PluginSession) {
    super();
    this.#session = session;
  }

  /** A `const enum` carries values from one file into another, so every file's output depends on these. */
  get symbols(): unknown[] {
    return [...this.#session.settings.symbols.values];
  }

  /** A mistake in a directive is left for the file's own transform to report. */
  of(source: string, file: string): string {
    if (!MAY_HOLD_DIRECTIVE.test(source)) return source;
    return foldDirectives(source, { file, symbols: this.#session.settings.symbols }).code;
  }

  override get(name: string): string | undefined {
    const file = wholeFile(name)?.file;
    return file && this.#session.includes(file) && isFile(file)
      ? this.of(readText(file), file)
      : super.get(name);
  }
}

/** The folded text, with type checks switched off by a line in front of it. */
export const unchecked = ({ code, map }: TransformResult): TransformResult => ({
  code: `// @ts-nocheck\n${code.replace(/^#!/, "//")}`,
  map: map && { ...map, mappings: `;${map.mappings}` },
});
