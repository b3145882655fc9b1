import { createRequire } from "node:module";
import type * as GetTsconfig from "get-tsconfig";
import { remembered } from "../../packages/file-system.ts";
import { Resolver } from "../../packages/resolver.ts";
import { toPosix } from "../../source/paths.ts";
import type { Build } from "../build.ts";
import type { Modules } from "./definitions.ts";
import type { Scripts } from "./scripts.ts";

function aliasesOf(tsconfig: string): ((specifier: string) => string[]) | undefined {
  const { createPathsMatcher, parseTsconfig } = createRequire(import.meta.url)(
    "get-tsconfig",
  ) as typeof GetTsconfig;
  try {
    return createPathsMatcher({ path: tsconfig, config: parseTsconfig(tsconfig) }) ?? undefined;
  } catch {
    // The compiler is the judge of a tsconfig. A guard that is not found only leaves more code judged.
    return undefined;
  }
}

/** The user's scripts as one build sees them. */
export function modulesOf({ folded, tsconfig }: Build, scripts: Scripts): Modules {
  const aliases = remembered(aliasesOf);
  const resolver = new Resolver({ aliases: (specifier) => aliases(tsconfig)?.(specifier) ?? [] });
  const resolveFrom = remembered((from: string) =>
    remembered((specifier: string) => resolver.resolve(specifier, from, { mode: "import" }).file),
  );
  return {
    scriptOf: remembered((file: string) => {
      const code = folded.get(file)?.code;
      return code === undefined ? undefined : scripts.get(file, code);
    }),
    resolve(specifier, from) {
      const file = resolveFrom(from)(specifier);
      return file && toPosix(file);
    },
  };
}
