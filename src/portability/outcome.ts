// What a portability run tells its caller.
import type { Diagnostic } from "../source/diagnostic.ts";

export interface PortabilityOutcome {
  diagnostics: Diagnostic[];
  /** The folder that the diagnostics' files are relative to. */
  root: string;
  /** False for a tarball or an installed package. */
  isProject: boolean;
  /** "analysed" is a package for which no consumer could be compiled. */
  kind: "compiled" | "analysed" | "application" | "workspace";
  /** How many packages, entry points and declaration files were checked. */
  packageCount: number;
  entryCount: number;
  fileCount: number;
  /** Sentences on what was not checked, or was assumed. */
  notes: string[];
  /** The files that `fix` changed, relative to `root`. */
  changed: string[];
}

export interface WorkspaceProgress {
  done: number;
  total: number;
  running: string[];
}
