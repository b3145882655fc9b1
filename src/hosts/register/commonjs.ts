// Folds what `require` loads. Its compilers read the file themselves, so while one file is being
// loaded, reading that file gives the folded text. What is finally compiled is then verified.
import fs from "node:fs";
import Module from "node:module";
import { fileURLToPath } from "node:url";
import type { FoldedFile, FoldFile } from "./folded-file.ts";
import { redirectReads } from "./redirect-reads.ts";

/** The two steps of Node's CommonJS loader that every `require` hook builds on. */
interface ModuleSteps {
  load(file: string, ...rest: unknown[]): unknown;
  _compile(code: string, file: string, ...rest: unknown[]): unknown;
}

/** `loading` has the files that are being loaded, and have not begun to run. */
export function hookCommonJs(fold: FoldFile, loading: Map<string, FoldedFile>): void {
  const steps = Module.prototype as unknown as ModuleSteps;
  const { load, _compile: compile } = steps;
  if (typeof load !== "function" || typeof compile !== "function")
    throw new Error(`typefold/register does not know the CommonJS loader of Node ${process.version}.`);

  redirectReads((file) => loading.get(file)?.code);
  steps.load = function (file, ...rest) {
    const folded = fold(file);
    if (folded) loading.set(file, folded);
    try {
      return load.call(this, file, ...rest);
    } finally {
      loading.delete(file);
    }
  };
  steps._compile = function (code, file, ...rest) {
    const folded = loading.get(file);
    loading.delete(file);
    return compile.call(this, folded ? folded.verify(code) : code, file, ...rest);
  };
}

/** Without synchronous hooks, Node reads the imports of a required ES module past every hook. */
export function refuseUnhookedImports(fold: FoldFile): void {
  fs.openSync = new Proxy(fs.openSync, {
    apply(open, self, args: unknown[]) {
      const [url] = args;
      const isImport = url instanceof URL && new Error().stack?.includes("node:internal/modules/esm/load");
      const folded = isImport ? fold(fileURLToPath(url)) : undefined;
      if (!folded) return Reflect.apply(open, self, args);
      throw folded.refuse(
        `it is imported by an ES module that require() loads, for which Node ${process.version} runs no hooks`,
        "Load that module with import(), or use the latest Node 22 or newer.",
      );
    },
  });
}
