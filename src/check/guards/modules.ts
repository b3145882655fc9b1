import { Resolver } from "../../packages/resolver.ts";
import { readTsconfigOrNone } from "../../packages/tsconfig.ts";
import { toPosix } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import type { Build } from "../build.ts";
import type { Modules } from "./definitions.ts";
import type { Scripts } from "./scripts.ts";

/** The user's scripts as one build sees them. */
export function modulesOf({ folded, tsconfig }: Build, scripts: Scripts): Modules {
  const configOf = remembered(readTsconfigOrNone);
  const resolver = new Resolver({ aliases: (specifier) => configOf(tsconfig).aliases(specifier) });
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
