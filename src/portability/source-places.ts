// From a place in a declaration file back to the source that the author edits.
import { SourceMap, type SourceMapPayload } from "node:module";
import path from "node:path";
import { isPlainObject } from "../source/json.ts";
import { Lines, type Position } from "../source/lines.ts";
import { remembered } from "../source/remembered.ts";
import type { DeclarationGraph } from "./analysis/declaration-graph.ts";
import type { PackageFinding } from "./rule.ts";
import { isInside } from "../source/paths.ts";

export interface SourcePlace extends Position {
  file: string;
}

interface DeclarationMap {
  map: SourceMap;
  /** Each name in the map's `sources`, with its path if the package holds that file. */
  sources: Map<string, string | undefined>;
}

export class SourcePlaces {
  readonly #view: DeclarationGraph;

  constructor(view: DeclarationGraph) {
    this.#view = view;
  }

  /** The source that an emit or a declaration map gives for `file`, if it has exactly one. */
  sourceOf(file: string): string | undefined {
    const [only, ...others] = this.#mapOf(file)?.sources.values() ?? [];
    return this.#view.declarations.emitted.get(file)?.source ?? (others.length === 0 ? only : undefined);
  }

  placeOf({ file, at, text }: Pick<PackageFinding, "file" | "at" | "text">): SourcePlace {
    if (typeof at !== "number") return { file: this.sourceOf(file) ?? file, ...at };
    const { subject } = this.#view.context;
    if (file === path.join(subject.dir, "package.json"))
      return { file, ...new Lines(subject.manifestText).positionAt(at) };
    const position = this.#builtLines(file).positionAt(at);
    const { map, sources } = this.#mapOf(file) ?? {};
    const entry = map?.findEntry(position.line - 1, position.column - 1);
    const isMapped = entry !== undefined && "originalSource" in entry;
    const source = isMapped ? sources!.get(entry.originalSource) : this.sourceOf(file);
    if (source === undefined) return { file, ...position };
    const mapped = isMapped
      ? { line: entry.originalLine + 1, column: entry.originalColumn + 1 }
      : { line: 1, column: 1 };
    if (isMapped && entry.generatedLine === position.line - 1) return { file: source, ...mapped };
    // Maps leave out `reference` lines and the inside of inferred types.
    const lines = new Lines(subject.files.read(source));
    const offset = text === undefined ? -1 : lines.text.replaceAll("'", '"').indexOf(text);
    return { file: source, ...(offset < 0 ? mapped : lines.positionAt(offset)) };
  }

  readonly #builtLines = remembered((file: string) => new Lines(this.#view.graph.module(file).text));

  readonly #mapOf = remembered((file: string): DeclarationMap | undefined => {
    const { files, dir } = this.#view.context.subject;
    const emitted = this.#view.declarations.emitted.get(file);
    const text = emitted
      ? emitted.map
      : files.kindOf(`${file}.map`) === "file"
        ? files.read(`${file}.map`)
        : undefined;
    try {
      const payload: unknown = JSON.parse(text ?? "null");
      if (!isPlainObject(payload)) return undefined;
      const { sources, sourceRoot = "" } = payload as { sources: string[]; sourceRoot?: string };
      const locate = (name: string): string | undefined => {
        const source = emitted?.source ?? path.resolve(path.dirname(file), sourceRoot, name);
        return isInside(dir, source) && files.kindOf(source) === "file" ? source : undefined;
      };
      const map = new SourceMap(payload as unknown as SourceMapPayload);
      return { map, sources: new Map(sources.map((name) => [name, locate(name)])) };
    } catch {
      // A broken map only costs the better place.
      return undefined;
    }
  });
}
