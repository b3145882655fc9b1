// Resolves imports as one tsconfig does. It holds nothing of a profile, so builds share it.
import path from "node:path";
import { TypefoldError } from "../source/errors.ts";
import { remembered } from "../source/remembered.ts";
import { isScriptFile, isTypeScriptFile } from "./extensions.ts";
import { diskFileSystem } from "./file-system.ts";
import type { ImportSettings } from "./import-settings.ts";
import { listsDependency, shipsWith } from "./manifest.ts";
import { TypeResolver, type Resolution } from "./type-resolver.ts";
import type { ImportMode } from "./find-package.ts";
import { createOxcResolver } from "./load-oxc-resolver.ts";
import { ReferenceOutputs } from "./reference-outputs.ts";
import { isRelative, splitSpecifier, typesPackageOf } from "./specifier.ts";
import { isInNodeModules, toPosix } from "../source/paths.ts";

export class ImportResolver extends TypeResolver {
  readonly settings: ImportSettings;
  readonly #outputs: ReferenceOutputs;
  readonly #answers = new Map<string, Resolution>();

  constructor(settings: ImportSettings) {
    const outputs = new ReferenceOutputs(settings.references, diskFileSystem());
    super({ ...settings, files: outputs.files });
    this.settings = settings;
    this.#outputs = outputs;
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
    if (!answer) {
      answer = this.#askOxc(specifier, from, mode) ?? this.resolve(specifier, from, { mode });
      const source = answer.file && this.#outputs.sourceOf(answer.file);
      if (source) answer = { ...answer, file: source };
      this.#answers.set(key, answer);
    }
    return answer;
  }

  readonly #oxcFor = remembered((mode: ImportMode) => {
    const { tsconfig, conditions, typescriptVersion, readsMaps } = this.settings;
    return createOxcResolver({
      conditionNames: ["types", mode, ...conditions],
      typesVersions: typescriptVersion ?? "latest",
      // The compiler follows links only into packages.
      symlinks: false,
      ...(tsconfig !== undefined && { tsconfig: { configFile: tsconfig } }),
      ...(!readsMaps && { exportsFields: [], importsFields: [] }),
    });
  });

  /** Undefined where it finds no types. It does not say why, so the base class is asked then. */
  #askOxc(specifier: string, from: string, mode: ImportMode): Resolution | undefined {
    const { path: found } = this.#oxcFor(mode).resolveDtsSync(from, specifier);
    if (found === undefined || !isTypeScriptFile(found)) return undefined;
    const isInstalled = !isRelative(specifier) && isInNodeModules(path.relative(path.dirname(from), found));
    if (!isInstalled) return { outcome: "typed", file: found };
    const name = splitSpecifier(toPosix(found).replace(/^.*\/node_modules\//, ""))?.name;
    const specifierName = splitSpecifier(specifier)?.name ?? "";
    const through = name === undefined ? undefined : this.findPackage(name, path.dirname(from));
    // `paths` can lead into a package too, but does not enter it by name.
    if (!specifier.startsWith("#") && name !== specifierName && name !== typesPackageOf(specifierName))
      return undefined;
    // Where `typesVersions` leads nowhere, oxc-resolver goes on to the plain path, and the compiler does not.
    if (through?.manifest.typesVersions) return undefined;
    return { outcome: "typed", file: this.files.realPath(found), ...(through && { through }) };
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
