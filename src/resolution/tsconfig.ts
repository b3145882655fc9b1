// Reads a tsconfig without a compiler.
import { createRequire } from "node:module";
import path from "node:path";
import type * as GetTsconfig from "get-tsconfig";
import { TypefoldError } from "../source/errors.ts";
import { isPlainObject, parseJsonWithComments } from "../source/json.ts";
import { toPosix } from "../source/paths.ts";
import { readText } from "../source/text-file.ts";

export interface ParsedTsconfig {
  /** With `extends` applied. */
  config: GetTsconfig.TsConfigJsonResolved;
  /** The paths that `paths` and `baseUrl` give for a specifier. */
  aliases(specifier: string): string[];
}

/** get-tsconfig takes every file for UTF-8. It asks its cache first, so the text can be decoded there. */
class DecodingCache extends Map<string, string> {
  wasAsked = false;

  override get(key: string): string | undefined {
    const file = /^readFileSync:(.+):utf8$/.exec(key)?.[1];
    this.wasAsked ||= file !== undefined;
    return file === undefined ? super.get(key) : readText(file);
  }
}

/** The keys of that cache are not public, so a new release of get-tsconfig could change them. */
class UnknownLibraryError extends TypefoldError {}

/** Throws if it cannot. */
export function readTsconfig(file: string): ParsedTsconfig {
  const library = createRequire(import.meta.url)("get-tsconfig") as typeof GetTsconfig;
  const cache = new DecodingCache();
  const config = library.parseTsconfig(file, cache);
  if (!cache.wasAsked) {
    throw new UnknownLibraryError(
      `The installed get-tsconfig reads ${file} in a way that typefold does not know. Update typefold, or pin get-tsconfig to 4.14.`,
    );
  }
  return { config, aliases: library.createPathsMatcher({ path: file, config }) ?? (() => []) };
}

/** For callers beside a compiler, which reports what is wrong with a tsconfig. */
export function readTsconfigOrNone(file: string | undefined): ParsedTsconfig {
  const none: ParsedTsconfig = { config: {}, aliases: () => [] };
  try {
    return file === undefined ? none : readTsconfig(file);
  } catch (error) {
    if (error instanceof UnknownLibraryError) throw error;
    return none;
  }
}

/** The tsconfig file that an entry of `references` in the tsconfig `from` means. */
export function referencedTsconfig(from: string, reference: string): string {
  const target = path.resolve(path.dirname(from), reference);
  return toPosix(target.endsWith(".json") ? target : path.join(target, "tsconfig.json"));
}

/** The tsconfig files that one refers to. `extends` never hands them down, so one file is enough. */
export function referencesOf(tsconfig: string, text: string = readText(tsconfig)): string[] {
  const json = text.includes("references") ? parseJsonWithComments(text, tsconfig) : undefined;
  const references = isPlainObject(json) && Array.isArray(json["references"]) ? json["references"] : [];
  return references.flatMap((reference: unknown) =>
    isPlainObject(reference) && typeof reference["path"] === "string"
      ? referencedTsconfig(tsconfig, reference["path"])
      : [],
  );
}
