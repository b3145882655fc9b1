// Keeps track of how far the compiler has come with each build.
import type { CompiledBuild } from "./project-check.ts";

export interface Progress {
  done: number;
  total: number;
  /** The profiles that are being checked now. */
  running: string[];
}

export class BuildProgress {
  readonly builds: CompiledBuild[] = [];
  /** The builds that have their errors, but perhaps not yet those of writing declarations. */
  readonly withTypes = new Set<CompiledBuild>();
  readonly #withGlobals = new Set<CompiledBuild>();
  readonly #running = new Set<CompiledBuild>();
  readonly #profiles: number;
  readonly #onProgress: (progress: Progress) => void;
  #done = 0;
  #wake = (): void => {};

  constructor(profiles: number, onProgress: (progress: Progress) => void) {
    this.#profiles = profiles;
    this.#onProgress = onProgress;
  }

  start(build: CompiledBuild): void {
    this.#running.add(build);
    this.#tell();
  }

  gotGlobals(build: CompiledBuild): void {
    this.#withGlobals.add(build);
    this.#wake();
  }

  gotTypes(build: CompiledBuild): void {
    this.withTypes.add(build);
    this.#wake();
  }

  finish(build: CompiledBuild): void {
    this.#running.delete(build);
    this.#done++;
    this.#tell();
  }

  /** Resolves once every build has its globals, and at most `left` lack their types. It serves one caller at a time. */
  async untilLeft(left: number): Promise<void> {
    const { length } = this.builds;
    while (this.#withGlobals.size < length || this.withTypes.size < length - left)
      await new Promise<void>((resolve) => (this.#wake = resolve));
  }

  #tell(): void {
    this.#onProgress({
      done: this.#done,
      total: Math.max(this.builds.length, this.#profiles),
      running: [...this.#running].map(({ settings }) => settings.profileName),
    });
  }
}
