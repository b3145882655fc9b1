import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

/** esbuild is CommonJS, so it can be loaded on first use even by synchronous callers. */
export const loadEsbuild = (): typeof Esbuild => createRequire(import.meta.url)("esbuild") as typeof Esbuild;

/** The messages of a failed esbuild call, or undefined for another kind of error. */
export const esbuildErrors = (error: unknown): Esbuild.Message[] | undefined =>
  (error as Partial<Esbuild.BuildFailure> | undefined)?.errors;
