// Parses JSON, and says where it is wrong.
import { createRequire } from "node:module";
import type * as Jsonc from "jsonc-parser";
import { messageOf, TypefoldError } from "./errors.ts";
import { Lines } from "./lines.ts";
import { readTextFile } from "./text-file.ts";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  // Not compared with Object.prototype: test runners load configuration in another realm.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const [, reason, offset] = /^(.*?)(?: in JSON at position (\d+).*)?$/s.exec(messageOf(error))!;
    const position = offset === undefined ? undefined : new Lines(text).positionAt(Number(offset));
    const place = position ? `${name}:${position.line}:${position.column}` : name;
    throw new TypefoldError(`${place} is not valid JSON: ${reason!.replace(/\s+/g, " ")}`);
  }
}

/** For files such as tsconfig.json, which may hold comments and trailing commas. */
export function parseJsonWithComments(text: string, name: string): unknown {
  const library = createRequire(import.meta.url)("jsonc-parser") as typeof Jsonc;
  const errors: Jsonc.ParseError[] = [];
  const value: unknown = library.parse(text, errors, { allowTrailingComma: true });
  if (!errors[0]) return value;
  const { line, column } = new Lines(text).positionAt(errors[0].offset);
  const reason = library
    .printParseErrorCode(errors[0].error)
    .replace(/(?<=.)[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  throw new TypefoldError(`${name}:${line}:${column} is not valid JSON: ${reason}`);
}

export const readJson = (file: string, name: string = file): unknown =>
  parseJson(readTextFile(file, name).text, name);
