// Describes one profile of one tsconfig to the code that filters its errors.
import type { GlobalKind } from "../compiler/compiler.ts";
import type { FoldedSources } from "../compiler/sources.ts";
import type { Settings } from "../config/settings.ts";
import type { Finding } from "../source/diagnostic.ts";

/** One profile of one tsconfig: all that filtering its diagnostics needs to know, with no compiler in it. */
export interface Build {
  settings: Settings;
  tsconfig: string;
  folded: FoldedSources;
  /** The user's scripts that it checks, where they are listed in advance. */
  files?: ReadonlySet<string>;
  /** Whether the compiler checks this file of the user's in this build. */
  checks(file: string): boolean;
  /** Whether the code at an offset runs only inside `precompile`, where that is known. */
  runsAtBuildTime?(file: string, offset: number): boolean;
  /** By file, what comparing the types of its assertions exactly has found. */
  assertions?: ReadonlyMap<string, readonly Omit<Finding, "rule">[]> | undefined;
  /** Undefined for a name that was not looked up. */
  kindOfGlobal(name: string): GlobalKind | undefined;
}

/** Whether a build keeps the text at an offset once its directives are applied. */
export const isActive = (build: Build, file: string, offset: number): boolean =>
  !build.folded
    .get(file)
    ?.branches.some(({ active, start, end }) => !active && start <= offset && offset < end);

/** Equal for builds that are given the same globals. */
export const environmentOf = ({ settings: { profile } }: Build): string =>
  JSON.stringify([profile.lib, profile.types]);
