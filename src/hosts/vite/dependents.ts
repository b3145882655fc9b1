// Remembers what each module's build-time code read, since Vite's own graph cannot hold a folder or a missing file.
import path from "node:path";
import type { Dependencies } from "../../precompile/dependencies.ts";
import { isInside } from "../../source/paths.ts";
import { isFile } from "../../source/text-file.ts";
import { fileOf } from "../../transform/files.ts";

export class Dependents {
  /** By module, and then by the step that read them. */
  readonly #read = new Map<string, Map<string, Dependencies>>();
  /** Has the server's watcher look at paths that may lie outside the root. */
  watchPaths: (paths: string[]) => void = () => undefined;

  /** `addToGraph` tells Vite's graph of a file, through which vitest finds the tests to run again. */
  record(
    { id, step }: { id: string; step: string },
    dependencies: Dependencies,
    addToGraph: (file: string) => void = (file) => this.watchPaths([file]),
  ): void {
    this.#read.set(id, (this.#read.get(id) ?? new Map<string, Dependencies>()).set(step, dependencies));
    for (const file of dependencies.files) if (file !== fileOf(id) && isFile(file)) addToGraph(file);
    this.watchPaths([...dependencies.folders]);
  }

  /** The ids of the modules that a changed file makes stale. */
  of(changed: string): string[] {
    const file = path.normalize(changed);
    // A new subfolder is announced only through the files in it.
    const isAffected = ({ files, folders }: Dependencies): boolean =>
      files.has(file) || [...folders].some((folder) => isInside(folder, file));
    return [...this.#read].filter(([, steps]) => [...steps.values()].some(isAffected)).map(([id]) => id);
  }
}
