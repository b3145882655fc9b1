// Explains and completes the symbols in a directive or in a `flag()` call.
import { lexedDirectives } from "../conditionals/directives/directive-sources.ts";
import { MAY_HOLD_DIRECTIVE } from "../conditionals/directives/directive-names.ts";
import { foldDirectives } from "../conditionals/directives/fold.ts";
import { createLexer } from "../conditionals/directives/lexer/create.ts";
import { languageOf } from "../conditionals/languages.ts";
import type { Settings } from "../config/settings.ts";
import type { Range } from "../source/lines.ts";

/** A symbol's name, or the part of one that has been typed. */
export interface SymbolPlace extends Range {
  name: string;
  /** The symbol that this is a member of, as `FEATURES` in `FEATURES.bigint`. */
  owner?: string | undefined;
}

const WITH_SYMBOLS = new Set(["if", "ifdef", "ifndef", "elif", "define", "undef"]);
const KEYWORDS = new Set(["true", "false", "null", "undefined", "defined", "typeof", "in"]);
const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`/g;

/** What a directive's condition holds before `offset`. Undefined outside a condition. */
function conditionBefore(file: string, text: string, offset: number): string | undefined {
  const language = languageOf(file);
  if (!language) return undefined;
  const directives = lexedDirectives(text, createLexer(text, language), Infinity);
  for (let directive; (directive = directives.next(false)) && directive.offset < offset;) {
    const start = directive.offset + 1 + directive.name.length;
    if (WITH_SYMBOLS.has(directive.name) && start < offset && offset <= directive.comment.body.end)
      return text.slice(start, offset);
  }
  return undefined;
}

/** Goes by the text, because a file seldom parses while a call is being typed. */
function isInFlagName(text: string, before: string): boolean {
  const callee = /([\w$.]+)\s*(?:<[^()]*>)?\(\s*["'`][\p{ID_Continue}$]*$/u.exec(before)?.[1];
  if (callee === undefined) return false;
  return [...text.matchAll(/\bimport\s+([^;"']+?)\s*from\s*["']typefold["']/g)].some(([, clause]) => {
    const namespace = /\*\s*as\s+([\w$]+)/.exec(clause!)?.[1];
    const [named, alias = named] = /\bflag\b(?:\s+as\s+([\w$]+))?/.exec(clause!) ?? [];
    return callee === (namespace ? `${namespace}.flag` : alias);
  });
}

export function symbolAt(file: string, text: string, offset: number): SymbolPlace | undefined {
  const before = text.slice(Math.max(offset - 500, 0), offset);
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const condition = MAY_HOLD_DIRECTIVE.test(line) ? conditionBefore(file, text, offset) : undefined;
  const isInCondition = condition !== undefined && !/["'`]|\/[/*]/.test(condition.replace(STRING, ""));
  if (!isInCondition && !isInFlagName(text, before)) return undefined;
  const [, owner, head = ""] = /(?:([\w$]+)\??\.)?([\p{ID_Continue}$]*)$/u.exec(line)!;
  const [tail] = /^[\p{ID_Continue}$]*/u.exec(text.slice(offset, offset + 200))!;
  return { start: offset - head.length, end: offset + tail.length, name: head + tail, owner };
}

/** What one profile has at a place, with the file's own `#define` and `#undef` applied. */
function valuesAt(file: string, text: string, place: SymbolPlace, { symbols }: Settings): Values {
  const { values } = foldDirectives(text, { file, symbols }).symbolsAt(place.start);
  if (place.owner === undefined) return { names: [...values.keys()], get: (name) => values.get(name) };
  const owner = values.get(place.owner);
  const members = (typeof owner === "object" && owner !== null ? owner : {}) as Record<string, unknown>;
  return { names: Object.keys(members), get: (name) => members[name] };
}

interface Values {
  names: string[];
  get(name: string): unknown;
}

/** Printing `FEATURES` whole would test every feature. */
function printed(name: string, value: unknown): string {
  if (value === undefined) return "not defined";
  if (name === "FEATURES") return "{ … }";
  return typeof value === "object" || typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** The symbols that can stand at one place of a file. */
export class SymbolValues {
  readonly #profiles: { profile: string; values: Values }[];

  /** `profiles` has the chosen one first. */
  constructor(file: string, text: string, place: SymbolPlace, profiles: readonly Settings[]) {
    this.#profiles = profiles.map((settings) => ({
      profile: settings.profileName,
      values: valuesAt(file, text, place, settings),
    }));
  }

  /** Those of every profile. */
  get names(): string[] {
    return [...new Set(this.#profiles.flatMap(({ values }) => values.names))];
  }

  /** One line for each profile, such as `browser: "web"`. Undefined for a word that cannot be a symbol. */
  describe(name: string): string | undefined {
    if (!/^\D/.test(name) || KEYWORDS.has(name)) return undefined;
    return this.#profiles
      .map(({ profile, values }) => `${profile}: ${printed(name, values.get(name))}`)
      .join("\n");
  }
}
