// Keeps one resolver for each tsconfig and list of export conditions, so that profiles and rules share its answers.
import { ImportResolver } from "./import-resolver.ts";
import { readImportSettings } from "./import-settings.ts";

export class ImportResolvers {
  readonly #typescriptVersion: string | undefined;
  readonly #resolvers = new Map<string, ImportResolver>();

  constructor(typescriptVersion: string | undefined) {
    this.#typescriptVersion = typescriptVersion;
  }

  get(tsconfig: string | undefined, conditions: readonly string[] | undefined): ImportResolver {
    const key = JSON.stringify([tsconfig, conditions]);
    if (!this.#resolvers.has(key))
      this.#resolvers.set(
        key,
        new ImportResolver(readImportSettings(tsconfig, this.#typescriptVersion, conditions)),
      );
    return this.#resolvers.get(key)!;
  }
}
