import { findMarkers, type Markers } from "../../conditionals/flags/markers.ts";
import type { Finding } from "../../source/diagnostic.ts";
import { FindingError } from "../../source/errors.ts";
import { Scopes } from "../../source/scopes.ts";
import { dialectOf, parse, type Program } from "../../source/syntax.ts";

export interface ParsedScript {
  program: Program;
  scopes: Scopes;
  markers: Markers;
  /** Why the program is empty, if the text could not be read. */
  fault: Finding | undefined;
}

function parseScript(file: string, code: string): ParsedScript {
  try {
    const { program, errors } = parse(code, dialectOf(file));
    const scopes = new Scopes(program);
    return {
      program,
      scopes,
      markers: findMarkers(scopes),
      fault: program.body.length > 0 ? undefined : errors[0],
    };
  } catch (error) {
    if (!(error instanceof FindingError)) throw error;
    return { ...parseScript(file, ""), fault: error.finding };
  }
}

/** Parses a file once for all the builds in which it folds to the same text. */
export class Scripts {
  readonly #versions = new Map<string, [code: string, script: ParsedScript][]>();

  get(file: string, code: string): ParsedScript {
    const versions = this.#versions.get(file) ?? [];
    const known = versions.find(([text]) => text === code)?.[1];
    if (known) return known;
    const script = parseScript(file, code);
    this.#versions.set(file, [...versions, [code, script]]);
    return script;
  }
}
