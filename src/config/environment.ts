// Reads symbols from `-D`, the environment and `.env` files.
import path from "node:path";
import { createRequire } from "node:module";
import type * as Dotenv from "dotenv";
import { isFile, readTextFile } from "../source/text-file.ts";
import type { SymbolValue } from "./options.ts";

/** Reads text from `-D` or the environment. "007" and "1.10" stay text, since a number would alter them. */
export function readSymbolText(written: string): SymbolValue {
  // PowerShell and Python print "False", and `set A=false && …` in cmd.exe keeps the space.
  const text = written.trim();
  if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === "true";
  const number = Number(text);
  const isExact = String(number) === text || (Number.isSafeInteger(number) && text === `${number}.0`);
  return Number.isFinite(number) && isExact ? number : written;
}

/** The `.env` files that may exist for a mode, in the order in which later wins. */
export function envFiles(root: string, mode: string | undefined): string[] {
  const names = [".env", ".env.local", ...(mode ? [`.env.${mode}`, `.env.${mode}.local`] : [])];
  return names.map((name) => path.join(root, name));
}

// Node's own parser loses the variable after a line of spaces.
const parseEnv = (text: string): Record<string, string> =>
  (createRequire(import.meta.url)("dotenv") as typeof Dotenv).parse(text);

/** The variables in `files`, and over them those of the process. */
export function readEnvironment(files: readonly string[]): Map<string, SymbolValue> {
  const sources = files.filter(isFile).map((file) => parseEnv(readTextFile(file).text));
  const variables = [...sources, process.env].flatMap((source) => Object.entries(source));
  return new Map(variables.map(([name, text]) => [name, readSymbolText(String(text))]));
}
