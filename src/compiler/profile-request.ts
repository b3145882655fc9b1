// Lays a profile's `lib`, `types`, `conditions` and `exclude` over a tsconfig.
import path from "node:path";
import type { Settings } from "../config/settings.ts";
import { TypefoldError } from "../source/errors.ts";
import { pathMatcher } from "../source/glob.ts";
import { isPlainObject, readJson } from "../source/json.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { isFile } from "../source/text-file.ts";
import type { Compiler, Program, ProgramRequest, Tsconfig } from "./compiler.ts";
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

/** Tells the files that a profile leaves out. As in a tsconfig, a folder stands for all that it holds. */
export function exclusionOf({ profile, root }: Settings): (file: string) => boolean {
  if (!profile.exclude?.length) return () => false;
  const matcher = (patterns: readonly string[]): ((file: string) => boolean) => {
    const tests = patterns.map((pattern) => pathMatcher(pattern, root));
    return (file) => tests.some((test) => test(file));
  };
  const leftOut = matcher(profile.exclude.filter((glob) => !glob.startsWith("!")));
  const spared = matcher(profile.exclude.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1)));
  return (file) => leftOut(file) && !spared(file);
}

export function profileRequest(
  tsconfig: Tsconfig,
  settings: Settings,
  folded: FoldedSources,
  options: ProgramRequest["options"],
): ProgramRequest {
  const isExcluded = exclusionOf(settings);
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
    rootFiles: tsconfig.fileNames.filter((file) => !isExcluded(file)),
    overlay: folded.overlay,
  };
}

/** A composite project must list every file that it imports, and so also those that a profile excludes. */
export async function openProfile(compiler: Compiler, request: ProgramRequest): Promise<Program> {
  const program = await compiler.open(request);
  if (!request.tsconfig.options.composite) return program;
  const reached = new Set(program.files);
  const rootFiles = request.tsconfig.fileNames.filter((file) => reached.has(file));
  return rootFiles.length > request.rootFiles.length ? compiler.open({ ...request, rootFiles }) : program;
}
