// Lays a profile's `lib`, `types`, `conditions`, `entry` and `exclude` over a tsconfig.
import path from "node:path";
import type { Settings } from "../config/settings.ts";
import { TypefoldError } from "../source/errors.ts";
import { isPlainObject, readJson } from "../source/json.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { isFile } from "../source/text-file.ts";
import type { ProgramRequest, Tsconfig } from "./compiler.ts";
import { globalDeclarationsOf, startFilesOf } from "./profile-files.ts";
import type { FoldedSources } from "./sources.ts";
import { findPackage } from "../resolution/find-package.ts";

const REQUIRED = ["dependencies", "devDependencies"];
const OPTIONAL = ["peerDependencies", "optionalDependencies"];

/** The `@types` packages that the nearest package.json names. */
function declaredTypes(dir: string): string[] {
  for (const folder of foldersUpFrom(dir)) {
    const file = path.join(folder, "package.json");
    const manifest = isFile(file) ? readJson(file) : undefined;
    // One that only sets "type" for a subfolder is not the package's.
    if (!isPlainObject(manifest) || Object.keys(manifest).join() === "type") continue;
    const namesIn = (fields: string[]): string[] =>
      fields
        .flatMap((field) => Object.keys(manifest[field] ?? {}))
        .filter((name) => name.startsWith("@types/"));
    const names = [...namesIn(REQUIRED), ...namesIn(OPTIONAL).filter((name) => findPackage(name, folder))];
    return [...new Set(names)].map((name) => name.slice("@types/".length)).sort();
  }
  throw new TypefoldError(`types: "declared" needs a package.json, and there is none in ${dir} or above it.`);
}

/** The options that a profile replaces, as a tsconfig in `dir` would write them. */
export function profileOptions(
  { profile }: Settings,
  dir: string,
): { lib?: readonly string[]; types?: readonly string[] } {
  const { lib, types } = profile;
  return { ...(lib && { lib }), ...(types && { types: types === "declared" ? declaredTypes(dir) : types }) };
}

export function profileRequest(
  tsconfig: Tsconfig,
  settings: Settings,
  folded: FoldedSources,
  options: ProgramRequest["options"],
): ProgramRequest {
  const globals = settings.profile.entry ? globalDeclarationsOf(tsconfig, settings, folded) : [];
  const { conditions = [] } = settings.profile;
  return {
    tsconfig,
    options: {
      ...profileOptions(settings, path.dirname(tsconfig.path)),
      ...(conditions.length > 0 && {
        customConditions: [...(tsconfig.options.customConditions ?? []), ...conditions],
      }),
      ...options,
    },
    rootFiles: [...new Set([...globals, ...startFilesOf(tsconfig, settings)])],
    overlay: folded.overlay,
  };
}

export const withOptions = (request: ProgramRequest, options: ProgramRequest["options"]): ProgramRequest => ({
  ...request,
  options: { ...request.options, ...options },
});
