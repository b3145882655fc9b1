// Finds what an import in build-time code means: as the bundler would, but for Node and not a browser.
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type * as OxcResolver from "oxc-resolver";
import type { NapiResolveOptions, ResolverFactory, TsconfigResult } from "oxc-resolver";
import { lenientManifest } from "../packages/manifest.ts";
import { isRelative } from "../packages/specifier.ts";
import { messageOf } from "../source/errors.ts";
import { foldersUpFrom, isInNodeModules } from "../source/paths.ts";
import { isFile, readText } from "../source/text-file.ts";

/** The bundler's answer: a path, or undefined if it has none. */
export type HostResolve = (specifier: string, importer: string) => Promise<string | undefined>;

export type ImportKind = "import" | "require";

export type Resolved = { file: string; query: string } | { builtin: string } | { error: string };

export const EXTENSIONS: readonly string[] = [
  ".ts",
  ".tsx",
  ".mts",
  ".cts",
  ".mjs",
  ".js",
  ".jsx",
  ".cjs",
  ".json",
];

const OPTIONS: NapiResolveOptions = {
  tsconfig: "auto",
  extensions: [...EXTENSIONS],
  extensionAlias: {
    ".js": [".js", ".ts", ".tsx"],
    ".jsx": [".jsx", ".tsx"],
    ".mjs": [".mjs", ".mts"],
    ".cjs": [".cjs", ".cts"],
  },
  mainFields: ["main", "module"],
};

/** The folder of the installed package that holds a file. */
const packageFolder = (file: string): string | undefined =>
  /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path.normalize(file))?.[0];

export class BuildTimeResolver {
  readonly #own: Record<ImportKind, ResolverFactory>;
  readonly #tsconfigs = new Map<string, TsconfigResult | undefined>();
  readonly #moduleTypes = new Map<string, boolean>();

  constructor() {
    // It is CommonJS, which takes three times as long to import as to require.
    const { ResolverFactory } = createRequire(import.meta.url)("oxc-resolver") as typeof OxcResolver;
    const forImports = new ResolverFactory({ ...OPTIONS, conditionNames: ["node", "import", "module-sync"] });
    this.#own = {
      import: forImports,
      require: forImports.cloneWithOptions({ ...OPTIONS, conditionNames: ["node", "require"] }),
    };
  }

  async resolve(request: string, importer: string, kind: ImportKind, host: HostResolve): Promise<Resolved> {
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
      .map((each) => this.#resolveOwn(each, importer, kind))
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

  #resolveOwn(specifier: string, importer: string, kind: ImportKind): { path?: string; error?: string } {
    try {
      return this.#own[kind].resolveFileSync(importer, specifier);
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  /** The tsconfig that governs a file, through `references` too. */
  tsconfigOf(file: string): TsconfigResult | undefined {
    if (!this.#tsconfigs.has(file))
      this.#tsconfigs.set(file, this.#own.import.findTsconfigSync(file) ?? undefined);
    return this.#tsconfigs.get(file);
  }

  /** Whether a file imports CommonJS by Node's rule, as bundlers make it do in a package of ES modules. */
  usesNodeInterop(file: string): boolean {
    if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
    const folder = path.dirname(file);
    if (!this.#moduleTypes.has(folder)) {
      const manifest = [...foldersUpFrom(folder)].map((each) => path.join(each, "package.json")).find(isFile);
      this.#moduleTypes.set(
        folder,
        manifest !== undefined && lenientManifest(readText(manifest)).type === "module",
      );
    }
    return this.#moduleTypes.get(folder)!;
  }
}
