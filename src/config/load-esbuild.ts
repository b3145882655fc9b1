// Loads esbuild on first use, and reads its errors.
import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

const THREADS = "ESBUILD_WORKER_THREADS";

/** esbuild is CommonJS, so it can be loaded on first use even by synchronous callers. */
export const loadEsbuild = (): typeof Esbuild => createRequire(import.meta.url)("esbuild") as typeof Esbuild;

let oneShot: typeof Esbuild | undefined;

/**
 * A private copy whose synchronous calls each run the binary once. The shared one first starts a thread
 * and a service, which takes three times as long as compiling a configuration file.
 */
export function loadOneShotEsbuild(): typeof Esbuild {
  if (oneShot) return oneShot;
  const require = createRequire(import.meta.url);
  const file = require.resolve("esbuild");
  const [shared, setting] = [require.cache[file], process.env[THREADS]];
  delete require.cache[file];
  process.env[THREADS] = "0";
  try {
    return (oneShot = require(file) as typeof Esbuild);
  } finally {
    if (shared) require.cache[file] = shared;
    else delete require.cache[file];
    if (setting === undefined) delete process.env[THREADS];
    else process.env[THREADS] = setting;
  }
}

/** The messages of a failed esbuild call, or undefined for another kind of error. */
export const esbuildErrors = (error: unknown): Esbuild.Message[] | undefined =>
  (error as Partial<Esbuild.BuildFailure> | undefined)?.errors;
