// Caches each file's syntax tree and imports by its text, so that profiles and editor sessions share them.
import { withCommonJsExports } from "./commonjs-exports.ts";
import { isTypeScriptFile } from "../resolution/extensions.ts";
import { scanImports, type ScannedImport } from "./import-scan.ts";
import { ModuleGraph, type ParsedModule } from "./module-graph.ts";

interface Version {
  text: string;
  imports?: ScannedImport[];
  module?: ParsedModule;
}

/** Enough for the profiles of one file, and few enough that typing in an editor piles nothing up. */
const VERSIONS_KEPT = 6;

export class ModuleCache {
  readonly #versions = new Map<string, Version[]>();

  importsOf(file: string, text: string): ScannedImport[] {
    return (this.#versionOf(file, text).imports ??= scanImports(text));
  }

  moduleOf(file: string, text: string): ParsedModule {
    const version = this.#versionOf(file, text);
    if (!version.module) {
      const module = new ModuleGraph({ read: () => text, resolve: () => undefined }).module(file);
      version.module = isTypeScriptFile(file) ? module : { ...module, ...withCommonJsExports(module) };
    }
    return version.module;
  }

  #versionOf(file: string, text: string): Version {
    const versions = this.#versions.get(file) ?? [];
    let version = versions.find((each) => each.text === text);
    if (!version) this.#versions.set(file, [(version = { text }), ...versions].slice(0, VERSIONS_KEPT));
    return version;
  }
}
