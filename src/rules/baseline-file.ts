// Reads and writes typefold.baseline.json. The format is described in docs/baseline.md.
import path from "node:path";
import { compareText } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { isPlainObject, parseJsonWithComments } from "../source/json.ts";
import { isFile, readTextFile } from "../source/text-file.ts";
import { writeTextFile } from "../source/write-file.ts";

export const BASELINE_NAME = "typefold.baseline.json";
const VERSION = 1;

export interface BaselineEntry {
  rule: string;
  message: string;
  /** The text of the line. It only tells which of several equal diagnostics is the new one. */
  source: string;
  profiles?: string[];
  /** The default is 1. */
  count?: number;
}

/** One command's entries, by file. */
export type BaselineSection = Map<string, BaselineEntry[]>;

const isText = (value: unknown): value is string => typeof value === "string";

function isEntry(value: unknown): value is BaselineEntry {
  if (!isPlainObject(value)) return false;
  const { rule, message, source, profiles = [], count = 1 } = value;
  const isCount = Number.isSafeInteger(count) && (count as number) > 0;
  return (
    [rule, message, source].every(isText) && Array.isArray(profiles) && profiles.every(isText) && isCount
  );
}

/** The sections by name. Empty if there is no file. */
export function readBaseline(dir: string): Map<string, BaselineSection> {
  const file = path.join(dir, BASELINE_NAME);
  if (!isFile(file)) return new Map();
  const { text } = readTextFile(file);
  const damaged = (what: string): TypefoldError =>
    new TypefoldError(`${file} ${what}. Mend it, or delete it and run with --update-baseline.`);
  if (/^<{7} /m.test(text)) throw damaged("holds a merge conflict");
  // A merge can leave a trailing comma.
  const json = parseJsonWithComments(text, file);
  const { version, ...sections } = isPlainObject(json) ? json : { version: undefined };
  if (typeof version === "number" && version > VERSION)
    throw new TypefoldError(
      `${file} has format version ${version}, and this typefold reads ${VERSION}. Update typefold.`,
    );
  if (version !== VERSION) throw damaged(`must hold "version": ${VERSION}`);
  const read = ([name, files]: [string, unknown]): [string, BaselineSection] => {
    if (!isPlainObject(files)) throw damaged(`has no object under ${JSON.stringify(name)}`);
    const wrong = Object.entries(files).find(
      ([, entries]) => !Array.isArray(entries) || !entries.every(isEntry),
    );
    if (wrong) throw damaged(`has a malformed entry for ${wrong[0]}`);
    return [name, new Map(Object.entries(files as Record<string, BaselineEntry[]>))];
  };
  return new Map(Object.entries(sections).map(read));
}

function block(brackets: string, lines: readonly string[], indent: string): string {
  return lines.length === 0
    ? brackets
    : `${brackets[0]}\n${lines.map((line) => `${indent}  ${line}`).join(",\n")}\n${indent}${brackets[1]}`;
}

const fields = <Value>(map: ReadonlyMap<string, Value>, write: (value: Value) => string): string[] =>
  [...map]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, value]) => `${JSON.stringify(key)}: ${write(value)}`);

/** Sorted, with one entry to a line, so that git merges changes to different files. */
export function writeBaseline(dir: string, sections: ReadonlyMap<string, BaselineSection>): void {
  const entries = (list: BaselineEntry[]): string =>
    block("[]", list.map((entry) => JSON.stringify(entry)).sort(compareText), "    ");
  const lines = [
    `"version": ${VERSION}`,
    ...fields(sections, (files) => block("{}", fields(files, entries), "  ")),
  ];
  writeTextFile(path.join(dir, BASELINE_NAME), { text: `${block("{}", lines, "")}\n`, encoding: "utf-8" });
}
