// Finds what an import in build-time code means: as the bundler would, but for Node and not a browser.
import { isBuiltin } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isInNodeModules } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { isFile } from "../source/text-file.ts";
import { PackageFinder, type ImportMode } from "./find-package.ts";
import { RunTimeResolver } from "./run-time-resolver.ts";
import { isRelative } from "./specifier.ts";

/** The bundler's answer: a path, or undefined if it has none. */
export type HostResolve = (specifier: string, importer: string) => Promise<string | undefined>;

export type Resolved = { file: string; query: string } | { builtin: string } | { error: string };

/** The folder of the installed package that holds a file. */
export const packageFolder = (file: string): string | undefined =>
  /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path.normalize(file))?.[0];

export class BuildTimeResolver {
  readonly #own = new RunTimeResolver("project");
  readonly #packages = new PackageFinder();

  async resolve(request: string, importer: string, kind: ImportMode, host: HostResolve): Promise<Resolved> {
    if (isBuiltin(request) || request.startsWith("data:")) return { builtin: request };
    const [, specifier = request, query = ""] = /^(.+?)(\?.*)?$/s.exec(request) ?? [];
    if (specifier.startsWith("file:")) return { file: fileURLToPath(specifier), query };
    // A bundler that cannot resolve an import may throw. Node's rules still get their turn.
    const answer = await host(specifier, importer).catch(() => undefined);
    const bundled =
      answer !== undefined && path.isAbsolute(answer) && isFile(answer) ? path.normalize(answer) : undefined;
    if (bundled && !isInNodeModules(bundled)) return { file: bundled, query };

    // An alias can lead to a package that the bundler leaves external.
    const renamed = answer !== undefined && !bundled && /^[@\w][^:\0]*$/.test(answer) ? answer : specifier;
    if (isBuiltin(renamed)) return { builtin: renamed };
    const own = [renamed, specifier]
      .map((each) => this.#own.resolve(each, importer, kind))
      .reduce((a, b) => (a.path ? a : b));
    // Within one package, take the build that is meant for Node. Another package means an alias.
    const isAliased = bundled && own.path && packageFolder(bundled) !== packageFolder(own.path);
    const file = isAliased ? bundled : (own.path ?? bundled);
    if (file) return { file, query };
    const hint = isRelative(specifier)
      ? ""
      : " Build-time code can import files and packages, but not a plugin's virtual modules.";
    return { error: `${own.error ?? "It was not found"}.${hint}` };
  }

  /** The tsconfig that governs a file, through `references` too. */
  readonly tsconfigOf = remembered((file: string) => this.#own.tsconfigOf(file));

  /** Whether a file imports CommonJS by Node's rule, as bundlers make it do in a package of ES modules. */
  usesNodeInterop(file: string): boolean {
    return this.#packages.modeOf(file) === "import";
  }
}
