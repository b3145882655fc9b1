// Picks the files of a tsconfig that a profile starts from, by its `entry` and `exclude`.
import type { Settings } from "../config/settings.ts";
import { isDeclarationFile } from "../resolution/extensions.ts";
import { FindingError, TypefoldError } from "../source/errors.ts";
import { pathMatcher } from "../source/glob.ts";
import type { Lines } from "../source/lines.ts";
import { dialectOf, parse, type Node } from "../source/syntax.ts";
import type { Tsconfig } from "./compiler.ts";
import type { FoldedSources } from "./sources.ts";

const isNegated = (pattern: string): boolean => pattern.startsWith("!");

/** As in a tsconfig, a folder stands for all that it holds. A pattern that starts with "!" takes files out again. */
function matcherOf(patterns: readonly string[], root: string): (file: string) => boolean {
  const wanted = patterns.filter((each) => !isNegated(each)).map((each) => pathMatcher(each, root));
  const unwanted = patterns.filter(isNegated).map((each) => pathMatcher(each.slice(1), root));
  return (file) => wanted.some((fits) => fits(file)) && !unwanted.some((fits) => fits(file));
}

/** Tells the files that a profile leaves out. */
export const exclusionOf = ({ profile, root }: Settings): ((file: string) => boolean) =>
  matcherOf(profile.exclude ?? [], root);

/** The files that a build starts from: the profile's entries, or else all that it does not exclude. */
export function startFilesOf({ fileNames }: Tsconfig, settings: Settings): string[] {
  const { entry } = settings.profile;
  const isExcluded = exclusionOf(settings);
  const isEntry = entry ? matcherOf(entry, settings.root) : (): boolean => true;
  return fileNames.filter((file) => isEntry(file) && !isExcluded(file));
}

/** A misspelt entry would leave its part of the build unchecked. */
export function validateEntries(tsconfigs: readonly Tsconfig[], settings: Settings): void {
  const { profile, profileName, root } = settings;
  const files = tsconfigs.flatMap(({ fileNames }) => fileNames);
  const unmatched = profile.entry?.find((each) => !isNegated(each) && !files.some(pathMatcher(each, root)));
  if (unmatched === undefined) return;
  throw new TypefoldError(
    `Profile ${JSON.stringify(profileName)}: the entry ${JSON.stringify(unmatched)} matches no file that the tsconfig includes. Name a script, by its path from the configuration file's folder.`,
  );
}

const MODULE_SYNTAX = /^(?:import|export)\b/m;
const GLOBAL_SYNTAX = ["declare global", "declare module", "export as namespace", "<reference "];

const mayDeclareGlobals = (text: string): boolean =>
  !MODULE_SYNTAX.test(text) || GLOBAL_SYNTAX.some((words) => text.includes(words));

/** Every profile asks this of every file, and the answer is the same. */
const scansOf = new WeakMap<Lines, boolean>();

function mayDeclareGlobalsAsWritten(lines: Lines): boolean {
  if (!scansOf.has(lines)) scansOf.set(lines, mayDeclareGlobals(lines.text));
  return scansOf.get(lines)!;
}

function isOnlyDeclaration(node: Node): boolean {
  if (node.type === "ImportDeclaration") return node.specifiers.length > 0 || node.importKind === "type";
  if (node.type === "ExportNamedDeclaration")
    return node.declaration
      ? isOnlyDeclaration(node.declaration)
      : !node.source || node.exportKind === "type";
  if (node.type === "TSModuleDeclaration" && node.body?.body.every(isOnlyDeclaration)) return true;
  return (
    /^(?:TSInterfaceDeclaration|TSTypeAliasDeclaration|EmptyStatement)$/.test(node.type) ||
    ("declare" in node && node.declare === true)
  );
}

/** A file with code that runs declares its globals only for the builds that reach it. */
function isGlobalDeclaration(file: string, code: string): boolean {
  if (!mayDeclareGlobals(code)) return false;
  if (isDeclarationFile(file)) return true;
  try {
    const { program, errors } = parse(code, dialectOf(file));
    return errors.length === 0 && program.body.every(isOnlyDeclaration);
  } catch (error) {
    if (error instanceof FindingError) return false;
    throw error;
  }
}

/** The files that only declare globals or add to other modules. Nothing imports them, yet every build needs them. */
export function globalDeclarationsOf(
  tsconfig: Tsconfig,
  settings: Settings,
  folded: FoldedSources,
): string[] {
  const isExcluded = exclusionOf(settings);
  return tsconfig.fileNames.filter((file) => {
    const lines = /\.(?:[cm]?ts|tsx)$/.test(file) && !isExcluded(file) && folded.sources.linesOf(file);
    // Most files are ruled out before they are folded.
    if (!lines || !lines.text || !mayDeclareGlobalsAsWritten(lines)) return false;
    return isGlobalDeclaration(file, folded.get(file)?.code ?? lines.text);
  });
}
