// Which source file a declaration file is built from, going by tsconfig.json and by convention.
import path from "node:path";
import { matchStar } from "../../resolution/exports-map.ts";
import { isDeclarationFile, isTypeScriptFile, withoutExtension } from "../../resolution/extensions.ts";
import { filesUnder } from "../../resolution/file-system.ts";
import { readTsconfig } from "../../resolution/tsconfig.ts";
import { messageOf, TypefoldError } from "../../source/errors.ts";
import { relativePath, isInside } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import type { CheckedPackage } from "./checked-package.ts";

/** The files in the folder `from` are built into the folder `to`. */
export interface SourcePlacement {
  source: string;
  from: string;
  to: string;
}

const OUTPUT_FOLDER =
  /^_?(?:dist.*|build|out|output|lib|types?|typings|dts|declarations|[cm]js|esm?\d*|commonjs|module)$/;
const SOURCE_FOLDERS = ["src", "source", "lib", "."];

export const isSourceFile = (file: string): boolean => isTypeScriptFile(file) && !isDeclarationFile(file);

export class SourceLayout {
  readonly #subject: CheckedPackage;
  /** The package's tsconfig.json, or tsconfig.build.json if it has one. A published package's is not read. */
  readonly tsconfigFile: string | undefined;

  constructor(subject: CheckedPackage) {
    this.#subject = subject;
    const candidates = ["tsconfig.build.json", "tsconfig.json"].map((name) => path.join(subject.dir, name));
    this.tsconfigFile = candidates.find(
      (file) => subject.origin === "project" && subject.files.kindOf(file) === "file",
    );
  }

  readonly #tsconfig = remembered((file: string | undefined) => {
    if (file === undefined) return undefined;
    try {
      const { config, aliases } = readTsconfig(file);
      return { options: config.compilerOptions ?? {}, aliases };
    } catch (error) {
      throw new TypefoldError(`Cannot read ${path.basename(file)}: ${messageOf(error)}`);
    }
  });

  /** The paths that `paths` and `baseUrl` give for a specifier. */
  readonly aliases = (specifier: string): string[] =>
    this.#tsconfig(this.tsconfigFile)?.aliases(specifier) ?? [];

  /** The type packages that the tsconfig loads by name. */
  get types(): string[] {
    return this.#tsconfig(this.tsconfigFile)?.options.types ?? [];
  }

  /** The folders around `output` that a build may have filled, the likeliest first. */
  outputFoldersOf(output: string): string[] {
    const { dir } = this.#subject;
    const { declarationDir, outDir } = this.#tsconfig(this.tsconfigFile)?.options ?? {};
    const stated = [declarationDir, outDir].flatMap((each) =>
      each === undefined ? [] : path.resolve(dir, each),
    );
    const segments = relativePath(dir, output).split("/").slice(0, -1);
    const end = segments.findIndex((segment) => !OUTPUT_FOLDER.test(segment));
    const usual = segments
      .slice(0, end < 0 ? undefined : end)
      .map((_, at) => path.join(dir, ...segments.slice(0, at + 1)));
    return [...stated.filter((folder) => isInside(folder, output)), ...usual];
  }

  /** `output` may hold a `*`. `roots` are more folders that the sources may start in. */
  placementOf(output: string, roots: readonly string[] = []): SourcePlacement | undefined {
    const { dir } = this.#subject;
    const { rootDir } = this.#tsconfig(this.tsconfigFile)?.options ?? {};
    const sourceFolders = [...(rootDir ? [rootDir] : []), ...roots, ...SOURCE_FOLDERS].map((each) =>
      path.resolve(dir, each),
    );
    const beside = this.#sourceAt(withoutExtension(output));
    if (beside) return { source: beside, from: dir, to: dir };
    for (const to of [dir, ...this.outputFoldersOf(output)]) {
      for (const from of sourceFolders) {
        const source = this.#sourceAt(path.join(from, path.relative(to, withoutExtension(output))));
        if (source) return { source, from, to };
      }
    }
    return undefined;
  }

  #sourceAt(stem: string): string | undefined {
    const { files } = this.#subject;
    if (!stem.includes("*")) {
      return [".ts", ".tsx", ".mts", ".cts"]
        .map((ending) => stem + ending)
        .find((file) => files.kindOf(file) === "file");
    }
    const folder = path.dirname(stem.slice(0, stem.indexOf("*") + 1));
    return [...filesUnder(files, folder)].find(
      (file) => isSourceFile(file) && matchStar(stem, withoutExtension(file)),
    );
  }
}
