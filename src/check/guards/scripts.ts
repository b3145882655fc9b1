// Parses the scripts that the guard analysis reads.
import { findMarkers, type Markers } from "../../conditionals/flags/markers.ts";
import type { Finding } from "../../source/diagnostic.ts";
import { FindingError } from "../../source/errors.ts";
import { Scopes } from "../../source/scopes.ts";
import { dialectOf, parse, type Program } from "../../source/syntax.ts";

export interface ParsedScript {
  code: string;
  program: Program;
  scopes: Scopes;
  markers: Markers;
  /** It has an `import` or `export` statement. */
  isModule: boolean;
  /** It is the script of a Vue or Svelte component, whose template is not part of it. */
  isComponent: boolean;
  /** Why the program is empty, if the text could not be read. */
  syntaxError: Finding | undefined;
}

function parseScript(file: string, code: string): ParsedScript {
  try {
    const isComponent = /\.(?:vue|svelte)$/.test(file);
    const { program, errors } = parse(code, isComponent ? "ts" : dialectOf(file));
    const scopes = new Scopes(program);
    return {
      code,
      program,
      scopes,
      markers: findMarkers(scopes),
      isModule: program.body.some(({ type }) => /^(?:Import|Export\w+)Declaration$/.test(type)),
      isComponent,
      syntaxError: program.body.length > 0 ? undefined : errors[0],
    };
  } catch (error) {
    if (!(error instanceof FindingError)) throw error;
    return { ...parseScript(file, ""), code, syntaxError: error.finding };
  }
}

/** Parses a file once for all the builds in which it folds to the same text. */
export class Scripts {
  readonly #versions = new Map<string, ParsedScript[]>();

  get(file: string, code: string): ParsedScript {
    const versions = this.#versions.get(file) ?? [];
    const known = versions.find((script) => script.code === code);
    if (known) return known;
    const script = parseScript(file, code);
    this.#versions.set(file, [...versions, script]);
    return script;
  }

  /** Frees every version of a file. */
  forget(file: string): void {
    this.#versions.delete(file);
  }
}
