// What the rules of `typefold check` are given, and what they return.
import type { Rule, RuleStamp } from "../rules/rule.ts";
import type { Finding } from "../source/diagnostic.ts";
import type { Scopes } from "../source/scopes.ts";
import type { Build } from "./build.ts";
import type { CompiledBuild } from "./compile.ts";
import type { ProjectImports } from "./file-roles.ts";
import type { ProfileDiagnostic } from "./merge.ts";

/** One file as one build sees it. */
export interface FileInBuild {
  build: Build;
  file: string;
  /** The folded text. */
  code: string;
  /** Parses the file on first use. Throws a FindingError if it cannot. */
  scopes(): Scopes;
  /** Whether this build answers for the code at `offset`. It does not where a guard leaves that to another. */
  keeps(offset: number): boolean;
  /** Whether this build answers for the code at `offset`, and can reach it while the global `name` is absent. */
  isReachedWithout(name: string, offset: number): boolean;
}

/** Runs in the editor too. */
export type FileRule = Rule<FileInBuild, Omit<Finding, "rule">>;

export interface CheckedProject {
  builds: readonly CompiledBuild[];
  imports: ProjectImports;
  /** Whether `--coverage` was given. */
  coverage: boolean;
}

export type ProjectRule = Rule<CheckedProject, Omit<ProfileDiagnostic, keyof RuleStamp>>;
