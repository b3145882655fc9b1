import { createRequire } from "node:module";
import type * as GetTsconfig from "get-tsconfig";
import { readText } from "../source/text-file.ts";

export interface Tsconfig {
  /** With `extends` applied. */
  config: GetTsconfig.TsConfigJsonResolved;
  /** The paths that `paths` and `baseUrl` give for a specifier. */
  aliases(specifier: string): string[];
}

/** get-tsconfig takes every file for UTF-8. It asks its cache first, so the text can be decoded there. */
class DecodingCache extends Map<string, string> {
  override get(key: string): string | undefined {
    const file = /^readFileSync:(.+):utf8$/.exec(key)?.[1];
    return file === undefined ? super.get(key) : readText(file);
  }
}

/** Reads a tsconfig without a compiler. Throws if it cannot. */
export function readTsconfig(file: string): Tsconfig {
  const library = createRequire(import.meta.url)("get-tsconfig") as typeof GetTsconfig;
  const config = library.parseTsconfig(file, new DecodingCache());
  return { config, aliases: library.createPathsMatcher({ path: file, config }) ?? (() => []) };
}

/** For callers beside a compiler, which is the judge of a tsconfig and reports its faults. */
export function readTsconfigOrNone(file: string | undefined): Tsconfig {
  const none: Tsconfig = { config: {}, aliases: () => [] };
  try {
    return file === undefined ? none : readTsconfig(file);
  } catch {
    return none;
  }
}
