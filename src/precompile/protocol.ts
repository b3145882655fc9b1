// What the build and its worker say to each other. See README.md in this folder.
import type { Serialized } from "./serialize/serialize.ts";

/** The global through which generated code talks to the worker. */
export const RUNTIME = "__typefold";

/** How a unit is named in a stack trace. */
export const UNIT_PREFIX = "typefold-unit:";

/** Where an import leads: to a compiled unit, to something that Node loads itself, or nowhere. */
export type Target = { unit: number } | { native: string } | { error: string };

/** A module that is ready to run. */
export interface Unit {
  id: number;
  /** The source file, for `import.meta`. */
  file: string;
  format: "module" | "commonjs";
  code: string;
  /** Whether a default import of CommonJS is all of `module.exports`, whatever `__esModule` says. */
  nodeInterop: boolean;
  imports: Record<string, Target>;
}

export interface SiteValue extends Serialized {
  isPromise: boolean;
}

/** What a set of jobs shares: module instances, and the values of the sites that ran. */
export interface RealmSetup {
  id: number;
  cwd: string;
  processEnv: Record<string, string | undefined>;
  importMetaEnv: Record<string, unknown>;
}

export interface Reads {
  files: string[];
  /** Folders whose listing was read. */
  folders: string[];
}

export interface Failure {
  kind: "threw" | "unserializable" | "unlinked" | "died";
  message: string;
  stack?: string | undefined;
}

export interface WorkerOutcome extends Reads {
  values: SiteValue[];
  failure?: Failure | undefined;
  /** The task that was running last. */
  task: number;
}

export type ToWorker =
  | { type: "open"; realm: RealmSetup }
  | { type: "close"; realm: number }
  | { type: "units"; realm: number; units: Unit[] }
  | { type: "run"; realm: number; entry: number; sites: string[] }
  | { type: "resolved"; request: number; target: Target };

export type FromWorker =
  | { type: "task"; task: number }
  | { type: "done"; outcome: WorkerOutcome }
  | { type: "resolve"; request: number; realm: number; specifier: string; importer: string };
