// Resolves imports as one tsconfig does. It holds nothing of a profile, so builds share it.
import path from "node:path";
import { TypefoldError } from "../source/errors.ts";
import { remembered } from "../source/remembered.ts";
import { isScriptFile } from "./extensions.ts";
import type { ImportSettings } from "./import-settings.ts";
import { listsDependency, shipsWith } from "./manifest.ts";
import { Resolver, type ImportMode, type Resolution } from "./resolver.ts";

export class ImportResolver extends Resolver {
  readonly settings: ImportSettings;
  readonly #answers = new Map<string, Resolution>();

  constructor(settings: ImportSettings) {
    super(settings);
    this.settings = settings;
  }

  /** Whether a file's `import` statements load as `import` or as `require`. */
  formatOf(file: string): ImportMode {
    const { module } = this.settings;
    if (module === "node" || /\.[cm][jt]s$/.test(file)) return this.modeOf(file);
    return module === "commonjs" ? "require" : "import";
  }

  lookUp(specifier: string, from: string, mode = this.formatOf(from)): Resolution {
    const key = `${path.dirname(from)}\0${specifier}\0${mode}`;
    let answer = this.#answers.get(key);
    if (!answer) this.#answers.set(key, (answer = this.resolve(specifier, from, { mode })));
    return answer;
  }

  /** Whether some package.json around `file` names the package, or is that package's own. */
  declares(file: string, name: string): boolean {
    return [...this.packagesAround(file)].some(
      ({ manifest }) =>
        manifest.name === name ||
        shipsWith(manifest, name) ||
        listsDependency(manifest, "devDependencies", name),
    );
  }

  /** A script as the disk has it. One that cannot be read counts as empty. */
  readonly textOnDisk = remembered((file: string): string => {
    try {
      return isScriptFile(file) ? this.files.read(file) : "";
    } catch (error) {
      if (error instanceof TypefoldError) return "";
      throw error;
    }
  });
}
