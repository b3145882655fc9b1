// Defines what the build and its worker say to each other. See README.md in this folder.
import type { PathKey } from "./language.ts";
import type { Serialized } from "./serialize/serialize.ts";

/** The global through which generated code talks to the worker. */
export const RUNTIME = "__typefold";

/** How a slice reaches the job that runs it. */
export const JOB = "import.meta.typefold";

/** How a unit is named in a stack trace. */
export const UNIT_PREFIX = "typefold-unit:";

/**
 * Where an import leads: to a compiled unit, to something that Node loads itself, or nowhere. An `asset` is
 * a value that only the bundler can make. It is the message for code that uses the value.
 */
export type ImportTarget =
  | { unit: number }
  | { native: string }
  | { asset: string; names: string[] }
  | { error: string };

/** A module that is ready to run. */
export interface Unit {
  id: number;
  /** The source file, for `import.meta`. */
  file: string;
  format: "module" | "commonjs";
  code: string;
  /** Whether a default import of CommonJS is all of `module.exports`, whatever `__esModule` says. */
  nodeInterop: boolean;
  imports: Record<string, ImportTarget>;
}

export interface SiteValue extends Serialized {
  isPromise: boolean;
}

/** The state that a worker starts in. */
export interface RealmSetup {
  cwd: string;
  root: string;
  processEnv: Record<string, string | undefined>;
  importMetaEnv: Record<string, unknown>;
  /** The bundler's `define`. */
  define: Record<string, string>;
}

export interface FileReads {
  files: string[];
  /** Folders whose listing or whose existence was read. */
  folders: string[];
}

/** A question about a part of an object: is it there to be written to or handed over, and what is its method? */
export interface ProbeRequest {
  id: number;
  kind: "write" | "call" | "hand";
  path: PathKey[];
  method?: PathKey;
  /** The message to fail with, if the use turns out to be a change. */
  refusal?: string | undefined;
}

/** There is no answer for a use that cannot change anything. */
export interface ProbeAnswer {
  isChange: boolean;
  /** The text of the functions that are called, other than the language's own. */
  sources: string[];
  /** The other methods of the object that those may lead to, as a name and a text. */
  methods: [name: string, source: string][];
  /** Whether an object that is handed over is empty, as one is that waits to be filled. */
  isEmpty: boolean;
}

export interface JobFailure {
  kind: "threw" | "unserializable" | "unlinked" | "refused" | "died";
  message: string;
  stack?: string | undefined;
}

export interface JobRequest {
  id: number;
  entry: number;
  /** The keys of the sites whose values are wanted. */
  sites: string[];
  /** Whether no other job may run meanwhile. */
  isAlone: boolean;
}

export interface JobOutcome {
  /** The value of each site that has run since the last outcome, by its key. */
  values: [string, SiteValue][];
  failure?: JobFailure | undefined;
  /** The task that failed, or that was running last. */
  task: number;
  reads: FileReads;
  /** Those that a package made, which may keep what it read. */
  packageReads: FileReads;
  /** The environment variables and defined names that were read for the first time. "*" is all variables. */
  variables: string[];
  answers: [probe: number, ProbeAnswer][];
  slowTasks: [task: number, milliseconds: number][];
}

export type ToWorker =
  | { type: "open"; setup: RealmSetup }
  | { type: "units"; units: Unit[] }
  | { type: "values"; values: [string, SiteValue][] }
  | { type: "run"; job: JobRequest }
  | { type: "resolved"; request: number; target: ImportTarget };

export type FromWorker =
  /** Sent only for a job that starts while another is under way. */
  | { type: "started"; job: number }
  | { type: "task"; job: number; task: number }
  | { type: "done"; job: number; outcome: JobOutcome }
  /** An error that nothing caught, while several jobs were under way. */
  | { type: "crashed" }
  | { type: "resolve"; request: number; specifier: string; importer: string };
