// Gives the guard analysis the scripts of one build.
import { ImportResolver } from "../../resolution/import-resolver.ts";
import { readImportSettings } from "../../resolution/import-settings.ts";
import { toPosix } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import type { Build } from "../build.ts";
import type { GuardModules } from "./definitions.ts";
import type { Scripts } from "./scripts.ts";

/** The user's scripts as one build sees them. */
export function modulesOf({ folded, tsconfig }: Build, scripts: Scripts): GuardModules {
  let resolver: ImportResolver | undefined;
  const resolveFrom = remembered((from: string) =>
    remembered(
      (specifier: string) =>
        (resolver ??= new ImportResolver(readImportSettings(tsconfig))).lookUp(specifier, from).file,
    ),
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
